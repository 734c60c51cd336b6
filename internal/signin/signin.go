// Package signin establishes who is calling. It holds passwords, mailed links, two-factor
// authentication, and the credentials that they lead to: sessions, API tokens and service keys.
package signin

import (
	"cmp"
	"context"
	"net/http"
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

// Presented is what a request says about who is calling.
type Presented struct {
	// Token is an access token, an API token or a service key.
	Token string
	// ActFor is the value of the header access.ActingHeader, if there is one.
	ActFor string
}

// PresentedIn pairs a bearer token with the account that a request's headers name. A header that is empty or
// repeated names no account. It is not ignored, since the key would then act with all of its own rights.
func PresentedIn(token string, header http.Header) Presented {
	switch values := header[access.ActingHeader]; {
	case len(values) == 0:
		return Presented{Token: token}
	case len(values) > 1 || values[0] == "":
		return Presented{Token: token, ActFor: "no account"}
	default:
		return Presented{Token: token, ActFor: values[0]}
	}
}

// Authenticate returns the caller that a request stands for, and when its token expires.
func (s *Service) Authenticate(ctx context.Context, p Presented) (caller *access.Caller, expires time.Time, err error) {
	var bearer *Bearer
	switch {
	case IsServiceKey(p.Token):
		return s.authenticateServiceKey(ctx, p)
	case strings.HasPrefix(p.Token, apiTokenPrefix):
		bearer, err = s.identifyAPIToken(ctx, p.Token)
	default:
		bearer = s.AccessTokens.Read(p.Token)
	}
	if err == nil && bearer != nil {
		caller, err = s.Gate.Caller(ctx, access.Ref{CredentialID: bearer.CredentialID})
	}
	switch {
	case caller == nil || caller.AccountID() != bearer.AccountID:
		return nil, expires, cmp.Or(err, access.Unauthenticated())
	case p.ActFor != "":
		return nil, expires, access.OnlyAKeyMayAct()
	}
	return caller, bearer.ExpiresAt, nil
}
