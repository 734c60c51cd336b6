package server_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivertype"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// doomedJob fails or hangs on the replica of startDoomedReplica. A real server runs it as a clean-up.
type doomedJob struct{ Fails bool }

func (doomedJob) Kind() string { return "cleanup" }

type retryInAnHour struct{}

func (retryInAnHour) NextRetry(*rivertype.JobRow) time.Time { return time.Now().Add(time.Hour) }

// startDoomedReplica starts a River client that takes no more jobs once this many hang. From then on it looks like
// a replica that has died. River itself writes the jobs' rows, so they change when River does.
func startDoomedReplica(t *testing.T, databaseURL string, hangingJobs int) *river.Client[pgx.Tx] {
	pool, err := pgxpool.New(t.Context(), databaseURL)
	require.NoError(t, err)
	t.Cleanup(pool.Close)

	workers := river.NewWorkers()
	river.AddWorker(workers, river.WorkFunc(func(ctx context.Context, job *river.Job[doomedJob]) error {
		if !job.Args.Fails {
			<-ctx.Done()
		}
		return errors.New("the job is doomed")
	}))
	client, err := river.NewClient(riverpgxv5.New(pool), &river.Config{
		Workers:     workers,
		Queues:      map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: hangingJobs}},
		JobTimeout:  -1,
		RetryPolicy: retryInAnHour{},
		Logger:      slog.New(slog.DiscardHandler),
	})
	require.NoError(t, err)
	require.NoError(t, client.Start(context.Background()))
	t.Cleanup(func() { require.NoError(t, client.StopAndCancel(context.Background())) })
	return client
}

// rescueJobs writes to River's own table. This test holds what it assumes about that table.
func TestAReplicaThatIsNotTheLeaderRescuesJobs(t *testing.T) {
	t.Parallel()
	database := apitest.NewDatabase(t)
	execute(t, database, `
		INSERT INTO river_leader (leader_id, elected_at, expires_at) VALUES ('dead', now(), now() + interval '1 day')`)
	doomed := startDoomedReplica(t, database, 3)
	get := func(id int64) *rivertype.JobRow {
		job, err := doomed.JobGet(t.Context(), id)
		require.NoError(t, err)
		return job
	}
	await := func(id int64, state rivertype.JobState) {
		eventually(t, "the job is "+string(state), func() bool { return get(id).State == state })
	}
	add := func(job doomedJob, maxAttempts int, state rivertype.JobState) int64 {
		inserted, err := doomed.Insert(t.Context(), job, &river.InsertOpts{MaxAttempts: maxAttempts})
		require.NoError(t, err)
		await(inserted.Job.ID, state)
		return inserted.Job.ID
	}
	due := add(doomedJob{Fails: true}, 2, rivertype.JobStateRetryable)
	notDue := add(doomedJob{Fails: true}, 2, rivertype.JobStateRetryable)
	stuck := add(doomedJob{}, 2, rivertype.JobStateRunning)
	outOfAttempts := add(doomedJob{}, 1, rivertype.JobStateRunning)
	fresh := add(doomedJob{}, 2, rivertype.JobStateRunning)
	shift := func(id int64, column, by string) {
		execute(t, database, fmt.Sprintf("UPDATE river_job SET %[1]s = %[1]s + '%s' WHERE id = %d", column, by, id))
	}
	shift(due, "scheduled_at", "-2 hours")
	shift(stuck, "attempted_at", "-1 minute")
	shift(outOfAttempts, "attempted_at", "-1 minute")
	shift(fresh, "attempted_at", "1 hour") // It stays fresh however slowly the test runs.
	leftAlone := []*rivertype.JobRow{get(notDue), get(outOfAttempts), get(fresh)}

	w := apitest.Start(t, func(c *server.Config) { c.DatabaseURL = database })

	for _, id := range []int64{due, stuck} {
		await(id, rivertype.JobStateCompleted)
		require.Equal(t, 2, get(id).Attempt)
	}
	// One statement judges all jobs, so the others have had their turn by now.
	for _, before := range leftAlone {
		require.Equal(t, before, get(before.ID))
	}
	require.Equal(t, 1, w.Count("SELECT count(*) FROM river_leader WHERE leader_id = 'dead'"))
}
