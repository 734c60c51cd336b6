package signin

import (
	"strings"
	"sync"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/orgdeck/orgdeck/internal/platform/keyring"
)

const (
	accessTokenLifetime = 15 * time.Minute
	accessTokenAudience = "orgdeck:access"
	maxVerified         = 4096
)

// AccessTokens signs and reads access tokens. Only Orgdeck reads them, so HS256
// serves, at a fraction of what a public key costs on every request.
type AccessTokens struct {
	issuer string
	key    []byte
	parser *jwt.Parser
	now    func() time.Time

	// verified remembers what tokens claim, since a client sends the same one for
	// 15 minutes. A signature never goes stale, and the session is still read each time.
	mu       sync.RWMutex
	verified map[string]*Bearer
}

// Bearer is what a request's token claims. Whether its credential still lives is for the database to say.
type Bearer struct {
	AccountID    string
	CredentialID string
	ExpiresAt    time.Time
}

type accessClaims struct {
	jwt.RegisteredClaims
	SessionID string `json:"sid"`
}

// NewAccessTokens returns AccessTokens that expire by the given clock.
func NewAccessTokens(keys *keyring.Keyring, issuer string, now func() time.Time) *AccessTokens {
	return &AccessTokens{
		issuer: issuer, now: now, verified: map[string]*Bearer{},
		key: keys.TokenKey("access"),
		parser: jwt.NewParser(
			jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Alg()}), jwt.WithStrictDecoding(),
			jwt.WithIssuer(issuer), jwt.WithAudience(accessTokenAudience), jwt.WithExpirationRequired(), jwt.WithTimeFunc(now),
		),
	}
}

func (t *AccessTokens) sign(bearer Bearer, now time.Time) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, accessClaims{
		SessionID: bearer.CredentialID,
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: t.issuer, Subject: bearer.AccountID, Audience: jwt.ClaimStrings{accessTokenAudience},
			IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(bearer.ExpiresAt),
		},
	}).SignedString(t.key)
}

// Read returns what a token claims, or nil if it is not an unexpired access token of ours.
func (t *AccessTokens) Read(token string) *Bearer {
	t.mu.RLock()
	bearer := t.verified[token]
	t.mu.RUnlock()
	if bearer != nil && t.now().Before(bearer.ExpiresAt) {
		return bearer
	}

	var claims accessClaims
	if _, err := t.parser.ParseWithClaims(token, &claims, func(*jwt.Token) (any, error) { return t.key, nil }); err != nil {
		return nil
	}
	bearer = &Bearer{AccountID: claims.Subject, CredentialID: claims.SessionID, ExpiresAt: claims.ExpiresAt.Time}
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.verified) == maxVerified {
		clear(t.verified)
	}
	t.verified[strings.Clone(token)] = bearer // or it would keep the whole message that it came in
	return bearer
}
