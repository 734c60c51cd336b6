// Package signin establishes who is calling. It holds passwords, mailed links, two-factor
// authentication, and the credentials that they lead to: sessions and API tokens.
package signin

import (
	"cmp"
	"context"
	"strings"
	"time"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/access/change"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/platform/keyring"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/signin/password"
)

// Service holds the rules of signing in.
type Service struct {
	DB           *postgres.DB
	Gate         *access.Gate
	Changes      change.Recorder
	Mail         *mail.Mailer
	Keys         *keyring.Keyring
	AccessTokens *AccessTokens
	Passwords    *password.Hasher
	Accounts     *account.Service
	// Issuer names this installation in authenticator apps.
	Issuer string
	// LimitSignUps turns on the limit on sign-ups from one client.
	LimitSignUps bool
}

// Authenticate returns the caller that an access token or an API token stands for, and when the token expires.
func (s *Service) Authenticate(
	ctx context.Context, token string,
) (caller *access.Caller, expires time.Time, err error) {
	var bearer *Bearer
	if strings.HasPrefix(token, apiTokenPrefix) {
		bearer, err = s.identifyAPIToken(ctx, token)
	} else {
		bearer = s.AccessTokens.Read(token)
	}
	if err == nil && bearer != nil {
		caller, err = s.Gate.Caller(ctx, bearer.CredentialID)
	}
	if caller == nil || caller.Account.ID != bearer.AccountID {
		return nil, expires, cmp.Or(err, access.Unauthenticated())
	}
	return caller, bearer.ExpiresAt, nil
}
