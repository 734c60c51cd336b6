// Package authzen serves the OpenID AuthZEN Authorization API 1.0. It only translates: every decision
// and every list comes from package access.
package authzen

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"regexp"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/protocol/plainhttp"
	"github.com/orgdeck/orgdeck/internal/signin"
)

// Service is the policy decision point.
type Service struct {
	Gate         *access.Gate
	SignIn       *signin.Service
	AddressLimit plainhttp.AddressLimit
	PublicURL    string
	Log          *slog.Logger
}

// endpoint is one of the API's operations.
type endpoint struct {
	// name is the key of the endpoint's URL in the metadata document.
	name, path string
	level      dbmodels.ServiceLevel
	answer     answerer
}

// answerer returns the value to send as JSON.
type answerer func(ctx context.Context, caller *access.Caller, body object) (any, error)

// Routes adds the endpoints, and the metadata document that lists them.
func (s *Service) Routes(mux *http.ServeMux) {
	const check, read = dbmodels.LevelCheck, dbmodels.LevelRead
	metadata := map[string]string{"policy_decision_point": s.PublicURL}
	for _, e := range []endpoint{
		{"access_evaluation_endpoint", "/access/v1/evaluation", check, s.evaluation},
		{"access_evaluations_endpoint", "/access/v1/evaluations", check, s.evaluations},
		{"search_subject_endpoint", "/access/v1/search/subject", read, s.search(subject, s.listAccounts)},
		{"search_resource_endpoint", "/access/v1/search/resource", read, s.search(resource, s.listProjects)},
		{"search_action_endpoint", "/access/v1/search/action", read, s.search(action, s.listActions)},
	} {
		metadata[e.name] = s.PublicURL + e.path
		// The pattern names no method, or the dashboard's catch-all would answer the other methods.
		mux.HandleFunc(e.path, func(w http.ResponseWriter, r *http.Request) { s.serve(w, r, e) })
	}
	mux.HandleFunc("GET /.well-known/authzen-configuration", func(w http.ResponseWriter, r *http.Request) {
		echoRequestID(w, r)
		w.Header().Set("Cache-Control", "max-age=3600")
		writeJSON(w, metadata)
	})
}

func (s *Service) serve(w http.ResponseWriter, r *http.Request, e endpoint) {
	echoRequestID(w, r)
	if r.Method != http.MethodPost {
		w.Header().Set("Allow", http.MethodPost)
		http.Error(w, "Send AuthZEN requests with POST.", http.StatusMethodNotAllowed)
		return
	}
	plainhttp.Serve(w, r, s.Log, func(ctx context.Context) error {
		caller, err := s.authenticate(ctx, r)
		if err != nil {
			return err
		}
		if err := caller.RequireLevel(e.level); err != nil {
			return err
		}
		body, err := readBody(r)
		if errors.Is(err, errTooLarge) {
			refuseTooLarge(w, r)
			return nil
		}
		if err != nil {
			return err
		}
		answer, err := e.answer(ctx, caller, body)
		if err == nil {
			writeJSON(w, answer)
		}
		return err
	})
}

func (s *Service) authenticate(ctx context.Context, r *http.Request) (*access.Caller, error) {
	caller, _, err := s.SignIn.Authenticate(ctx, plainhttp.Credential(r))
	if fault.Is(err, fault.Unauthenticated) {
		err = s.AddressLimit.Charge(ctx,
			fault.Unauthenticated.New("Send a valid service key as `Authorization: Bearer …`."))
	}
	return caller, err
}

var cleanRequestID = regexp.MustCompile(`^[ -~]{1,256}$`)

// echoRequestID replaces the server's request ID in the response with the client's. The log keeps the
// server's, so that a client cannot plant one there.
func echoRequestID(w http.ResponseWriter, r *http.Request) {
	if id := r.Header.Get("X-Request-Id"); cleanRequestID.MatchString(id) {
		w.Header().Set("X-Request-Id", id)
	}
}

func writeJSON(w http.ResponseWriter, value any) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(value) // It can only fail if the client has gone.
}
