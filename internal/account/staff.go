package account

import (
	"cmp"
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const maxReasonLength = 500

// SetStaff puts an account on the support team, or takes it off.
func SetStaff(ctx context.Context, db *postgres.DB, email string, staff bool) (account *dbmodels.Account, err error) {
	if email, err = input.Email("email", email); err != nil {
		return nil, err
	}
	err = db.InTx(ctx, func(tx *postgres.Tx) error {
		if account, err = requireAccount(ctx, tx, email); err != nil {
			return err
		}
		if err := access.Lock(ctx, tx, account.ID); err != nil {
			return err
		}
		if account, err = requireAccount(ctx, tx, email); err != nil || account.Staff == staff {
			return err
		}
		action := event.StaffRemoved
		if staff {
			action = event.StaffAdded
			if !account.EmailVerified {
				return fault.EmailNotVerified.New("%s has not verified its address, so it may be someone else's account.", email)
			}
		}
		account.Staff = staff
		event.Record(ctx, tx, event.OfAccount(action, account))
		return tx.Update(ctx, account, "staff")
	})
	return account, err
}

// ResetBySupport turns off any other account's second factor, and records why.
func (s *Service) ResetBySupport(ctx context.Context, email, reason string) (err error) {
	if email, err = input.Email("email", email); err != nil {
		return err
	}
	if reason, err = input.Line("reason", reason, maxReasonLength); err != nil {
		return err
	}
	return s.Gate.WriteAcross(ctx, "SELECT id FROM accounts WHERE email = ?0", email, func(tx *postgres.Tx) error {
		account, err := requireAccount(ctx, tx, email)
		switch {
		case err != nil:
			return err
		case account.ID == access.CallerOf(ctx).Account.ID: // else a session alone would shed the second factor
			return fault.Forbidden.On("email", "Another member of the support team must reset your own.")
		case !account.TwoFactor:
			return fault.NotEligible.On("email", "That account does not have two-factor authentication on.")
		}
		return s.resetTwoFactor(ctx, tx, account, "Support", event.Values{"reason": reason})
	})
}

func requireAccount(ctx context.Context, tx *postgres.Tx, email string) (*dbmodels.Account, error) {
	account, err := postgres.Find[dbmodels.Account](ctx, tx, "email = ?", email)
	if account == nil {
		return nil, cmp.Or(err, fault.NotFound.On("email", "No account has the address %s.", email))
	}
	return account, nil
}
