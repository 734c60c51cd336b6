package invitation_test

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// roundTrips counts the statements and batches that requests send to PostgreSQL.
type roundTrips struct{ atomic.Int64 }

func (r *roundTrips) count(ctx context.Context, sql string) context.Context {
	// River leaves out its notification if it has just sent one.
	if request.From(ctx).ID != "" && !strings.Contains(sql, "pg_notify") {
		r.Add(1)
	}
	return ctx
}

func (r *roundTrips) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	return r.count(ctx, data.SQL)
}

func (r *roundTrips) TraceBatchStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceBatchStartData) context.Context {
	return r.count(ctx, "")
}
func (*roundTrips) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData)     {}
func (*roundTrips) TraceBatchQuery(context.Context, *pgx.Conn, pgx.TraceBatchQueryData) {}
func (*roundTrips) TraceBatchEnd(context.Context, *pgx.Conn, pgx.TraceBatchEndData)     {}

func TestABulkInvitationTakesAsManyRoundTripsForManyRowsAsForFew(t *testing.T) {
	var trips roundTrips
	w := apitest.New(t, func(c *server.Config) { c.RateLimits, c.Database.Tracer = "on", &trips })
	ada := w.SignUp("ada")
	acme := ada.CreateOrganization("Acme")
	invite := func(rows int) int64 {
		var text strings.Builder
		for i := range rows {
			fmt.Fprintf(&text, "guest%d@example.com\n", i)
		}
		before := trips.Load()
		answer := ada.Call("inviteMembers", apitest.V{"organizationId": acme.ID, "text": text.String()}, "invited").OK()
		require.Equal(t, rows, strings.Count(answer.JSON(), "true"))
		return trips.Load() - before
	}

	few := invite(2)

	require.Greater(t, few, int64(5), "the tracer misses statements")
	require.Equal(t, few, invite(100))
	require.Equal(t, 100,
		ada.Node(acme.ID, "Organization", "invitations { totalCount }").Get("invitations.totalCount").Int())
}
