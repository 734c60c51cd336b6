package account

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// SetStaff puts an account on the support team, or takes it off.
func SetStaff(ctx context.Context, db *postgres.DB, email string, staff bool) (account *dbmodels.Account, err error) {
	if email, err = input.Email("email", email); err != nil {
		return nil, err
	}
	err = db.InTx(ctx, func(tx *postgres.Tx) error {
		if account, err = RequireByEmail(ctx, tx, email); err != nil {
			return err
		}
		if err := access.Lock(ctx, tx, account.ID); err != nil {
			return err
		}
		if account, err = RequireByEmail(ctx, tx, email); err != nil || account.Staff == staff {
			return err
		}
		action := event.StaffRemoved
		if staff {
			action = event.StaffAdded
			if !account.EmailVerified {
				return fault.EmailNotVerified.New(
					"%s has not verified its address, so it may be someone else's account.", email)
			}
		}
		account.Staff = staff
		event.Record(ctx, tx, event.OfAccount(action, account))
		return tx.Update(ctx, account, "staff")
	})
	return account, err
}
