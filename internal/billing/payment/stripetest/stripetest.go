// Package stripetest is a local stand-in for the part of Stripe that Orgdeck
// uses. Unlike stripe-mock it keeps state, declines cards and has outages.
package stripetest

import (
	"bytes"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/stripe/stripe-go/v85"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
)

// The credentials that the server expects and signs with.
const (
	SecretKey     = "sk_test_local"
	WebhookSecret = "whsec_local"
)

// Test cards besides the sandbox's.
const (
	TokenNeedsConfirmation = "pm_card_authenticationRequired" //nolint:gosec // A public test token.
	TokenMastercard        = "pm_card_mastercard"
)

type object = map[string]any

type answer struct {
	status int
	body   []byte
}

// Server is one Stripe account.
type Server struct {
	URL string

	t       testing.TB
	mu      sync.Mutex
	objects map[string]object
	replays map[string]answer
	charged []int64
	events  [][]byte
	down    bool
	// afterConfirm runs once, after a payment is confirmed and before the response is sent.
	afterConfirm func()
}

// New starts a server that stops with the test.
func New(t testing.TB) *Server {
	s := &Server{t: t, objects: map[string]object{}, replays: map[string]answer{}}
	mux := http.NewServeMux()
	for pattern, act := range map[string]func(*http.Request) (int, object){
		"POST /v1/customers":                   s.createCustomer,
		"POST /v1/checkout/sessions":           s.createSession,
		"GET /v1/checkout/sessions/{id}":       s.retrieve,
		"POST /v1/setup_intents":               s.createSetupIntent,
		"POST /v1/payment_methods/{id}/detach": s.detachCard,
		"POST /v1/payment_intents":             s.createPayment,
		"GET /v1/payment_intents/{id}":         s.retrieve,
		confirmRoute:                           s.confirmPayment,
		"POST /v1/payment_intents/{id}/cancel": s.cancelPayment,
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { s.serve(w, r, act) })
	}
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	s.URL = server.URL
	return s
}

const confirmRoute = "POST /v1/payment_intents/{id}/confirm"

// Provider returns the real Stripe provider, pointed at this server.
func (s *Server) Provider(publicURL string) *payment.Stripe {
	return payment.NewStripe(payment.StripeConfig{
		SecretKey: SecretKey, WebhookSecret: WebhookSecret, PublicURL: publicURL, APIURL: s.URL,
	})
}

// Charged lists the amounts that were taken, oldest first.
func (s *Server) Charged() []int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]int64{}, s.charged...)
}

// SetDown starts or ends an outage, in which every request gets a gateway time-out.
func (s *Server) SetDown(down bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.down = down
}

// AfterNextCharge runs f once the next charge is made or declined, before the response is sent.
func (s *Server) AfterNextCharge(f func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.afterConfirm = f
}

// LoseNextAnswer starts an outage right after the next charge, so that the caller does not learn
// its outcome.
func (s *Server) LoseNextAnswer() { s.AfterNextCharge(func() { s.SetDown(true) }) }

// ExpireKeys forgets all idempotency keys, as Stripe may after 24 hours.
func (s *Server) ExpireKeys() {
	s.mu.Lock()
	defer s.mu.Unlock()
	clear(s.replays)
}

// Events returns the bodies of all webhooks so far. None is sent until Deliver.
func (s *Server) Events() [][]byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([][]byte{}, s.events...)
}

// Deliver signs an event, posts it to the Orgdeck at publicURL and returns the status.
func (s *Server) Deliver(publicURL string, event []byte) int {
	request, err := http.NewRequestWithContext(s.t.Context(),
		http.MethodPost, publicURL+"/payments/stripe/webhook", bytes.NewReader(event))
	require.NoError(s.t, err)
	signed := stripe.GenerateTestSignedPayload(&stripe.UnsignedPayload{Payload: event, Secret: WebhookSecret})
	request.Header.Set("Stripe-Signature", signed.Header)
	response, err := http.DefaultClient.Do(request)
	require.NoError(s.t, err)
	require.NoError(s.t, response.Body.Close())
	return response.StatusCode
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request, act func(*http.Request) (int, object)) {
	s.mu.Lock()
	key := r.Header.Get("Idempotency-Key")
	reply, replayed := s.replays[key]
	var after func()
	switch {
	case r.Header.Get("Authorization") != "Bearer "+SecretKey:
		message := "Unknown key: " + r.Header.Get("Authorization")
		reply = encode(failure(http.StatusUnauthorized, "invalid_request_error", "", message))
	case !s.down && !replayed:
		reply = encode(act(r))
		if key != "" {
			s.replays[key] = reply
		}
		if r.Pattern == confirmRoute {
			after, s.afterConfirm = s.afterConfirm, nil
		}
	}
	s.mu.Unlock()
	if after != nil {
		after()
	}
	s.mu.Lock()
	if s.down {
		reply = answer{http.StatusGatewayTimeout, []byte("upstream timed out")}
	}
	s.mu.Unlock()
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(reply.status)
	_, _ = w.Write(reply.body)
}

func (s *Server) store(prefix string, o object) object {
	id := prefix + "_" + strconv.Itoa(len(s.objects)+1)
	o["id"], s.objects[id] = id, o
	return o
}

func (s *Server) emit(kind string, o object) {
	s.events = append(s.events, encode(0, object{"object": "event", "type": kind, "data": object{"object": o}}).body)
}

func encode(status int, o object) answer {
	body, err := json.Marshal(o)
	if err != nil {
		panic(err)
	}
	return answer{status, body}
}

func failure(status int, kind, code, message string) (int, object) {
	return status, object{"error": object{"type": kind, "code": code, "message": message}}
}
