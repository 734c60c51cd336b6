package billing

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// ledger is one scope's billing while the scope's lock is held. Changes to its Billing are saved when
// the function that received it returns.
type ledger struct {
	*Service
	*dbmodels.Billing
	tx        *postgres.Tx
	scopeName string
	// by is the actor of the events, if there is no signed-in caller, as in a provider's webhook.
	by *dbmodels.Account
}

// find returns a scope's billing, or nil if it never had any.
func find(ctx context.Context, db bun.IDB, scopeID string) (*dbmodels.Billing, error) {
	return postgres.Find[dbmodels.Billing](ctx, db, "scope_id = ?", scopeID)
}

// write changes a scope's billing for the caller.
func (s *Service) write(ctx context.Context, scopeID string, change func(*ledger) error) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error { return s.open(ctx, tx, scopeID, change) }, scopeID)
}

// open changes the billing of a scope whose lock is held. It creates the billing record if there is
// none.
func (s *Service) open(ctx context.Context, tx *postgres.Tx, scopeID string, change func(*ledger) error) error {
	b, err := find(ctx, tx, scopeID)
	if b == nil && err == nil {
		b = &dbmodels.Billing{Record: dbmodels.KindBilling.NewRecord(tx.Now), ScopeID: scopeID}
		err = tx.Insert(ctx, b)
	}
	if err != nil {
		return err
	}
	return s.apply(ctx, tx, b, change)
}

// maintain changes a billing record without a signed-in caller, as jobs and webhooks do. It locks
// whichever scope the record belongs to by now, and does nothing if that scope was deleted.
func (s *Service) maintain(ctx context.Context, billingID string, change func(*ledger) error) error {
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		seen, err := postgres.Find[dbmodels.Billing](ctx, tx, "id = ?", billingID)
		if seen == nil {
			return err
		}
		if err := access.Lock(ctx, tx, seen.ScopeID); err != nil {
			return err
		}
		b, err := find(ctx, tx, seen.ScopeID)
		if err != nil {
			return err
		}
		if b == nil || b.ID != billingID {
			return postgres.ErrRetry // A conversion or a deletion got the lock first.
		}
		return s.apply(ctx, tx, b, change)
	})
}

func (s *Service) apply(ctx context.Context, tx *postgres.Tx, b *dbmodels.Billing, change func(*ledger) error) error {
	name, err := tx.ScopeName(ctx, b.ScopeID)
	if err != nil {
		return err
	}
	l := &ledger{Service: s, Billing: b, tx: tx, scopeName: name}
	if err := change(l); err != nil {
		return err
	}
	return tx.Update(ctx, b)
}

// record adds an event to the scope's log. Its subject is the scope, unless it names another.
func (l *ledger) record(ctx context.Context, e event.Event) {
	e.ScopeID, e.By = l.ScopeID, l.by
	if e.SubjectID == "" {
		e.SubjectID, e.SubjectName = l.ScopeID, l.scopeName
	}
	event.Record(ctx, l.tx, e)
}

// managers returns the accounts that may manage this billing.
func (l *ledger) managers(ctx context.Context) ([]*dbmodels.Account, error) {
	return access.AccountsThatCan(ctx, l.tx, access.ManageBilling, l.ScopeID)
}
