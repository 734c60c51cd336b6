package signin

import (
	"cmp"
	"context"
	"time"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
)

var lifetimes = map[dbmodels.TokenPurpose]time.Duration{
	dbmodels.VerifyEmail:   24 * time.Hour,
	dbmodels.ResetPassword: time.Hour,
	dbmodels.Challenge:     5 * time.Minute,
	dbmodels.DashboardLink: 5 * time.Minute,
}

// draftToken returns a token's text, and its row for the caller to store.
func draftToken(
	now time.Time, purpose dbmodels.TokenPurpose, accountID, email string,
) (string, *dbmodels.OneTimeToken) {
	text, hash := secret.New("")
	return text, &dbmodels.OneTimeToken{
		Hash: hash, AccountID: accountID, Purpose: purpose, Email: email, ExpiresAt: now.Add(lifetimes[purpose]),
	}
}

func newToken(
	ctx context.Context, tx *postgres.Tx, purpose dbmodels.TokenPurpose, accountID, email string,
) (string, error) {
	text, token := draftToken(tx.Now, purpose, accountID, email)
	return text, tx.Insert(ctx, token)
}

// findToken returns an unexpired token, without using it up.
func findToken(
	ctx context.Context, db bun.IDB, now time.Time, purpose dbmodels.TokenPurpose, text string,
) (*dbmodels.OneTimeToken, error) {
	token, err := postgres.Find[dbmodels.OneTimeToken](ctx, db,
		"hash = ? AND purpose = ? AND expires_at > ?", secret.Hash(text), purpose, now)
	if token == nil {
		return nil, cmp.Or(err, invalidToken(purpose))
	}
	return token, nil
}

// lockHolder locks the account that a token belongs to. It returns the account and the token, provided
// that the token is still valid once the lock is held, and that the account is not suspended.
func lockHolder(
	ctx context.Context, tx *postgres.Tx, purpose dbmodels.TokenPurpose, text string,
) (*dbmodels.Account, *dbmodels.OneTimeToken, error) {
	token, err := findToken(ctx, tx, tx.Now, purpose, text)
	if err != nil {
		return nil, nil, err
	}
	holder, err := account.Lock(ctx, tx, token.AccountID)
	if err != nil {
		return nil, nil, err
	}
	if token, err = findToken(ctx, tx, tx.Now, purpose, text); err != nil {
		return nil, nil, err
	}
	return holder, token, requireNotSuspended(ctx, tx, holder)
}

func voidTokens(ctx context.Context, tx *postgres.Tx, accountID string, purposes ...dbmodels.TokenPurpose) error {
	_, err := postgres.DeleteAll[dbmodels.OneTimeToken](ctx, tx,
		"account_id = ? AND purpose IN (?)", accountID, bun.List(purposes))
	return err
}

func invalidToken(purpose dbmodels.TokenPurpose) error {
	if purpose == dbmodels.Challenge {
		return fault.InvalidToken.On("challenge", "That challenge is unknown, used or expired. Sign in again.")
	}
	return fault.InvalidToken.On("token", "That link is unknown, used or expired. Ask for a new one.")
}
