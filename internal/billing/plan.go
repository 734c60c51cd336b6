package billing

import (
	"context"
	"maps"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// ChangePlan applies an upgrade at once and charges the prorated difference. It schedules any other
// change for the end of the period. If expectedTotal is given, it refuses to charge a different
// amount.
func (s *Service) ChangePlan(
	ctx context.Context, scopeID string, choice Choice, expectedTotal *int64,
) (*Summary, error) {
	var pending pendingCharge
	err := s.write(ctx, scopeID, func(l *ledger) (err error) {
		if choice.Plan != s.Catalog.FreePlan().Key { // A suspended organization may only cancel.
			standing, err := access.StandingTo(ctx, scopeID)
			if err != nil {
				return err
			}
			if err := standing.RequireNotSuspended(); err != nil {
				return err
			}
		}
		pending, err = l.choose(ctx, choice, expectedTotal)
		return err
	})
	if err == nil {
		err = s.finishCharge(ctx, pending)
	}
	return s.summaryAfter(ctx, scopeID, err)
}

func (l *ledger) choose(ctx context.Context, choice Choice, expectedTotal *int64) (pendingCharge, error) {
	c, err := l.changeFor(l.Billing, choice, l.tx.Now)
	if err != nil {
		return pendingCharge{}, err
	}
	// Cancelling or downgrading needs no card or billing details, so that it is always possible.
	if renews(c.after) && (c.upgrade || !renews(l.Subscription)) {
		if err := l.requireMeansToPay(ctx); err != nil {
			return pendingCharge{}, err
		}
	}
	if l.PendingChargeID != nil {
		repeated, err := l.chooseAfterPurchase(ctx, choice)
		if err != nil || repeated {
			return pendingCharge{chargeID: *l.PendingChargeID}, err
		}
		if c.bill != nil {
			return pendingCharge{}, fault.PaymentRequired.New(paymentUnderWay)
		}
	}
	if total := l.quote(c).Total; expectedTotal != nil && !c.samePlan && total.Amount != *expectedTotal {
		return pendingCharge{}, fault.BadInput.On("expectedTotal",
			"This change costs %s now, not %s. Nothing was charged. Ask for a new quote.",
			total, catalog.Money{Amount: *expectedTotal, Currency: total.Currency})
	}

	if c.bill == nil {
		l.subscribe(ctx, c.after)
		return pendingCharge{}, nil
	}
	purchase := &dbmodels.Purchase{Subscription: c.after, Bill: *c.bill}
	if c.bill.Total.Amount == 0 {
		_, err := l.completePurchase(ctx, purchase)
		return pendingCharge{}, err
	}
	return l.startCharge(ctx, &dbmodels.Charge{Amount: c.bill.Total, Purchase: purchase})
}

// chooseAfterPurchase applies a choice to the upgrade that is being paid for, so that the choice
// still holds if that payment succeeds. It reports whether the choice merely repeats the upgrade.
func (l *ledger) chooseAfterPurchase(ctx context.Context, choice Choice) (bool, error) {
	charge, err := postgres.Get[dbmodels.Charge](ctx, l.tx, *l.PendingChargeID)
	if err != nil || charge.Purchase == nil {
		return false, err
	}
	c, err := l.changeFor(&dbmodels.Billing{Subscription: charge.Purchase.Subscription}, choice, l.tx.Now)
	if err != nil {
		return false, err
	}
	if c.bill != nil {
		return false, fault.PaymentRequired.New(paymentUnderWay)
	}
	charge.Purchase.Subscription = c.after
	return c.samePlan, l.tx.Update(ctx, charge, "purchase")
}

func (l *ledger) requireMeansToPay(ctx context.Context) error {
	switch err := l.requirePayer(ctx); {
	case err != nil:
		return err
	case l.Details == nil:
		return fault.PaymentRequired.New("A paid plan needs billing details. Add them first.")
	case l.cardOf(l.Billing) == nil:
		return fault.PaymentRequired.New("No card is saved. Add one first.")
	}
	return nil
}

// completePurchase starts the subscription that was paid for, and returns the ID of its invoice.
// Any open invoice is voided, because the new period replaces the unpaid one.
func (l *ledger) completePurchase(ctx context.Context, purchase *dbmodels.Purchase) (invoiceID *string, err error) {
	if err := l.closeInvoice(ctx, dbmodels.InvoiceVoid); err != nil {
		return nil, err
	}
	l.subscribe(ctx, purchase.Subscription)
	if err := l.issueInvoice(ctx, purchase.Bill); err != nil {
		return nil, err
	}
	invoiceID = l.OpenInvoiceID
	return invoiceID, l.closeInvoice(ctx, dbmodels.InvoicePaid)
}

// subscribe replaces the subscription. Every change goes through it, so that each one records its
// event.
func (l *ledger) subscribe(ctx context.Context, next dbmodels.Subscription) {
	previous := l.Subscription
	l.Subscription = next
	if before, after := l.planValues(previous), l.planValues(next); !maps.Equal(before, after) {
		l.record(ctx, event.Event{Action: event.PlanChanged, Before: before, After: after})
		previous.Next = nil
	}
	if before, after := l.scheduleValues(previous), l.scheduleValues(next); !maps.Equal(before, after) {
		l.record(ctx, event.Event{Action: event.PlanChangeScheduled, Before: before, After: after})
	}
}

func (l *ledger) planValues(subscription dbmodels.Subscription) event.Values {
	values := event.Values{"plan": l.Catalog.StoredPlan(subscription.Plan).Key}
	if subscription.Interval != "" {
		values["interval"] = string(subscription.Interval)
	}
	if subscription.Granted {
		values["granted"] = "true"
		if subscription.PeriodEndsAt != nil {
			values["endsAt"] = subscription.PeriodEndsAt.UTC().Format(time.RFC3339)
		}
	}
	return values
}

func (l *ledger) scheduleValues(subscription dbmodels.Subscription) event.Values {
	if subscription.Next == nil {
		return nil
	}
	values := l.planValues(dbmodels.Subscription{Terms: *subscription.Next})
	values["startsAt"] = subscription.PeriodEndsAt.UTC().Format(time.RFC3339)
	return values
}
