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

// wait is the charge, if any, whose outcome is to be learned once the lock is released.
type wait struct {
	chargeID string
	// own is the charge, for the one who recorded it and must now make it.
	own *dbmodels.Charge
}

// startCharge records that the saved card is about to be charged.
func (l *ledger) startCharge(ctx context.Context, charge *dbmodels.Charge) (wait, error) {
	charge.Record, charge.BillingID, charge.Status = dbmodels.KindCharge.NewRecord(l.tx.Now), l.ID, dbmodels.ChargePending
	charge.Provider, charge.Customer, charge.Card = l.ProviderKind, l.Customer, l.Card.Reference
	l.PendingChargeID = &charge.ID
	return wait{chargeID: charge.ID, own: charge}, l.tx.Insert(ctx, charge)
}

// outcome tells a caller how their charge went. One that is still pending is no failure.
func (s *Service) outcome(ctx context.Context, w wait) error {
	if w.chargeID == "" {
		return nil
	}
	patience := watchPatience
	if w.own != nil {
		// Closing the tab must not leave the charge half made.
		if err := s.settle(context.WithoutCancel(ctx), w.own, true); err != nil {
			s.logFailure(ctx, err)
		}
		patience = 0
	}
	switch charge, err := s.watch(ctx, w.chargeID, patience); {
	case err != nil:
		return err
	case charge.Status == dbmodels.ChargeRefused:
		return fault.PaymentRequired.New("%s Nothing was charged or changed.", charge.Refusal)
	case charge.Status == dbmodels.ChargeAbandoned:
		return errProviderDown()
	}
	return nil
}

// watchPatience lets the second click of a double click get the first one's answer.
const watchPatience = 2 * time.Second

// watch returns a charge once someone else has settled it, or as it is when patience runs out.
func (s *Service) watch(ctx context.Context, chargeID string, patience time.Duration) (*dbmodels.Charge, error) {
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		charge, err := postgres.Get[dbmodels.Charge](ctx, s.DB, chargeID)
		if err != nil || charge.Status != dbmodels.ChargePending || !time.Now().Before(deadline) {
			return charge, err
		}
	}
}

// chargeChanged follows an event from the provider, which only says where to look.
func (s *Service) chargeChanged(ctx context.Context, chargeID string) error {
	charge, err := postgres.Find[dbmodels.Charge](ctx, s.DB, "id = ? AND status = 'PENDING'", chargeID)
	if charge == nil {
		return err
	}
	// The event can overtake the answer to whoever is making the charge.
	if charge, err = s.watch(ctx, chargeID, watchPatience); err != nil || charge.Status != dbmodels.ChargePending {
		return err
	}
	return s.settle(ctx, charge, false)
}

// settle makes a pending charge, or learns that it was made, and records the
// outcome. Any number of callers may do so at once, at any time. An error leaves
// the charge pending. Attended says that its owner is waiting for the answer.
func (s *Service) settle(ctx context.Context, charge *dbmodels.Charge, attended bool) error {
	err := s.collect(ctx, charge)
	refusal, refused := errors.AsType[*payment.Refusal](err)
	switch {
	case err == nil:
		charge.Status = dbmodels.ChargeSucceeded
	case refused:
		charge.Status, charge.Refusal = dbmodels.ChargeRefused, refusal.Reason
	case attended && charge.Reference == "":
		s.logFailure(ctx, err)
		charge.Status = dbmodels.ChargeAbandoned
	default:
		return fmt.Errorf("the outcome of charge %s is unknown: %w", charge.ID, err)
	}
	return s.maintain(ctx, charge.BillingID, func(l *ledger) error { return l.conclude(ctx, charge, attended) })
}

// collect takes the money under the one reference that is stored for the charge.
func (s *Service) collect(ctx context.Context, charge *dbmodels.Charge) error {
	if charge.Provider != string(s.Payments()) {
		return fmt.Errorf("it was made with PAYMENTS=%s", charge.Provider)
	}
	ctx, cancel := context.WithTimeout(ctx, providerPatience)
	defer cancel()
	if charge.Reference == "" {
		reference, err := s.Provider.Prepare(ctx, payment.Charge{
			ID: charge.ID, Customer: charge.Customer, Card: charge.Card, Amount: charge.Amount, Description: descriptionOf(charge),
		})
		if err != nil {
			return err
		}
		err = s.DB.Pool.QueryRow(ctx, `
			UPDATE charges SET reference = coalesce(nullif(reference, ''), $2)
			WHERE id = $1 AND status = 'PENDING' RETURNING reference`, charge.ID, reference).Scan(&charge.Reference)
		if errors.Is(err, pgx.ErrNoRows) {
			return &payment.Refusal{} // Someone else has concluded it, so this is not recorded.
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

// conclude records an outcome and all that follows from it, once. An outcome
// that was reached without a reference does not count if one was stored since.
func (l *ledger) conclude(ctx context.Context, outcome *dbmodels.Charge, attended bool) error {
	charge, err := postgres.Find[dbmodels.Charge](ctx, l.tx,
		"id IN (SELECT id FROM charges WHERE id = ? AND status = 'PENDING' AND reference = ? FOR UPDATE)", outcome.ID, outcome.Reference)
	if charge == nil {
		return err
	}
	charge.Status, charge.Refusal, l.PendingChargeID = outcome.Status, outcome.Refusal, nil
	switch succeeded := charge.Status == dbmodels.ChargeSucceeded; {
	case succeeded && charge.Purchase != nil:
		charge.InvoiceID, err = l.complete(ctx, charge.Purchase)
	case succeeded:
		err = l.closeInvoice(ctx, dbmodels.InvoicePaid)
	case charge.Scheduled:
		err = l.renewalFailed(ctx, charge.Refusal)
	case !attended:
		err = l.warnOfLateRefusal(ctx, charge)
	}
	if err != nil {
		return err
	}
	return l.tx.Update(ctx, charge, "status", "refusal", "invoice_id")
}
