package server

import (
	"context"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// River and its periodic jobs also take up what a crash left half done, but only on an elected
// leader. A dead leader keeps its office for a while, so a server that crashes again and again
// would put that off for minutes. These two run on every replica. They drop their errors, since
// the leader's turn is still to come, and reports its own.

const rescueEvery = 5 * time.Second

func (s *Server) rescueJobs(ctx context.Context) {
	for tick := time.Tick(rescueEvery); ctx.Err() == nil; {
		_, _ = s.Store.DB.Pool.Exec(ctx, `
			UPDATE river_job SET state = 'available' WHERE id IN (
				SELECT id FROM river_job
				WHERE (state = 'running' AND attempted_at < now() - $1::interval AND attempt < max_attempts)
				   OR (state = 'retryable' AND scheduled_at < now())
				FOR UPDATE SKIP LOCKED)`, rescueAfter)
		select {
		case <-ctx.Done():
		case <-tick:
		}
	}
}

func (s *Server) rescueCharges(ctx context.Context) {
	if pending, _ := postgres.Exists[dbmodels.Charge](ctx, s.Store.DB, "status = 'PENDING'"); pending {
		_ = s.Services.Billing.RunDue(ctx)
	}
}
