package signin

import (
	"context"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// ResetBySupport turns off any other account's second factor, and records why.
func (s *Service) ResetBySupport(ctx context.Context, email, reason string) (err error) {
	if email, err = input.Email("email", email); err != nil {
		return err
	}
	if reason, err = input.Reason("reason", reason); err != nil {
		return err
	}
	target := postgres.Query().Table("accounts").Column("id").Where("email = ?", email)
	return s.Gate.WriteAcross(ctx, target, func(tx *postgres.Tx) error {
		holder, err := account.RequireByEmail(ctx, tx, email)
		switch {
		case err != nil:
			return err
		case holder.ID == access.CallerOf(ctx).PersonID():
			// Otherwise a stolen session would be enough to remove the second factor.
			return fault.Forbidden.On("email", "Another member of the support team must reset your own.")
		case !holder.TwoFactor:
			return fault.NotEligible.On("email", "That account does not have two-factor authentication on.")
		}
		return s.resetTwoFactor(ctx, tx, holder, "Support", event.Values{"reason": reason})
	})
}
