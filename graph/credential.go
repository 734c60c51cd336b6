package graph

import (
	"context"
	"net/http"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
	"github.com/orgdeck/orgdeck/internal/signin"
)

// accountOf returns what a bearer token's requests count against, besides their IP address.
func (s *Services) accountOf(token string) string {
	if signin.IsServiceKey(token) { // It is a wrong one, since exempt has let a live one pass.
		return ""
	}
	if bearer := s.SignIn.AccessTokens.Read(token); bearer != nil {
		return bearer.AccountID
	}
	return string(secret.Hash(token)) // Each API token has a rate limit of its own.
}

type admittedKeyKey struct{}

// exempt frees a live service key from the rate limits. It keeps the caller in the context, so that the
// operation need not read it again.
func (s *Services) exempt(ctx context.Context, bearer string, header http.Header) (context.Context, bool) {
	if !signin.IsServiceKey(bearer) {
		return ctx, false
	}
	caller, _, err := s.SignIn.Authenticate(ctx, signin.PresentedIn(bearer, header))
	if err != nil { // Any other refusal is about the account that the key wanted to act for.
		return ctx, fault.As(err) != nil && !fault.Is(err, fault.Unauthenticated)
	}
	return context.WithValue(ctx, admittedKeyKey{}, caller), true
}

// admittedKey returns the caller that exempt has read, or nil.
func admittedKey(ctx context.Context) *access.Caller {
	caller, _ := ctx.Value(admittedKeyKey{}).(*access.Caller)
	return caller
}

// requireKeyAlive refuses a wrong or removed service key, even where none is needed. Otherwise a backend
// that only verifies tokens would notice nothing until it ran into its IP address's rate limit.
func (v *view) requireKeyAlive(ctx context.Context) error {
	if !signin.IsServiceKey(v.presented.Token) {
		return nil
	}
	if _, err := v.signedIn(ctx); fault.Is(err, fault.Unauthenticated) {
		return err
	}
	return nil
}
