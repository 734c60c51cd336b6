// Package plainhttp holds what AuthZEN and the forward check share: reading a request's credential,
// and turning an error into an HTTP status with one sentence.
package plainhttp

import (
	"context"
	"errors"
	"log/slog"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/signin"
)

// requestTime is the same as a GraphQL request gets.
const requestTime = 30 * time.Second

// Credential returns the request's bearer token and the account that it asks to act for. A repeated
// Authorization header gives no token, because a server behind the same proxy might read the other one.
func Credential(r *http.Request) signin.Presented {
	var token string
	if values := r.Header.Values("Authorization"); len(values) == 1 {
		token = request.Bearer(values[0])
	}
	return signin.PresentedIn(token, r.Header)
}

// AddressLimit counts one request against its IP address, and reports whether that is within its rate.
type AddressLimit func(context.Context) bool

// Charge counts a request that failed to authenticate. It returns the refusal, or a rate limit error
// once the IP address is over its rate.
func (allow AddressLimit) Charge(ctx context.Context, refusal error) error {
	if allow(ctx) {
		return refusal
	}
	return &fault.Error{
		Code: fault.RateLimited, RetryAfter: time.Second,
		Message: "This IP address is over its rate limit, and the request has no valid service key.",
	}
}

// Serve runs handle under a time limit, and writes the error that it returns. No response may be cached.
func Serve(w http.ResponseWriter, r *http.Request, log *slog.Logger, handle func(context.Context) error) {
	ctx, cancel := context.WithTimeout(r.Context(), requestTime)
	defer cancel()
	w.Header().Set("Cache-Control", "no-store")
	err := handle(ctx)
	if refusal := fault.As(err); refusal != nil {
		refuse(w, r, refusal)
		return
	}
	if err == nil {
		return
	}
	if !errors.Is(ctx.Err(), context.Canceled) { // A client that has disconnected is not worth an error in the log.
		log.ErrorContext(ctx, "a request failed", "route", r.Pattern, "error", err)
	}
	if postgres.Unreachable(err) {
		http.Error(w, "The server cannot reach its database just now. Try again shortly.",
			http.StatusServiceUnavailable)
		return
	}
	http.Error(w, "Something went wrong on the server. Give support the ID "+request.From(ctx).ID+".",
		http.StatusInternalServerError)
}

func refuse(w http.ResponseWriter, r *http.Request, refusal *fault.Error) {
	status := http.StatusForbidden
	switch refusal.Code {
	case fault.BadInput:
		status = http.StatusBadRequest
	case fault.Unauthenticated:
		status = http.StatusUnauthorized
		challenge := `Bearer realm="Orgdeck"`
		if r.Header.Get("Authorization") != "" {
			challenge += `, error="invalid_token"`
		}
		w.Header().Set("WWW-Authenticate", challenge)
	case fault.RateLimited:
		status = http.StatusTooManyRequests
		w.Header().Set("Retry-After", strconv.Itoa(int(math.Ceil(refusal.RetryAfter.Seconds()))))
	}
	http.Error(w, refusal.Message, status)
}
