package event_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const day = 24 * time.Hour

func keepFor(days string) apitest.Option {
	return func(c *server.Config) { c.AuditRetentionDays = days }
}

func TestTheLogIsKeptForEverUnlessARetentionIsSet(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	acme := ada.CreateOrganization("Acme")
	site, shop := ada.CreateProject(acme, "Site"), ada.CreateProject(acme, "Shop")
	ada.Enter(shop)
	ada.Enter(site)
	w.Clock.Advance(1000 * day)
	ada.Enter(site)
	ada.Call("renameOrganization", V{"id": acme.ID, "name": "Apex"}).OK()
	w.Clock.Advance(29*day + 23*time.Hour)

	require.NoError(t, w.Server.Cleanup().Run(t.Context()))
	require.Len(t, readLog(ada, acme, ""), 8)

	require.NoError(t, w.Replica(keepFor("30")).Server.Cleanup().Run(t.Context()))
	require.Equal(t, []string{"ada organization.renamed Apex", "ada project.entered Site"}, readLog(ada, acme, ""))
	require.Zero(t, w.Count("SELECT count(*) FROM project_entry_details WHERE project_name = 'Shop'"))
	_, err := w.DB.ExecContext(t.Context(), "DELETE FROM events")
	require.ErrorContains(t, err, "append-only")
}

func TestRetentionKeepsAnEventUntilItsWebhookIsSettled(t *testing.T) {
	w := apitest.New(t, keepFor("1"))
	ada := w.SignUp("ada")
	backend := httptest.NewServer(http.HandlerFunc(func(answer http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/down" {
			answer.WriteHeader(http.StatusBadGateway)
		}
	}))
	t.Cleanup(backend.Close)
	w.Command("webhook", "add", backend.URL+"/up", "--type", "organization.created")
	down := w.Command("webhook", "add", backend.URL+"/down", "--type", "project.created").Out
	acme := ada.CreateOrganization("Acme")
	ada.CreateProject(acme, "Site")
	apitest.Eventually(t, "one is delivered", func() bool {
		return w.Count("SELECT count(*) FROM webhook_deliveries WHERE status = 'DELIVERED'") == 1
	})
	w.Clock.Advance(day + 2*time.Hour)

	require.NoError(t, w.Server.Cleanup().Run(t.Context()))
	require.Equal(t, []string{"ada project.created Site"}, readLog(ada, acme, ""))
	require.Equal(t, 1, w.Count("SELECT count(*) FROM webhook_deliveries"))

	w.Command("webhook", "remove", regexp.MustCompile(`whe_\w+`).FindString(down))
	require.NoError(t, w.Server.Cleanup().Run(t.Context()))
	require.Empty(t, readLog(ada, acme, ""))
}

func TestARetentionThatIsNoNumberOfDaysStopsTheStart(t *testing.T) {
	w := apitest.New(t, keepFor("Never"))
	for _, days := range []string{"0", "-1", "30d", "1.5", "99999999999"} {
		_, err := w.TryReplica(keepFor(days))
		require.ErrorContains(t, err, "AUDIT_RETENTION_DAYS", days)
	}
}

func TestTheCleanupGoesOnAfterAStepFails(t *testing.T) {
	w := apitest.New(t, keepFor("1"))
	ada := w.SignUp("ada")
	ada.CreateOrganization("Acme").Invite("bob@example.com", "VIEWER")
	w.Clock.Advance(40 * day)
	_, err := w.DB.ExecContext(t.Context(), "ALTER TABLE refresh_tokens RENAME expires_at TO broken")
	require.NoError(t, err)

	require.ErrorContains(t, w.Server.Cleanup().Run(t.Context()), "cleaning refresh_tokens")

	require.Zero(t, w.Count("SELECT (SELECT count(*) FROM invitations) + (SELECT count(*) FROM events)"))
}

func TestEveryStepOfTheCleanupHasAnIndexForItsTime(t *testing.T) {
	var sent recorder
	w := apitest.New(t, keepFor("1"), func(c *server.Config) { c.Database.Tracer = &sent })
	require.NoError(t, w.Server.Cleanup().Run(t.Context()))
	statements := sent.take("ctid")
	require.GreaterOrEqual(t, len(statements), 11)

	require.NoError(t, w.DB.InTx(t.Context(), func(tx *postgres.Tx) error {
		// The planner then sorts or scans only where it has no other choice.
		_, err := tx.ExecContext(t.Context(), "SET LOCAL enable_seqscan = off; SET LOCAL enable_sort = off")
		require.NoError(t, err)
		for _, s := range statements {
			var plan string
			require.NoError(t, tx.Pgx.QueryRow(t.Context(), "EXPLAIN (FORMAT YAML) "+s.sql, s.args...).Scan(&plan))
			require.NotRegexp(t, `Node Type: "(Seq Scan|Sort)"`, plan, strings.TrimSpace(s.sql))
		}
		return nil
	}))
}
