// Package projecttoken issues and verifies project tokens, and keeps the keys that sign them.
package projecttoken

import (
	"context"
	"strconv"
	"sync"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/keyring"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const tokenLifetime = 5 * time.Minute

// Service issues and verifies project tokens.
type Service struct {
	DB     *postgres.DB
	Gate   *access.Gate
	Keys   *keyring.Keyring
	Issuer string

	mu       sync.Mutex
	signers  []signer
	loadedAt time.Time
}

// Token is a signed project token, with the decision behind it.
type Token struct {
	Token     string
	ExpiresAt time.Time
	Access    *access.Decision
}

// Verified is the result of verifying a project token: its account and project, with the current rights.
type Verified struct {
	AccountID      string
	ProjectID      string
	FullPrivileges bool
	Permissions    []string
}

// Enter issues a token, if the caller may enter the project.
func (s *Service) Enter(ctx context.Context, projectID string) (*Token, error) {
	standing, err := access.StandingTo(ctx, projectID)
	if err != nil {
		return nil, err
	}
	decision := standing.Decision()
	if err := decision.Refusal(); err != nil {
		return nil, err
	}
	key, err := s.signingKey(ctx)
	if err != nil {
		return nil, err
	}
	now := s.DB.Now().Truncate(time.Second)
	expiresAt := now.Add(tokenLifetime)
	token := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims{
		"iss": s.Issuer, "sub": decision.Account.ID, "aud": projectID, "iat": now.Unix(), "exp": expiresAt.Unix(),
		"sid": standing.Caller.ID, "permissions": decision.Permissions, "full_privileges": decision.FullPrivileges,
	})
	token.Header["kid"] = key.id
	signed, err := token.SignedString(key.private)
	if err != nil {
		return nil, err
	}
	// Entering changes no right, so it takes no lock, and many people can enter at once.
	err = event.RecordEntry(ctx, s.DB, standing.Project, event.Values{
		"via": string(*decision.Via), "fullPrivileges": strconv.FormatBool(decision.FullPrivileges),
	})
	return &Token{Token: signed, ExpiresAt: expiresAt, Access: decision}, err
}

// Verify returns what a token's holder may do now, which may differ from the token's claims. It returns
// nil for a token that is not ours, has expired, or whose holder may no longer enter the project.
func (s *Service) Verify(ctx context.Context, token string) (*Verified, error) {
	signers, err := s.published(ctx)
	if err != nil {
		return nil, err
	}
	var claims struct {
		jwt.RegisteredClaims
		CredentialID string `json:"sid"`
	}
	_, refusal := jwt.ParseWithClaims(token, &claims, func(t *jwt.Token) (any, error) {
		for _, key := range signers {
			if key.id == t.Header["kid"] {
				return &key.private.PublicKey, nil
			}
		}
		return nil, jwt.ErrInvalidKey
	}, jwt.WithValidMethods([]string{jwt.SigningMethodES256.Alg()}), jwt.WithStrictDecoding(),
		jwt.WithIssuer(s.Issuer), jwt.WithExpirationRequired(), jwt.WithTimeFunc(s.DB.Now))
	if refusal != nil || len(claims.Audience) != 1 {
		return nil, nil //nolint:nilerr // A bad token is an answer, not a failure.
	}

	caller, err := s.Gate.Caller(ctx, claims.CredentialID)
	if caller == nil || caller.Account.ID != claims.Subject {
		return nil, err
	}
	standing, err := s.Gate.Standing(ctx, caller, claims.Audience[0])
	if err != nil {
		return nil, err
	}
	decision := standing.Decision()
	if !decision.Allowed {
		return nil, nil
	}
	return &Verified{claims.Subject, standing.Project.ID, decision.FullPrivileges, decision.Permissions}, nil
}
