package access

import (
	"context"
	"runtime"
	"time"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// maxTurnWait is how long a read waits for its turn before it is refused.
const maxTurnWait = 10 * time.Second

// ReadersAtOnce is how many operations of one account, or in one scope, may read lists at a time on
// this replica. It leaves half of the cores, and most of the connections, to other customers.
func ReadersAtOnce() int { return max(1, runtime.GOMAXPROCS(0)/2) }

// Turn is one operation's place among those that read lists. The cost of a list grows with a
// customer's size, so such operations take turns, by account and by scope. Access checks take none.
// A Turn is not safe for concurrent use.
type Turn struct {
	gate                     *Gate
	leaveAccount, leaveScope func()
}

// NewTurn returns a Turn that holds nothing yet.
func (g *Gate) NewTurn() Turn { return Turn{gate: g} }

// Take waits until the caller may read a list of a scope. The turn lasts until the next Take or
// Release, so that it also covers writing the answer. Each Take queues for the scope again, so a
// long operation keeps colleagues waiting for one statement at a time.
func (t *Turn) Take(ctx context.Context, caller *Caller, scopeID string) (err error) {
	release(&t.leaveScope)
	wait, cancel := context.WithTimeout(ctx, maxTurnWait)
	defer cancel()
	// The account's turn always comes before a scope's, so two operations cannot wait for each other.
	// A service key reads for all customers at once, so it only takes turns by scope.
	if t.leaveAccount == nil && caller.Account != nil {
		t.leaveAccount, err = t.gate.readers.Enter(wait, "by "+caller.Account.ID)
	}
	if err == nil {
		t.leaveScope, err = t.gate.readers.Enter(wait, scopeID)
	}
	if err != nil && ctx.Err() == nil {
		return &fault.Error{Code: fault.RateLimited, RetryAfter: time.Second,
			Message: "Too many lists are being read by this account or in this organization. " +
				"Send fewer queries at once."}
	}
	return err
}

// Release ends the turn, if one was taken.
func (t *Turn) Release() {
	release(&t.leaveScope)
	release(&t.leaveAccount)
}

func release(leave *func()) {
	if *leave != nil {
		(*leave)()
		*leave = nil
	}
}
