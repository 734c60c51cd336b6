package apitest

import (
	"time"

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

// Race makes all moves at once, by turns on this world's server and on a replica.
// It requires that none fails by the server's fault, and returns the results in order.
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
	const waiting = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event IN ('transactionid', 'tuple')"
	for deadline := time.Now().Add(Patience); w.Count(waiting) == 0; time.Sleep(10 * time.Millisecond) {
		require.True(w.T, time.Now().Before(deadline), "nothing waits for a lock")
	}
}
