package signin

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

// NewAPIToken is an API token that was just created. This is the only time that its text is available.
type NewAPIToken struct {
	Token    string
	APIToken *dbmodels.APIToken
}

// APITokenRequest describes a token to make.
type APITokenRequest struct {
	Name     string
	Days     int
	ReadOnly bool
	// ScopeID, if set, is the only scope that the token reaches.
	ScopeID *string
}

// CreateAPIToken makes a token for the caller's scripts.
func (s *Service) CreateAPIToken(ctx context.Context, r APITokenRequest) (*NewAPIToken, error) {
	name, err := input.Name("name", r.Name)
	if err != nil {
		return nil, err
	}
	if r.Days < 1 || r.Days > maxAPITokenAge {
		return nil, fault.BadInput.On("expiresInDays", "A token lasts 1 to %d days.", maxAPITokenAge)
	}
	var locks []string
	if r.ScopeID != nil {
		locks = append(locks, *r.ScopeID)
	}
	text, hash := secret.New(apiTokenPrefix)
	token := &dbmodels.APIToken{
		ScopeID: r.ScopeID, Name: name, Prefix: text[:shownLength], Hash: hash, ReadOnly: r.ReadOnly,
	}
	return &NewAPIToken{Token: text, APIToken: token}, s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		caller := access.CallerOf(ctx)
		if err := s.requireMayHoldToken(ctx, tx, caller, r.ScopeID); err != nil {
			return err
		}
		token.Record, token.AccountID = dbmodels.KindAPIToken.NewRecord(tx.Now), caller.Account.ID
		token.ExpiresAt = tx.Now.AddDate(0, 0, r.Days)
		settings := event.Values{
			"readOnly": strconv.FormatBool(r.ReadOnly), "expiresAt": token.ExpiresAt.Format(time.RFC3339),
		}
		if r.ScopeID != nil {
			settings["scopeId"] = *r.ScopeID
		}
		event.Record(ctx, tx, aboutAPIToken(event.Event{Action: event.APITokenCreated, After: settings}, token))
		return tx.Insert(ctx, token)
	}, locks...)
}

func (s *Service) requireMayHoldToken(
	ctx context.Context, tx *postgres.Tx, caller *access.Caller, scopeID *string,
) error {
	if err := s.Mail.RequireVerified(caller.Account); err != nil {
		return err
	}
	if scopeID != nil {
		standing, err := s.Gate.StandingIn(ctx, tx.Pgx, caller, *scopeID)
		if err != nil {
			return err
		}
		if standing.ScopeID != *scopeID || !standing.Can(access.Read) {
			return fault.Missing("scopeId")
		}
	}
	held, err := postgres.Count[dbmodels.APIToken](ctx, tx,
		"account_id = ? AND expires_at > ?", caller.Account.ID, tx.Now)
	if held >= maxAPITokens {
		return fault.BadInput.New("An account holds at most %d API tokens. Revoke one first.", maxAPITokens)
	}
	return err
}

// RevokeAPIToken ends one of the caller's API tokens.
func (s *Service) RevokeAPIToken(ctx context.Context, id string) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		return s.endAPITokens(ctx, tx, event.Event{Action: event.APITokenRevoked}, "id = ?", id)
	})
}

// APITokens lists each account's tokens that have not expired.
func (s *Service) APITokens(
	ctx context.Context, accountIDs []string, args paging.Args,
) ([]*paging.Page[*dbmodels.APIToken], error) {
	rows := postgres.Select[dbmodels.APIToken]().Where("account_id = parent.id AND expires_at > clock.now")
	return paging.Of[dbmodels.APIToken](paging.NewestFirst, rows).Fetch(ctx, s.DB, accountIDs, args)
}

// identifyAPIToken looks up an unexpired API token, or returns nil.
func (s *Service) identifyAPIToken(ctx context.Context, text string) (*Bearer, error) {
	var (
		bearer   Bearer
		lastUsed *time.Time
	)
	err := s.DB.Reserved.QueryRow(ctx,
		"SELECT id, account_id, expires_at, last_used_at FROM api_tokens WHERE hash = $1 AND expires_at > $2",
		secret.Hash(text), s.DB.Now()).Scan(&bearer.CredentialID, &bearer.AccountID, &bearer.ExpiresAt, &lastUsed)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	if err == nil {
		err = s.noteUse(ctx, "api_tokens", bearer.CredentialID, lastUsed)
	}
	return &bearer, err
}

// noteUse updates a credential's time of last use at most once a minute, so that most requests write nothing.
func (s *Service) noteUse(ctx context.Context, table, id string, lastUsed *time.Time) error {
	now := s.DB.Now()
	if lastUsed != nil && now.Sub(*lastUsed) < time.Minute {
		return nil
	}
	// A reserved connection must not wait for a lock.
	_, err := s.DB.Reserved.Exec(ctx, "UPDATE "+table+" SET last_used_at = $1 "+
		"WHERE id = (SELECT id FROM "+table+" WHERE id = $2 FOR NO KEY UPDATE SKIP LOCKED)", now, id)
	return err
}

// aboutAPIToken makes a token the subject of an event, in its account's log.
func aboutAPIToken(e event.Event, token *dbmodels.APIToken) event.Event {
	e.ScopeID, e.AccountID, e.SubjectID, e.SubjectName = token.AccountID, token.AccountID, token.ID, token.Name
	return e
}
