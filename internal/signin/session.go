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
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
)

const (
	sessionLifetime = 30 * 24 * time.Hour
	// reuseGrace is how long a refresh token still works after its first use, so that browser tabs that
	// refresh together all stay signed in.
	reuseGrace = 30 * time.Second
)

// Tokens are what a client holds of a session.
type Tokens struct {
	AccessToken  string
	ExpiresAt    time.Time
	RefreshToken string
}

func (s *Service) startSession(ctx context.Context, tx *postgres.Tx, holder *dbmodels.Account) (*Tokens, error) {
	from := request.From(ctx)
	session := &dbmodels.Session{
		Record: dbmodels.KindSession.NewRecord(tx.Now), AccountID: holder.ID, ExpiresAt: tx.Now.Add(sessionLifetime),
		UserAgent: dbmodels.Optional(from.UserAgent), IPAddress: dbmodels.Optional(from.IP),
	}
	if err := tx.Insert(ctx, session); err != nil {
		return nil, err
	}
	event.Record(ctx, tx, event.ByItself(ctx, event.SessionStarted, holder, event.Values{"sessionId": session.ID}))
	return s.issueTokens(ctx, tx, session)
}

func (s *Service) issueTokens(ctx context.Context, tx *postgres.Tx, session *dbmodels.Session) (*Tokens, error) {
	refreshToken, hash := secret.New("")
	stored := &dbmodels.RefreshToken{Hash: hash, SessionID: session.ID, ExpiresAt: session.ExpiresAt}
	if err := tx.Insert(ctx, stored); err != nil {
		return nil, err
	}
	bearer := Bearer{
		AccountID: session.AccountID, CredentialID: session.ID,
		ExpiresAt: tx.Now.Add(accessTokenLifetime).Truncate(time.Second),
	}
	accessToken, err := s.AccessTokens.sign(bearer, tx.Now)
	return &Tokens{AccessToken: accessToken, ExpiresAt: bearer.ExpiresAt, RefreshToken: refreshToken}, err
}

// Refresh exchanges a refresh token for new tokens. If the token is used again after reuseGrace,
// someone has probably copied it, so Refresh ends the session.
func (s *Service) Refresh(ctx context.Context, refreshToken string) (tokens *Tokens, err error) {
	invalid := fault.InvalidToken.On("refreshToken", "That refresh token is unknown, used or expired. Sign in again.")
	hash := secret.Hash(refreshToken)
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		session, err := postgres.Find[dbmodels.Session](ctx, tx,
			"id = (SELECT session_id FROM refresh_tokens WHERE hash = ?)", hash)
		if session == nil {
			return cmp.Or(err, invalid)
		}
		holder, err := account.Lock(ctx, tx, session.AccountID)
		if err != nil {
			return err
		}
		token, err := postgres.Find[dbmodels.RefreshToken](ctx, tx, "hash = ? AND expires_at > ?", hash, tx.Now)
		switch {
		case token == nil:
			return cmp.Or(err, invalid)
		case token.UsedAt == nil:
			token.UsedAt = &tx.Now
			if err := tx.Update(ctx, token, "used_at"); err != nil {
				return err
			}
		case tx.Now.Sub(*token.UsedAt) > reuseGrace:
			err := s.endSession(ctx, tx, holder, session.ID, "its refresh token was replayed")
			return cmp.Or(err, postgres.CommitAnyway(invalid))
		}
		session.ExpiresAt = tx.Now.Add(sessionLifetime)
		if err := tx.Update(ctx, session, "expires_at"); err != nil {
			return err
		}
		tokens, err = s.issueTokens(ctx, tx, session)
		return err
	})
	return tokens, err
}

// SignOut ends the caller's session, and returns its ID.
func (s *Service) SignOut(ctx context.Context) (string, error) {
	id := access.CallerOf(ctx).ID
	return id, s.RevokeSession(ctx, id)
}

// RevokeSession ends one of the caller's sessions.
func (s *Service) RevokeSession(ctx context.Context, id string) error {
	_, err := s.Gate.WriteOwn(ctx, func(tx *postgres.Tx, holder *dbmodels.Account) error {
		return s.endSession(ctx, tx, holder, id, "signed out")
	})
	return err
}

// Sessions lists where each account is signed in.
func (s *Service) Sessions(
	ctx context.Context, accountIDs []string, args paging.Args,
) ([]*paging.Page[*dbmodels.Session], error) {
	rows := postgres.Select[dbmodels.Session]().Where("account_id = parent.id AND expires_at > clock.now")
	return paging.Of[dbmodels.Session](paging.NewestFirst, rows).Fetch(ctx, s.DB, accountIDs, args)
}
