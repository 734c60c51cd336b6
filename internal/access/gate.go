package access

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Gate reads callers and their standings, and lets writes through. It caches nothing.
type Gate struct {
	db          *postgres.DB
	permissions []string
	callers     *postgres.Shared[string, *Caller]
	standings   *postgres.Shared[Ask, *Standing]
	writers     turnstile
}

// NewGate returns a Gate for the catalogue's project permissions.
func NewGate(db *postgres.DB, c *catalog.Catalog) *Gate {
	g := &Gate{db: db, permissions: c.PermissionKeys(), writers: turnstile{queues: map[string]*queue{}}}
	g.callers = postgres.NewShared(g.fetchCallers)
	g.standings = postgres.NewShared(func(ctx context.Context, asks []Ask) ([]*Standing, error) {
		return g.Standings(ctx, db.Pool, asks...)
	})
	return g
}

// Check is a directive's rule, about one object.
type Check struct {
	Rule Rule
	ID   string
	// Field is the argument that gave the ID. It is empty when the object is the caller's account.
	Field string
	// Mutation is set when the field is one.
	Mutation bool
}

func (c Check) judge(caller *Caller, s *Standing) error {
	switch err := c.Rule(s); {
	case err != nil && c.Field != "" && !s.Sees():
		return fault.Missing(c.Field)
	case err == nil && c.Mutation && caller.readOnly:
		return fault.Forbidden.New("This API token is read-only.")
	default:
		return err
	}
}

// pass is a check that was passed, and those before it.
type pass struct {
	Check
	caller   *Caller
	standing *Standing
	earlier  *pass
	// scopes are those in which a write has found the object. Each new attempt locks
	// them all, so that a project that moves back and forth cannot outrun it.
	scopes []string
}

type passKey struct{}

func lastPass(ctx context.Context) *pass {
	p, _ := ctx.Value(passKey{}).(*pass)
	return p
}

// Admit runs a check, and leaves it in the context for Write to run again.
func (g *Gate) Admit(ctx context.Context, caller *Caller, check Check) (context.Context, error) {
	standing, err := g.Standing(ctx, caller, check.ID)
	if err != nil {
		return nil, err
	}
	if err := check.judge(caller, standing); err != nil {
		return nil, err
	}
	return context.WithValue(ctx, passKey{}, &pass{Check: check, caller: caller, standing: standing, earlier: lastPass(ctx)}), nil
}

// CallerOf returns who was admitted, or nil. Inside Write it is as read under the lock.
func CallerOf(ctx context.Context) *Caller {
	if p := lastPass(ctx); p != nil {
		return p.caller
	}
	return nil
}

// StandingTo returns the caller's standing to an object that a directive checked.
// Inside Write it is as read under the lock.
func StandingTo(ctx context.Context, id string) *Standing {
	p := lastPass(ctx)
	for p.ID != id {
		p = p.earlier
	}
	return p.standing
}

// lockSQL takes the locks in ID order, so that writes to several scopes cannot deadlock.
const lockSQL = "SELECT FROM scopes WHERE id = ANY ((SELECT $1::text[])::text[]) ORDER BY id FOR NO KEY UPDATE"

// Lock takes the locks of scopes, for a write that no directive guards.
func Lock(ctx context.Context, tx *postgres.Tx, scopeIDs ...string) error {
	_, err := tx.Pgx.Exec(ctx, lockSQL, scopeIDs)
	return err
}

// Write runs fn in a transaction, with no gap between the check and the write:
// it locks the scopes that the field's directives checked and any others given,
// and under those locks reads the caller and runs each check again.
func (g *Gate) Write(ctx context.Context, fn func(*postgres.Tx) error, alsoLock ...string) error {
	return g.inTurn(ctx, func(tx *postgres.Tx) error {
		if err := g.lockAndCheck(ctx, tx, slices.Clone(alsoLock)); err != nil {
			return err
		}
		return fn(tx)
	})
}

// WriteAcross is Write for other scopes that must be looked up: scopesSQL selects
// their IDs, given arg as `?0`. If more turn up under the locks, it starts again.
func (g *Gate) WriteAcross(ctx context.Context, scopesSQL, arg string, fn func(*postgres.Tx) error) error {
	return g.inTurn(ctx, func(tx *postgres.Tx) error {
		var locked, needed []string
		if err := tx.NewRaw(scopesSQL, arg).Scan(ctx, &locked); err != nil {
			return err
		}
		if err := g.lockAndCheck(ctx, tx, slices.Clone(locked)); err != nil {
			return err
		}
		if err := tx.NewRaw(scopesSQL, arg).Scan(ctx, &needed); err != nil {
			return err
		}
		if slices.ContainsFunc(needed, func(id string) bool { return !slices.Contains(locked, id) }) {
			return postgres.ErrRetry
		}
		return fn(tx)
	})
}

func (g *Gate) inTurn(ctx context.Context, fn func(*postgres.Tx) error) error {
	p := lastPass(ctx)
	if p == nil {
		return errors.New("a write was reached without an access rule")
	}
	return g.writers.pass(ctx, p.standing.lockID(), func() error { return g.db.InTx(ctx, fn) })
}

func (g *Gate) lockAndCheck(ctx context.Context, tx *postgres.Tx, locks []string) error {
	var passes []*pass
	for p := lastPass(ctx); p != nil; p = p.earlier {
		passes = append(passes, p)
	}
	caller := passes[0].caller
	asks := make([]Ask, len(passes))
	for i, p := range passes {
		asks[i] = Ask{caller.Account, p.ID}
		p.scopes = append(p.scopes, p.standing.lockID())
		locks = append(locks, p.scopes...)
	}

	// Each statement sees what was committed before it began, so those after the lock are current.
	var batch pgx.Batch
	batch.Queue(lockSQL, locks)
	callers := queueCallers(&batch, []string{caller.CredentialID}, tx.Now)
	standings := g.queueStandings(&batch, asks)
	if err := tx.Pgx.SendBatch(ctx, &batch).Close(); err != nil {
		return err
	}
	tx.Now = g.db.Now() // read under the locks, so that events stand in the order in which they took effect
	if caller = callers[0]; caller == nil {
		return Unauthenticated()
	}

	moved := false
	for i, p := range passes {
		standings[i].Account = caller.Account
		p.caller, p.standing = caller, caller.narrow(standings[i])
		if err := p.judge(caller, p.standing); err != nil {
			return err
		}
		moved = moved || !slices.Contains(locks, p.standing.lockID())
	}
	if moved { // a project was transferred while this write waited for its old scope
		return postgres.ErrRetry
	}
	return nil
}

// lockID is the scope whose lock guards the object. What is in no scope is the account's own.
func (s *Standing) lockID() string {
	if s.ScopeID == "" {
		return s.Account.ID
	}
	return s.ScopeID
}
