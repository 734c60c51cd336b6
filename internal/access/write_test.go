package access_test

import (
	"context"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// noStatementTimeout turns off the statement timeout of every connection that a pool hands out, so that
// statements can wait for a lock while a slow machine does other work.
type noStatementTimeout struct{}

func (noStatementTimeout) TraceAcquireEnd(ctx context.Context, _ *pgxpool.Pool, data pgxpool.TraceAcquireEndData) {
	if data.Conn != nil {
		// An error means that the connection is broken, which its user is about to find out.
		_ = data.Conn.PgConn().Exec(ctx, "SET statement_timeout = 0").Close()
	}
}

func (noStatementTimeout) TraceAcquireStart(
	ctx context.Context, _ *pgxpool.Pool, _ pgxpool.TraceAcquireStartData,
) context.Context {
	return ctx
}

func (noStatementTimeout) TraceQueryStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceQueryStartData) context.Context {
	return ctx
}

func (noStatementTimeout) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}

func TestWritesQueuedOnOneScopeLeaveConnectionsForOtherCustomers(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.Database.Tracer = noStatementTimeout{} })
	require.Zero(t, w.Count("SELECT setting::int FROM pg_settings WHERE name = 'statement_timeout'"))
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme")
	writes := 2 * int(w.DB.Pool.Config().MaxConns)
	waiting := func() int {
		return w.Count(`SELECT count(*) FROM pg_stat_activity
			WHERE datname = current_database() AND wait_event_type = 'Lock'`)
	}

	renamed := make(chan []*apitest.Result)
	require.NoError(t, w.DB.InTx(t.Context(), func(tx *postgres.Tx) error {
		require.NoError(t, access.Lock(t.Context(), tx, acme.ID))
		go func() {
			renamed <- apitest.Together(writes, func(int) *apitest.Result {
				return ada.Call("renameOrganization", V{"id": acme.ID, "name": "Apex"})
			})
		}()
		apitest.Eventually(t, "two writes wait for the lock", func() bool { return waiting() >= 2 })

		bob.CreateProject(bob, "Website")
		require.Equal(t, 2, waiting())
		return nil
	}))
	require.Equal(t, map[fault.Code]int{"": writes}, apitest.Codes(<-renamed))
}
