// Package cleanup deletes rows that have expired. No rule depends on it: each
// reads the time itself, so this only keeps the tables small.
package cleanup

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const (
	day = 24 * time.Hour
	// batchSize keeps each statement short, however much has piled up.
	batchSize = 5000
)

var tables = []struct {
	name, column string
	// keep is how long a row stays past the time in its column.
	keep time.Duration
}{
	{"sessions", "expires_at", 0},
	{"refresh_tokens", "expires_at", 0},
	{"one_time_tokens", "expires_at", 0},
	{"api_tokens", "expires_at", 0},
	{"throttles", "expires_at", 0},
	{"invitations", "expires_at", 0},
	{"project_offers", "expires_at", 0},
	{"two_factor_reset_requests", "expires_at", 90 * day},
	{"notifications", "created_at", 365 * day},
}

// Run deletes all that has expired by the database's clock.
func Run(ctx context.Context, db *postgres.DB) error {
	for _, table := range tables {
		statement := fmt.Sprintf("DELETE FROM %[1]s WHERE ctid = ANY (ARRAY(SELECT ctid FROM %[1]s WHERE %[2]s < $1 LIMIT %[3]d FOR UPDATE SKIP LOCKED))",
			table.name, table.column, batchSize)
		for more := true; more; {
			// An hour's margin leaves alone what a request under way has just found alive.
			deleted, err := db.Pool.Exec(ctx, statement, db.Now().Add(-table.keep-time.Hour))
			if err != nil {
				return fmt.Errorf("cleaning %s: %w", table.name, err)
			}
			more = deleted.RowsAffected() == batchSize
		}
	}
	return nil
}

type args struct{}

func (args) Kind() string { return "cleanup" }

// AddWorker registers the job.
func AddWorker(workers *river.Workers, db *postgres.DB) {
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, _ *river.Job[args]) error { return Run(ctx, db) }))
}

// PeriodicJob has it run hourly, on one replica.
func PeriodicJob() *river.PeriodicJob {
	return river.NewPeriodicJob(river.PeriodicInterval(time.Hour), func() (river.JobArgs, *river.InsertOpts) {
		return args{}, &river.InsertOpts{MaxAttempts: 1}
	}, &river.PeriodicJobOpts{RunOnStart: true})
}
