package signin

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Confirmation is the proof that a sensitive change needs: the caller's password, and a code if
// they have two-factor authentication on. It has two steps, because hashing is too slow to do under a lock.
type Confirmation struct {
	service *Service
	checked *dbmodels.Credential
	code    *string
}

// StartConfirmation checks the caller's password. Call it before the write.
func (s *Service) StartConfirmation(ctx context.Context, plain string, code *string) (*Confirmation, error) {
	checked, err := s.checkPassword(ctx, access.CallerOf(ctx).Account.Email, plain)
	return &Confirmation{service: s, checked: checked, code: code}, err
}

// Finish makes sure that the password is still the account's, and uses up the code. It must come
// first in the write, since a wrong code commits the transaction in order to be counted.
func (c *Confirmation) Finish(ctx context.Context, tx *postgres.Tx) (*dbmodels.Credential, error) {
	holder := access.CallerOf(ctx).Account
	if c.checked.AccountID != holder.ID { // The email address has moved to another account since the check.
		return nil, wrongPassword(ctx)
	}
	credential, err := requireUnchanged(ctx, tx, c.checked)
	switch {
	case err != nil || !holder.TwoFactor:
		return credential, err
	case c.code == nil || *c.code == "":
		return nil, fault.InvalidCredentials.On("code", "Give a code from your authenticator app, or a backup code.")
	default:
		return credential, c.service.spendCode(ctx, tx, holder, *c.code)
	}
}

// confirmedWrite changes the caller's own account.
type confirmedWrite func(*postgres.Tx, *dbmodels.Account, *dbmodels.Credential) error

// writeConfirmed runs a write that needs a Confirmation, and returns the caller's account.
func (s *Service) writeConfirmed(
	ctx context.Context, plain string, code *string, write confirmedWrite,
) (*dbmodels.Account, error) {
	confirmation, err := s.StartConfirmation(ctx, plain, code)
	if err != nil {
		return nil, err
	}
	return s.Gate.WriteOwn(ctx, func(tx *postgres.Tx, holder *dbmodels.Account) error {
		credential, err := confirmation.Finish(ctx, tx)
		if err != nil {
			return err
		}
		return write(tx, holder, credential)
	})
}
