package server_test

import (
	"bufio"
	"io"
	"io/fs"
	"net"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestReplicasThatStartTogetherMigrateOnce(t *testing.T) {
	w := apitest.New(t)
	empty := apitest.EmptyDatabase(t)

	replicas := make([]*apitest.World, 4)
	for _, err := range apitest.Together(len(replicas), func(i int) (err error) {
		replicas[i], err = w.TryReplica(func(c *server.Config) { c.DatabaseURL = empty })
		return err
	}) {
		require.NoError(t, err)
	}

	files, err := fs.Glob(dbmodels.Migrations, "migrations/*.sql")
	require.NoError(t, err)
	require.Equal(t, len(files), replicas[0].Count("SELECT count(*) FROM schema_migrations"))
	require.Equal(t, 1, replicas[0].Count("SELECT count(*) FROM signing_keys"))
	ada := replicas[0].SignUp("ada")
	for _, replica := range replicas {
		require.Equal(t, ada.ID, ada.On(replica).Me("id").ID())
	}
}

func TestOlderReleaseRefusesANewerDatabase(t *testing.T) {
	w := apitest.New(t)
	_, err := w.DB.ExecContext(t.Context(), "INSERT INTO schema_migrations (name) VALUES ('9999_later.sql')")
	require.NoError(t, err)

	_, err = w.TryReplica()

	require.ErrorContains(t, err, "a newer Orgdeck has migrated this database (9999_later.sql)")
	require.Contains(t, w.TryCommand("keys", "rotate").Err, "a newer Orgdeck")
}

func TestTakenPortNamesItsSetting(t *testing.T) {
	w := apitest.New(t)
	taken := w.Server.Addr.String()

	_, err := w.TryReplica(func(c *server.Config) { c.ListenAddr = taken })
	require.ErrorContains(t, err, "set LISTEN_ADDR to another address")
	_, err = w.TryReplica(func(c *server.Config) { c.MetricsAddr = taken })
	require.ErrorContains(t, err, "set METRICS_ADDR to another address")
}

// idleConnection returns a connection that has had its answer, and that the server keeps open for another request.
func idleConnection(t *testing.T, w *apitest.World) net.Conn {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", w.Server.Addr.String())
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(apitest.Patience)))
	_, err = io.WriteString(conn, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
	require.NoError(t, err)
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	return conn
}

func TestShutdownFinishesRequestsAndSendsStreamsElsewhere(t *testing.T) {
	w := apitest.New(t)
	leaving := w.Replica()
	ada := w.SignUp("ada")
	org := ada.CreateOrganization("Acme")
	stream := ada.On(leaving).Subscribe(apitest.WebSocket, "subscription { notificationAdded { id } }", nil)

	lock, err := w.DB.Pool.Begin(t.Context())
	require.NoError(t, err)
	defer lock.Rollback(t.Context()) //nolint:errcheck // For a test that fails early.
	_, err = lock.Exec(t.Context(), "SELECT FROM scopes WHERE id = $1 FOR UPDATE", org.ID)
	require.NoError(t, err)
	renamed := make(chan *apitest.Result, 1)
	go func() { renamed <- ada.On(leaving).Call("renameOrganization", V{"id": org.ID, "name": "Apex"}, "name") }()
	w.AwaitLockWaiter()
	idle := idleConnection(t, leaving)

	go leaving.Stop()
	stream.BreaksOff()
	// The HTTP server closes idle connections as it shuts down. If it did not wait, it would cut the request too.
	_, err = io.Copy(io.Discard, idle)
	require.NoError(t, err)
	require.NoError(t, lock.Commit(t.Context()))

	require.Equal(t, "Apex", (<-renamed).OK().Get("name").Text())
	require.Equal(t, http.StatusOK, status(w, "/readyz"))
}

func TestShutdownThatInterruptsTheQueueLogsNoError(t *testing.T) {
	t.Parallel()
	database := apitest.NewDatabase(t)
	// This shadows PostgreSQL's own function, to hold River in the step that announces its periodic jobs.
	execute(t, database, `
		CREATE FUNCTION pg_notify(channel text, payload text) RETURNS void LANGUAGE sql
			AS $$ SELECT pg_sleep(600) WHERE channel LIKE '%river_insert' $$;
		DO $$ BEGIN
			EXECUTE format('ALTER DATABASE %I SET search_path = public, pg_catalog', current_database());
		END $$`)
	w := apitest.Start(t, func(c *server.Config) { c.DatabaseURL = database })
	eventually(t, "the periodic jobs are being announced", func() bool {
		return w.Count(`SELECT count(*) FROM pg_stat_activity
			WHERE datname = current_database() AND wait_event = 'PgSleep'`) > 0
	})

	w.Stop()

	require.NotContains(t, w.Log.String(), "level=ERROR")
}

func TestCleanupDeletesWhatHasExpiredAndNothingElse(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob").EnableTwoFactor()
	org := ada.CreateOrganization("Acme").WithViewer(bob)
	org.Invite("carol@example.com", dbmodels.Viewer)
	ada.Call("offerProject", V{"id": ada.CreateProject(ada, "Site").ID, "email": "carol@example.com"}).OK()
	ada.Call("createApiToken", V{"name": "CI"}).OK()
	w.Anonymous().Call("requestTwoFactorReset", V{"challenge": bob.Challenge()}).OK()
	w.Anonymous().Call("requestPasswordReset", V{"email": ada.Email}).OK()
	w.Anonymous().Call("signIn", V{"email": ada.Email, "password": "not her password"}).Fails(fault.InvalidCredentials)

	rowsAfterCleanup := func(tables ...string) (counts []int) {
		require.NoError(t, w.Server.Services.SignIn.EndExpired(t.Context()))
		require.NoError(t, w.Server.Cleanup().Run(t.Context()))
		for _, table := range tables {
			counts = append(counts, w.Count("SELECT count(*) FROM "+table))
		}
		return counts
	}
	expiring := []string{
		"sessions", "refresh_tokens", "one_time_tokens", "api_tokens", "throttles",
		"invitations", "project_offers", "two_factor_reset_requests", "notifications",
	}
	lasting := []string{"accounts", "memberships", "projects", "events WHERE actor_kind <> 'SYSTEM'"}
	require.NotContains(t, rowsAfterCleanup(expiring...), 0)
	kept := rowsAfterCleanup(lasting...)

	w.Clock.Advance(366 * 24 * time.Hour)

	require.Equal(t, make([]int, len(expiring)), rowsAfterCleanup(expiring...))
	require.Equal(t, kept, rowsAfterCleanup(lasting...))
}

func TestCleanupRunsByItselfAndClearsAnyBacklog(t *testing.T) {
	w := apitest.New(t)
	_, err := w.DB.ExecContext(t.Context(),
		"INSERT INTO throttles SELECT n::text, '{}', now() - interval '1 day' FROM generate_series(1, 12000) AS n")
	require.NoError(t, err)
	w.Stop()

	w = w.Replica()

	eventually(t, "the rows are gone", func() bool { return w.Count("SELECT count(*) FROM throttles") == 0 })
}
