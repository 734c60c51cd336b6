package billing

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// retryGaps lead from each failure of a renewal to the next attempt: 21 days in all.
var retryGaps = []time.Duration{3 * day, 4 * day, 7 * day, 7 * day}

const (
	// leftAlone is how long a pending charge is taken to be in its maker's hands.
	leftAlone = 30 * time.Second
	// scopesAtOnce leaves most connections to requests.
	scopesAtOnce = 4
)

// RunDue does all that is due by the clock: it settles charges whose outcome is
// unknown, ends and renews periods, and retries open invoices. A scope that fails
// holds up no other, and is taken up again by the next run.
func (s *Service) RunDue(ctx context.Context) error {
	var due []string
	// In random order, so that a run that is cut short does not always leave out the same scopes.
	err := s.DB.NewRaw(`
		SELECT id FROM billings
		WHERE pending_charge_id IS NOT NULL OR retry_at <= ?0 OR period_ends_at <= ?0 ORDER BY random()`, s.DB.Now()).Scan(ctx, &due)
	if err != nil {
		return err
	}
	var group errgroup.Group
	group.SetLimit(scopesAtOnce)
	failures := make([]error, len(due))
	for i, id := range due {
		group.Go(func() error {
			if err := s.catchUp(ctx, id); err != nil && ctx.Err() == nil {
				failures[i] = fmt.Errorf("billing %s: %w", id, err)
			}
			return nil
		})
	}
	return errors.Join(group.Wait(), errors.Join(failures...), s.forgetOldSetups(ctx))
}

// catchUp takes one step after another, since several periods may have passed.
func (s *Service) catchUp(ctx context.Context, billingID string) error {
	for {
		var next wait
		err := s.maintain(ctx, billingID, func(l *ledger) (err error) {
			next, err = l.advance(ctx)
			return err
		})
		if err != nil || next.chargeID == "" {
			return err
		}
		if next.own != nil {
			err = s.settle(ctx, next.own, false)
		} else if charge, failure := s.watch(ctx, next.chargeID, watchPatience); failure != nil || charge.Status == dbmodels.ChargePending {
			return failure
		}
		if err != nil {
			return err
		}
	}
}

// advance does what is due as far as the next charge, and returns that.
func (l *ledger) advance(ctx context.Context) (wait, error) {
	if l.PendingChargeID != nil {
		charge, err := postgres.Get[dbmodels.Charge](ctx, l.tx, *l.PendingChargeID)
		if err != nil || l.tx.Now.Sub(charge.CreatedAt) < leftAlone {
			return wait{chargeID: *l.PendingChargeID}, err
		}
		return wait{chargeID: charge.ID, own: charge}, nil
	}
	reached := func(t *time.Time) bool { return t != nil && !t.After(l.tx.Now) }
	ended := l.OpenInvoiceID == nil && reached(l.PeriodEndsAt)
	switch {
	case ended && !renews(l.Subscription):
		l.subscribe(ctx, dbmodels.Subscription{})
		return wait{}, nil
	case l.Provider == nil:
		return wait{}, nil // It is not the customer's fault, so their renewal waits.
	case ended:
		l.subscribe(ctx, renewal(l.Subscription))
		if err := l.issueInvoice(ctx, *l.billFor(l.Subscription, l.Details)); err != nil {
			return wait{}, err
		}
	case !reached(l.RetryAt):
		return wait{}, nil
	}
	if l.cardOf(l.Billing) == nil {
		return wait{}, l.renewalFailed(ctx, "No card is saved.")
	}
	return l.chargeOpenInvoice(ctx, true)
}

// renewalFailed sets the next attempt or, after the last, ends the plan.
func (l *ledger) renewalFailed(ctx context.Context, reason string) error {
	invoice, err := postgres.Get[dbmodels.Invoice](ctx, l.tx, *l.OpenInvoiceID)
	if err != nil {
		return err
	}
	if l.Failures < len(retryGaps) {
		l.RetryAt = new(l.tx.Now.Add(retryGaps[l.Failures]))
		l.Failures++
		return l.warnOfFailedRenewal(ctx, invoice, reason)
	}
	if err := l.warnOfLapse(ctx, invoice, reason); err != nil {
		return err
	}
	l.subscribe(ctx, dbmodels.Subscription{})
	return l.closeInvoice(ctx, dbmodels.InvoiceVoid)
}
