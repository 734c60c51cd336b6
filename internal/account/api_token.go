package account

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
)

const (
	// apiTokenPrefix lets people and secret scanners recognize a token.
	apiTokenPrefix = "odk_"
	shownLength    = len(apiTokenPrefix) + 6
	maxAPITokens   = 100
	maxAPITokenAge = 365 // days
)

// NewAPIToken is an API token, at the one moment when it can be read.
type NewAPIToken struct {
	Token    string
	APIToken *dbmodels.APIToken
}

// CreateAPIToken makes a token for the caller's scripts.
func (s *Service) CreateAPIToken(ctx context.Context, name string, days int, readOnly bool, scopeID *string) (*NewAPIToken, error) {
	name, err := input.Name("name", name)
	if err != nil {
		return nil, err
	}
	if days < 1 || days > maxAPITokenAge {
		return nil, fault.BadInput.On("expiresInDays", "A token lasts 1 to %d days.", maxAPITokenAge)
	}
	var locks []string
	if scopeID != nil {
		locks = append(locks, *scopeID)
	}
	text, hash := secret.New(apiTokenPrefix)
	token := &dbmodels.APIToken{ScopeID: scopeID, Name: name, Prefix: text[:shownLength], Hash: hash, ReadOnly: readOnly}
	return &NewAPIToken{Token: text, APIToken: token}, s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		account := access.CallerOf(ctx).Account
		if err := s.requireMayHoldToken(ctx, tx, account, scopeID); err != nil {
			return err
		}
		token.Record, token.AccountID, token.ExpiresAt = dbmodels.KindAPIToken.NewRecord(tx.Now), account.ID, tx.Now.AddDate(0, 0, days)
		created := apiTokenEvent(event.APITokenCreated, token)
		created.After = event.Values{"readOnly": strconv.FormatBool(readOnly), "expiresAt": token.ExpiresAt.Format(time.RFC3339)}
		if scopeID != nil {
			created.After["scopeId"] = *scopeID
		}
		event.Record(ctx, tx, created)
		return tx.Insert(ctx, token)
	}, locks...)
}

func (s *Service) requireMayHoldToken(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account, scopeID *string) error {
	if err := s.Mail.RequireVerified(account); err != nil {
		return err
	}
	if scopeID != nil {
		standing, err := s.Gate.StandingIn(ctx, tx, account, *scopeID)
		if err != nil {
			return err
		}
		if standing.ScopeID != *scopeID || !standing.Can(access.Read) {
			return fault.Missing("scopeId")
		}
	}
	held, err := postgres.Count[dbmodels.APIToken](ctx, tx, "account_id = ? AND expires_at > ?", account.ID, tx.Now)
	if held >= maxAPITokens {
		return fault.BadInput.New("An account holds at most %d API tokens. Revoke one first.", maxAPITokens)
	}
	return err
}

// RevokeAPIToken ends one of the caller's API tokens.
func (s *Service) RevokeAPIToken(ctx context.Context, id string) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		tokens, err := postgres.DeleteAll[dbmodels.APIToken](ctx, tx, "id = ?", id)
		for _, token := range tokens {
			event.Record(ctx, tx, apiTokenEvent(event.APITokenRevoked, token))
		}
		return err
	})
}

// APITokens lists each account's tokens that have not expired.
func (s *Service) APITokens(ctx context.Context, accountIDs []string, args paging.Args) ([]*paging.Page[*dbmodels.APIToken], error) {
	return paging.Of[dbmodels.APIToken](s.DB, paging.NewestFirst, "account_id = parent.id").
		Where("expires_at > ?", s.DB.Now()).Fetch(ctx, accountIDs, args)
}

// identifyAPIToken notes the use at most once a minute, so that reads stay reads.
func (s *Service) identifyAPIToken(ctx context.Context, text string) (*Bearer, error) {
	var (
		bearer   Bearer
		lastUsed *time.Time
		now      = s.DB.Now()
	)
	err := s.DB.Pool.QueryRow(ctx, "SELECT id, account_id, expires_at, last_used_at FROM api_tokens WHERE hash = $1 AND expires_at > $2",
		secret.Hash(text), now).Scan(&bearer.CredentialID, &bearer.AccountID, &bearer.ExpiresAt, &lastUsed)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	if err == nil && (lastUsed == nil || now.Sub(*lastUsed) >= time.Minute) {
		_, err = s.DB.Pool.Exec(ctx, "UPDATE api_tokens SET last_used_at = $1 WHERE id = $2", now, bearer.CredentialID)
	}
	return &bearer, err
}

func apiTokenEvent(action event.Action, token *dbmodels.APIToken) event.Event {
	return event.Event{Action: action, ScopeID: token.AccountID, SubjectID: token.ID, SubjectName: token.Name, AccountID: token.AccountID}
}
