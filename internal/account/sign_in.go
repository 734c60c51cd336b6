package account

import (
	"cmp"
	"context"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// SignInResult is *Tokens or *Challenge.
type SignInResult any

// Challenge says that the password was right, and a second factor is still needed.
type Challenge struct {
	Challenge       string
	ExpiresAt       time.Time
	CanRequestReset bool
}

// SignIn checks a password, and starts a session or a challenge.
func (s *Service) SignIn(ctx context.Context, email, plain string) (result SignInResult, err error) {
	if email, err = input.Email("email", email); err != nil {
		return nil, err
	}
	checked, err := s.checkPassword(ctx, email, plain)
	if err != nil {
		return nil, err
	}
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		account, err := lockAccount(ctx, tx, checked.AccountID)
		if account == nil {
			return cmp.Or(err, wrongPassword(ctx))
		}
		if _, err := unchanged(ctx, tx, checked); err != nil {
			return err
		}
		if account.TwoFactor {
			result, err = challenge(ctx, tx, account)
		} else {
			result, err = s.startSession(ctx, tx, account)
		}
		return err
	})
	return result, err
}

func challenge(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account) (*Challenge, error) {
	token, err := newToken(ctx, tx, dbmodels.Challenge, account.ID, account.Email)
	if err != nil {
		return nil, err
	}
	recordOwn(ctx, tx, event.SessionChallenged, account, nil)
	_, obstacle, err := resettingOrganization(ctx, tx, account)
	return &Challenge{Challenge: token, ExpiresAt: tx.Now.Add(lifetimes[dbmodels.Challenge]), CanRequestReset: obstacle == ""}, err
}

// CompleteSignIn answers a challenge with an authenticator code or a backup code.
func (s *Service) CompleteSignIn(ctx context.Context, challenge, code string) (tokens *Tokens, err error) {
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		account, token, err := lockHolder(ctx, tx, dbmodels.Challenge, challenge)
		if err != nil {
			return err
		}
		if err := s.spendCode(ctx, tx, account, code); err != nil {
			return err
		}
		if err := tx.Delete(ctx, token); err != nil {
			return err
		}
		if err := lapseResetRequest(ctx, tx, account); err != nil {
			return err
		}
		tokens, err = s.startSession(ctx, tx, account)
		return err
	})
	return tokens, err
}
