package billing

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const paymentUnderWay = "A payment is still under way. Try again once it has settled."

// pendingCharge identifies a charge whose outcome the caller must find out after it has released the
// scope's lock. The zero value means that there is no such charge.
type pendingCharge struct {
	chargeID string
	// toMake is set if this caller must make the charge. It is nil if another request or job is
	// making it, and this caller only waits for the outcome.
	toMake *dbmodels.Charge
}

// startCharge records that the saved card is about to be charged.
func (l *ledger) startCharge(ctx context.Context, charge *dbmodels.Charge) (pendingCharge, error) {
	if !charge.Scheduled {
		if err := l.countCardAttempt(ctx); err != nil {
			return pendingCharge{}, err
		}
	}
	charge.Record = dbmodels.KindCharge.NewRecord(l.tx.Now)
	charge.BillingID, charge.Status = l.ID, dbmodels.ChargePending
	charge.Provider, charge.Customer, charge.Card = l.ProviderKind, l.Customer, l.Card.Reference
	l.PendingChargeID = &charge.ID
	return pendingCharge{chargeID: charge.ID, toMake: charge}, l.tx.Insert(ctx, charge)
}

// finishCharge makes the charge or waits for it, and returns an error if it failed. A charge that is
// still pending is not an error.
func (s *Service) finishCharge(ctx context.Context, pending pendingCharge) error {
	if pending.chargeID == "" {
		return nil
	}
	timeout := settleTimeout
	if pending.toMake != nil {
		// The request's cancellation is ignored, so that closing the browser tab cannot interrupt
		// the charge.
		if err := s.settle(context.WithoutCancel(ctx), pending.toMake, true); err != nil {
			s.logFailure(ctx, err)
		}
		timeout = 0
	}
	switch charge, err := s.awaitSettled(ctx, pending.chargeID, timeout); {
	case err != nil:
		return err
	case charge.Status == dbmodels.ChargeRefused:
		return fault.PaymentRequired.New("%s Nothing was charged or changed.", charge.Refusal)
	case charge.Status == dbmodels.ChargeAbandoned:
		return errProviderDown()
	}
	return nil
}

// settleTimeout is how long to wait for a charge that someone else is making. It lets the second
// click of a double click get the same result as the first.
const settleTimeout = 2 * time.Second

// awaitSettled polls a charge until it is no longer pending or the timeout passes, and returns its
// latest state.
func (s *Service) awaitSettled(ctx context.Context, chargeID string, timeout time.Duration) (*dbmodels.Charge, error) {
	for deadline := time.Now().Add(timeout); ; time.Sleep(50 * time.Millisecond) {
		charge, err := postgres.Get[dbmodels.Charge](ctx, s.DB, chargeID)
		if err != nil || charge.Status != dbmodels.ChargePending || !time.Now().Before(deadline) {
			return charge, err
		}
	}
}

// chargeChanged handles a provider's webhook about a charge. The webhook is only a hint: the
// outcome is always fetched from the provider.
func (s *Service) chargeChanged(ctx context.Context, chargeID string) error {
	charge, err := postgres.Find[dbmodels.Charge](ctx, s.DB, "id = ? AND status = 'PENDING'", chargeID)
	if charge == nil {
		return err
	}
	// The webhook can arrive before the request that is making the charge has recorded the outcome,
	// so that request is given time to finish.
	charge, err = s.awaitSettled(ctx, chargeID, settleTimeout)
	if err != nil || charge.Status != dbmodels.ChargePending {
		return err
	}
	return s.settle(ctx, charge, false)
}

// settle makes a pending charge, or finds out that it was already made, and records the outcome. It
// is safe to call concurrently and repeatedly. If it returns an error, the charge stays pending.
// interactive is true if the person who asked for the charge is waiting for the response.
func (s *Service) settle(ctx context.Context, charge *dbmodels.Charge, interactive bool) error {
	err := s.collect(ctx, charge)
	refusal, refused := errors.AsType[*payment.Refusal](err)
	switch {
	case err == nil:
		charge.Status = dbmodels.ChargeSucceeded
	case refused:
		charge.Status, charge.Refusal = dbmodels.ChargeRefused, refusal.Reason
	case interactive && charge.Reference == "":
		s.logFailure(ctx, err)
		charge.Status = dbmodels.ChargeAbandoned
	default:
		return fmt.Errorf("the outcome of charge %s is unknown: %w", charge.ID, err)
	}
	return s.maintain(ctx, charge.BillingID, func(l *ledger) error {
		return l.recordOutcome(ctx, charge, interactive)
	})
}

// collect takes the money for a charge. It stores the provider's reference first, and only the
// first stored reference is ever collected, so that concurrent callers cannot charge twice.
func (s *Service) collect(ctx context.Context, charge *dbmodels.Charge) error {
	if charge.Provider != string(s.Payments()) {
		return fmt.Errorf("it was made with PAYMENTS=%s", charge.Provider)
	}
	ctx, cancel := s.withProviderTimeout(ctx)
	defer cancel()
	if charge.Reference == "" {
		reference, err := s.Provider.Prepare(ctx, payment.Charge{
			ID: charge.ID, Customer: charge.Customer, Card: charge.Card,
			Amount: charge.Amount, Description: descriptionOf(charge),
		})
		if err != nil {
			return err
		}
		err = s.DB.Pool.QueryRow(ctx, `
			UPDATE charges SET reference = coalesce(nullif(reference, ''), $2)
			WHERE id = $1 AND status = 'PENDING' RETURNING reference`, charge.ID, reference).Scan(&charge.Reference)
		if errors.Is(err, pgx.ErrNoRows) {
			// Another caller has already recorded the outcome, so recordOutcome will ignore this
			// refusal.
			return &payment.Refusal{}
		} else if err != nil {
			return err
		}
	}
	return s.Provider.Collect(ctx, charge.Reference)
}

func descriptionOf(charge *dbmodels.Charge) string {
	if charge.Purchase != nil {
		return charge.Purchase.Bill.Lines[0].Description
	}
	return "Invoice " + *charge.InvoiceID
}

// recordOutcome stores a charge's outcome and applies its effects, unless the charge is no longer
// pending. It also ignores an outcome that was reached without a provider reference if another
// caller has stored one since, because that caller may yet collect the money.
func (l *ledger) recordOutcome(ctx context.Context, outcome *dbmodels.Charge, interactive bool) error {
	charge, err := postgres.Find[dbmodels.Charge](ctx, l.tx,
		"id IN (SELECT id FROM charges WHERE id = ? AND status = 'PENDING' AND reference = ? FOR UPDATE)",
		outcome.ID, outcome.Reference)
	if charge == nil {
		return err
	}
	charge.Status, charge.Refusal, l.PendingChargeID = outcome.Status, outcome.Refusal, nil
	switch succeeded := charge.Status == dbmodels.ChargeSucceeded; {
	case succeeded && charge.Purchase != nil:
		charge.InvoiceID, err = l.completePurchase(ctx, charge.Purchase)
	case succeeded:
		err = l.closeInvoice(ctx, dbmodels.InvoicePaid)
	case charge.Scheduled:
		err = l.renewalFailed(ctx, charge.Refusal)
	case !interactive:
		err = l.warnOfLateRefusal(ctx, charge)
	}
	if err != nil {
		return err
	}
	return l.tx.Update(ctx, charge, "status", "refusal", "invoice_id")
}
