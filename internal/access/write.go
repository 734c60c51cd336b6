package access

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// writersPerScope allows one write that holds the scope's lock, and one that is ready to take it.
// Further writes wait without a connection, so that one customer's queue cannot fill the pool.
const writersPerScope = 2

// lockSQL takes the locks in ID order, so that writes to several scopes cannot deadlock.
const lockSQL = "SELECT FROM scopes WHERE id = ANY ((SELECT $1::text[])::text[]) ORDER BY id FOR NO KEY UPDATE"

// Lock takes the locks of scopes, for a write that no directive guards.
func Lock(ctx context.Context, tx *postgres.Tx, scopeIDs ...string) error {
	_, err := tx.Pgx.Exec(ctx, lockSQL, scopeIDs)
	return err
}

// Write runs fn in a transaction, with no gap between the check and the write. It locks the scopes
// that the field's directives checked, and any others given. Under those locks it reads the caller
// and runs each check again.
func (g *Gate) Write(ctx context.Context, fn func(*postgres.Tx) error, alsoLock ...string) error {
	return g.inTx(ctx, alsoLock, func(tx *postgres.Tx) error {
		if err := g.lockAndCheck(ctx, tx, alsoLock); err != nil {
			return err
		}
		return fn(tx)
	})
}

// WriteTo is Write for a function that needs the caller's standing to an object that a directive checked.
func (g *Gate) WriteTo(ctx context.Context, id string, fn func(*postgres.Tx, *Standing) error) error {
	return g.Write(ctx, func(tx *postgres.Tx) error {
		standing, err := StandingTo(ctx, id)
		if err != nil {
			return err
		}
		return fn(tx, standing)
	})
}

// WriteOwn is Write for a change to the caller's own account, which it returns.
func (g *Gate) WriteOwn(
	ctx context.Context, fn func(*postgres.Tx, *dbmodels.Account) error,
) (*dbmodels.Account, error) {
	if err := g.Write(ctx, func(tx *postgres.Tx) error { return fn(tx, CallerOf(ctx).Account) }); err != nil {
		return nil, err
	}
	return CallerOf(ctx).Account, nil
}

// WriteAcross is Write that also locks the scopes whose IDs a query selects. If the query finds
// more of them once it holds the locks, the write starts again.
func (g *Gate) WriteAcross(ctx context.Context, scopes *bun.SelectQuery, fn func(*postgres.Tx) error) error {
	var expected []string
	if checkedScope(ctx) == "" {
		var err error
		if expected, err = postgres.IDs(ctx, g.db, scopes); err != nil {
			return err
		}
	}
	return g.inTx(ctx, expected, func(tx *postgres.Tx) error {
		locked, err := postgres.IDs(ctx, tx, scopes)
		if err != nil {
			return err
		}
		if err := g.lockAndCheck(ctx, tx, locked); err != nil {
			return err
		}
		needed, err := postgres.IDs(ctx, tx, scopes)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(needed, func(id string) bool { return !slices.Contains(locked, id) }) {
			return postgres.ErrRetry
		}
		return fn(tx)
	})
}

// checkedScope returns the scope whose lock guards the object of a field's directives. It is empty where a
// service key has passed only checks that name no object.
func checkedScope(ctx context.Context) string {
	checks := passedChecks(ctx)
	if len(checks) == 0 {
		return ""
	}
	return checks[len(checks)-1].standing.lockID()
}

// inTx waits in the queue of the checked scope, or else in that of the first other scope that it will lock.
func (g *Gate) inTx(ctx context.Context, others []string, fn func(*postgres.Tx) error) error {
	if CallerOf(ctx) == nil {
		return errors.New("a write was reached without an access rule")
	}
	queue := checkedScope(ctx)
	if queue == "" && len(others) > 0 {
		queue = slices.Min(others)
	}
	if queue != "" {
		leave, err := g.writers.Enter(ctx, queue)
		if err != nil {
			return err
		}
		defer leave()
	}
	return g.db.InTx(ctx, fn)
}

func (g *Gate) lockAndCheck(ctx context.Context, tx *postgres.Tx, alsoLock []string) error {
	checks, caller, locks := passedChecks(ctx), CallerOf(ctx), slices.Clone(alsoLock)
	questions := make([]Question, len(checks))
	for i, check := range checks {
		questions[i] = Question{caller, check.ID}
		check.seenIn = append(check.seenIn, check.standing.lockID())
		locks = append(locks, check.seenIn...)
	}

	// Each statement sees what was committed before it began, so those after the lock are current.
	var batch pgx.Batch
	batch.Queue(lockSQL, locks)
	callers := queueCallers(&batch, []Ref{caller.Ref()}, tx.Now)
	standings := g.queueStandings(&batch, questions)
	if err := tx.Pgx.SendBatch(ctx, &batch).Close(); err != nil {
		return err
	}
	tx.Now = g.db.Now() // read under the locks, so that events are dated in the order in which they took effect
	caller, err := callers[0].caller()
	if err != nil {
		return err
	}

	moved := false
	for i, check := range slices.Backward(checks) {
		check.standing = standings[i]
		check.standing.Caller = caller
		check.standing.applyLimits()
		if err := check.run(check.standing); err != nil {
			return err
		}
		moved = moved || !slices.Contains(locks, check.standing.lockID())
	}
	if moved { // a project was transferred while this write waited for its old scope
		return postgres.ErrRetry
	}
	return nil
}

// lockID is the scope whose lock guards the object. An object in no scope is guarded by its account's lock.
func (s *Standing) lockID() string {
	if s.ScopeID == "" {
		return s.Caller.AccountID()
	}
	return s.ScopeID
}
