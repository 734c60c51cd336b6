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

// AccessTokens signs and reads access tokens. Only Orgdeck reads them, so it can use HS256, which is
// much cheaper to verify on every request than a public-key signature.
type AccessTokens struct {
	issuer string
	key    []byte
	parser *jwt.Parser
	now    func() time.Time

	// verified caches the claims of tokens whose signature was checked, because a client sends the same
	// token for 15 minutes. This is safe, since every request still looks up its session.
	mu       sync.RWMutex
	verified map[string]*Bearer
}

// Bearer is what a request's token claims. Only the database knows whether the session or API token
// behind it is still valid.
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
			jwt.WithIssuer(issuer), jwt.WithAudience(accessTokenAudience),
			jwt.WithExpirationRequired(), jwt.WithTimeFunc(now),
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
	keyFunc := func(*jwt.Token) (any, error) { return t.key, nil }
	if _, err := t.parser.ParseWithClaims(token, &claims, keyFunc); err != nil {
		return nil
	}
	bearer = &Bearer{AccountID: claims.Subject, CredentialID: claims.SessionID, ExpiresAt: claims.ExpiresAt.Time}
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.verified) == maxVerified {
		clear(t.verified)
	}
	t.verified[strings.Clone(token)] = bearer // A substring would keep its whole message in memory.
	return bearer
}
