//go:build linux

package server_test

import (
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/billing/payment/stripetest"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/embedded"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

var crashes = flag.Int("crashes", 0, "kill the server and PostgreSQL this many times each, and sit out the real waits")

const (
	// promised is how long after a restart a mail or a webhook may take.
	promised   = 2 * time.Minute
	realSeller = "seller: {name: Real Ltd, address: 1 Quay, country: IE, email: billing@example.com}"
)

func TestCrashesLoseNoWriteAndDoubleNoCharge(t *testing.T) {
	t.Parallel()
	stripe, catalog := stripetest.New(t), filepath.Join(t.TempDir(), "catalog.yaml")
	require.NoError(t, os.WriteFile(catalog, []byte(realSeller), 0o600))
	p := apitest.NewProcess(t)
	p.Env["RATE_LIMITS"], p.Env["CATALOG_FILE"] = "off", catalog
	p.Env["PAYMENTS"], p.Env["STRIPE_API_URL"] = "stripe", stripe.URL
	p.Env["STRIPE_SECRET_KEY"], p.Env["STRIPE_WEBHOOK_SECRET"] = stripetest.SecretKey, stripetest.WebhookSecret
	p.Start()
	load := startLoad(t, p)

	random := rand.New(rand.NewPCG(1, 2))
	// crash calls kill at a random moment or, with midCharge, once the money is taken and before Orgdeck knows it.
	crash := func(midCharge bool, kill func()) {
		load.awaitWrites(10 + random.IntN(20))
		if midCharge {
			charged, killed := make(chan struct{}), make(chan struct{})
			defer close(killed)
			stripe.AfterNextCharge(func() {
				close(charged)
				<-killed
			})
			select {
			case <-charged:
			case <-time.After(apitest.Patience):
				t.Fatal("nothing is charged")
			}
		} else {
			time.Sleep(time.Duration(random.Int64N(int64(25 * time.Millisecond))))
		}
		kill()
		load.crashedAt(time.Now())
	}
	for round := range max(*crashes, 2) {
		crash(round%4 == 0, func() { p.Signal(syscall.SIGKILL) })
		p.Start()
		crash(round%4 == 1, func() { killPostgres(t, p, round%3 != 0) })
	}
	load.awaitWrites(10)
	load.stop()
	if *crashes == 0 {
		skipAMinute(t, p)
	}

	last, slowest, repeats := load.awaitMessages()
	invoices := load.requireWrites()
	require.Len(t, stripe.Charged(), invoices, "each charge has its own invoice")
	t.Logf("%d kills, %d acknowledged writes, %d charges, %d mails and webhooks (%d repeats), "+
		"the slowest (%s) %s after its crash",
		len(load.crashes), load.writes.Load(), invoices, len(load.owed), repeats, last, slowest.Round(time.Second))
	require.LessOrEqual(t, slowest, promised)
}

// killPostgres kills the postmaster. With whole it also kills the other processes, which otherwise end by themselves.
func killPostgres(t *testing.T, p *apitest.Process, whole bool) {
	pidFile, err := os.ReadFile(filepath.Join(p.DataDir, "postgres", "data", "postmaster.pid"))
	require.NoError(t, err)
	postmaster, err := strconv.Atoi(strings.Fields(string(pidFile))[0])
	require.NoError(t, err)
	all, _ := processesIn(p.DataDir)
	require.NoError(t, syscall.Kill(postmaster, syscall.SIGKILL))
	for _, pid := range all {
		if whole && pid != postmaster {
			_ = syscall.Kill(pid, syscall.SIGKILL) // It may have ended already.
		}
	}
}

// skipAMinute kills the server once more, and makes its unfinished work a minute older. The next server would
// otherwise wait up to a minute before it takes that work over, in case another replica is still doing it.
func skipAMinute(t *testing.T, p *apitest.Process) {
	database, err := embedded.Start(t.Context(), embedded.Options{Dir: p.DataDir})
	require.NoError(t, err)
	defer database.Stop() //nolint:errcheck // The server holds it by then.
	p.Signal(syscall.SIGKILL)

	execute(t, database.URL(), `
		UPDATE river_job SET attempted_at = attempted_at - interval '1 minute' WHERE state = 'running';
		UPDATE webhook_deliveries SET next_attempt_at = next_attempt_at - interval '1 minute' WHERE status = 'PENDING';
		UPDATE charges SET created_at = created_at - interval '1 minute' WHERE status = 'PENDING'`)
	p.Start()
}
