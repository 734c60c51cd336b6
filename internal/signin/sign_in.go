package signin

import (
	"cmp"
	"context"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// SignInResult is *Tokens or *Challenge.
type SignInResult any //nolint:revive // It has the name of its GraphQL union.

// Challenge says that the password or the link was right, and a second factor is still needed.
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
		holder, err := account.Lock(ctx, tx, checked.AccountID)
		if holder == nil {
			return cmp.Or(err, wrongPassword(ctx))
		}
		if _, err := requireUnchanged(ctx, tx, checked); err != nil {
			return err
		}
		if err := requireNotSuspended(ctx, tx, holder); err != nil {
			return err
		}
		result, err = s.letIn(ctx, tx, holder, dbmodels.WithPassword)
		return err
	})
	return result, err
}

// requireNotSuspended refuses someone who has just proved who they are. Call it no earlier, so that a
// stranger cannot learn that an account is suspended.
func requireNotSuspended(ctx context.Context, tx *postgres.Tx, holder *dbmodels.Account) error {
	suspended, err := access.IsSuspended(ctx, tx, holder.ID)
	if suspended {
		return fault.Suspended.New("This account is suspended. Contact support.")
	}
	return err
}

// letIn starts a session for someone who has proved who they are, or a challenge if they have a second factor.
func (s *Service) letIn(
	ctx context.Context, tx *postgres.Tx, holder *dbmodels.Account, method dbmodels.SignInMethod,
) (SignInResult, error) {
	if !holder.TwoFactor {
		return s.startSession(ctx, tx, holder)
	}
	text, token := draftToken(tx.Now, dbmodels.Challenge, holder.ID, holder.Email)
	challenge := &Challenge{Challenge: text, ExpiresAt: token.ExpiresAt}
	token.Method = method
	if mayRequestReset(token) {
		_, obstacle, err := resettingOrganization(ctx, tx, holder)
		if err != nil {
			return nil, err
		}
		challenge.CanRequestReset = obstacle == ""
	}
	event.Record(ctx, tx, event.ByItself(ctx, event.SessionChallenged, holder, nil))
	return challenge, tx.Insert(ctx, token)
}

// CompleteSignIn answers a challenge with an authenticator code or a backup code.
func (s *Service) CompleteSignIn(ctx context.Context, challenge, code string) (tokens *Tokens, err error) {
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		holder, token, err := lockHolder(ctx, tx, dbmodels.Challenge, challenge)
		if err != nil {
			return err
		}
		if err := s.spendCode(ctx, tx, holder, code); err != nil {
			return err
		}
		if err := tx.Delete(ctx, token); err != nil {
			return err
		}
		if err := lapseResetRequest(ctx, tx, holder); err != nil {
			return err
		}
		tokens, err = s.startSession(ctx, tx, holder)
		return err
	})
	return tokens, err
}
