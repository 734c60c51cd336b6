package main

import (
	"context"
	"crypto/subtle"
	"net/http"
	"sync"
)

// app stands in for what your product has already: its customers, its users and their sign-in.
type app struct {
	orgdeck  client
	password string
	company  *company
	// users maps an ID to its *user.
	users sync.Map
}

type user struct {
	id, email, name string
	// accountID is Orgdeck's ID for the user, which mirrorUser fills in.
	accountID string
}

type company struct {
	id, name string
	owner    *user
	viewers  []*user
	sites    []site
	// organizationID is Orgdeck's ID for the company, which mirrorCompany fills in.
	organizationID string
}

type site struct{ id, name string }

func newApp(orgdeck client, password string) *app {
	grace := &user{id: "grace", email: "grace@example.com", name: "Grace"}
	alan := &user{id: "alan", email: "alan@example.com", name: "Alan"}
	a := &app{orgdeck: orgdeck, password: password, company: &company{
		id: "northwind", name: "Northwind", owner: grace, viewers: []*user{alan}, sites: []site{{"blog", "Blog"}},
	}}
	a.users.Store(grace.id, grace)
	a.users.Store(alan.id, alan)
	return a
}

type userKey struct{}

// userOf returns the user of a request that signedIn has let through.
func userOf(r *http.Request) *user { return r.Context().Value(userKey{}).(*user) }

// signedIn takes a user's ID and the example's password by HTTP Basic authentication. Replace it
// with your own sessions.
func (a *app) signedIn(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		id, password, _ := r.BasicAuth()
		u, known := a.users.Load(id)
		if !known || subtle.ConstantTimeCompare([]byte(password), []byte(a.password)) != 1 {
			w.Header().Set("WWW-Authenticate", `Basic realm="example"`)
			http.Error(w, "Sign in first.", http.StatusUnauthorized)
			return
		}
		next(w, r.WithContext(context.WithValue(r.Context(), userKey{}, u)))
	}
}
