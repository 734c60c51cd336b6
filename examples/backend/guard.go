package main

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/MicahParks/keyfunc/v3"
	"github.com/golang-jwt/jwt/v5"
)

// claims are the JWT claims of a project token. Subject is the account's ID.
type claims struct {
	jwt.RegisteredClaims
	SessionID      string         `json:"sid"`
	Permissions    []string       `json:"permissions"`
	FullPrivileges bool           `json:"full_privileges"`
	Features       map[string]any `json:"features"`
}

type claimsKey struct{}

// claimsOf returns the claims of a request that guard.require has let through.
func claimsOf(r *http.Request) *claims { return r.Context().Value(claimsKey{}).(*claims) }

// guard checks project tokens without a request to Orgdeck.
type guard struct {
	issuer string
	keys   keyfunc.Keyfunc
}

// newGuard fetches Orgdeck's public keys, and keeps them fresh until ctx ends.
func newGuard(ctx context.Context, orgdeckURL string) (*guard, error) {
	keys, err := keyfunc.NewDefaultCtx(ctx, []string{orgdeckURL + "/.well-known/jwks.json"})
	return &guard{issuer: orgdeckURL, keys: keys}, err
}

// require lets a request through if its token grants the permission in the project that its path
// names.
func (g *guard) require(permission string, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var granted claims
		token := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
		_, err := jwt.ParseWithClaims(token, &granted, g.keys.KeyfuncCtx(r.Context()),
			jwt.WithValidMethods([]string{"ES256"}),
			jwt.WithIssuer(g.issuer),
			// Without this, a token for one project would be accepted for every other.
			jwt.WithAudience(r.PathValue("project")),
			jwt.WithExpirationRequired(),
			jwt.WithLeeway(10*time.Second),
		)
		switch {
		case err != nil:
			w.Header().Set("WWW-Authenticate", `Bearer error="invalid_token"`)
			http.Error(w, "Send a token from enterProject for this project.", http.StatusUnauthorized)
		case !granted.FullPrivileges && !slices.Contains(granted.Permissions, permission):
			http.Error(w, "Your role lacks "+permission+".", http.StatusForbidden)
		default:
			next(w, r.WithContext(context.WithValue(r.Context(), claimsKey{}, &granted)))
		}
	}
}

// requireFeature lets a request through if the plan of the project's owner turns the feature on.
func requireFeature(feature string, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if claimsOf(r).Features[feature] != true {
			http.Error(w, "This project's plan lacks "+feature+".", http.StatusPaymentRequired)
			return
		}
		next(w, r)
	}
}
