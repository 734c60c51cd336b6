package apitest

import (
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Move is a call that someone is about to make.
type Move struct {
	By    *Person
	Field string
	Args  V
}

// Will prepares a call for a Race.
func (p *Person) Will(field string, args V) Move { return Move{p, field, args} }

// Race makes all the calls concurrently, alternating between this world's server and a replica. It
// requires that none fails with INTERNAL, and returns the results in the order of the moves.
func (w *World) Race(replica *World, moves ...Move) []*Result {
	w.T.Helper()
	results := Together(len(moves), func(i int) *Result {
		return moves[i].By.On([]*World{w, replica}[i%2]).Call(moves[i].Field, moves[i].Args)
	})
	for i, result := range results {
		require.NotEqual(w.T, fault.Internal, result.Code(), "%s: %+v", moves[i].Field, result.Errors)
	}
	return results
}

// AwaitLockWaiter returns once a statement is waiting for a lock that the test holds.
func (w *World) AwaitLockWaiter() {
	w.T.Helper()
	const waiting = `SELECT count(*) FROM pg_stat_activity
		WHERE datname = current_database() AND wait_event IN ('transactionid', 'tuple')`
	Eventually(w.T, "a statement waits for a lock", func() bool { return w.Count(waiting) > 0 })
}
