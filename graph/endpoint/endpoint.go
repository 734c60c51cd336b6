// Package endpoint serves a GraphQL schema over HTTP, WebSocket and server-sent events.
//
// gqlgen executes the operations, but this package has its own transports. gqlgen's transports echo
// a malformed body in their errors (passwords included), wait forever on a client that does not
// read, and have no hook for limiting a query before it is validated. All three transports here
// check a request with [Handler.prepare].
package endpoint

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/executor"
	"github.com/rs/cors"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/graph/limits"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// Config is what the endpoint needs besides its schema.
type Config struct {
	// Extensions run around each operation, and the first is the outermost. An extension that
	// responds with errors and no data refuses the operation, or ends its stream with those errors.
	Extensions []graphql.HandlerExtension
	// PresentError formats errors from execution. It is not called for a request that is refused
	// before execution starts.
	PresentError graphql.ErrorPresenterFunc
	Recover      graphql.RecoverFunc

	// CORSOrigins are the origins, besides that of PublicURL, that browsers may call the API from.
	CORSOrigins []string
	PublicURL   string

	// RateLimits turns on the limits per account and per IP address.
	RateLimits bool
	// Clock is the clock that rates are measured by. It defaults to time.Now.
	Clock func() time.Time
	// AccountOf returns the account that a bearer token's requests count against, or "" if there is
	// none. It runs before rate limiting, so it must not query the database.
	AccountOf func(bearer string) string
	// Exempt reports whether a request is free of those limits. Its operation runs in the returned context.
	Exempt func(ctx context.Context, bearer string, header http.Header) (context.Context, bool)

	Log *slog.Logger
}

// Handler is the GraphQL endpoint.
type Handler struct {
	config    Config
	exec      *executor.Executor
	documents documents
	clients   limits.Clients
	cors      *cors.Cors // nil when no other origin is allowed

	stopping context.Context
	stop     context.CancelFunc
	stopMu   sync.Mutex // prevents adding to streams once Shutdown has begun to wait
	streams  sync.WaitGroup
}

// New returns the endpoint for a schema.
func New(schema graphql.ExecutableSchema, config Config) *Handler {
	config.Log = cmp.Or(config.Log, slog.Default())
	if config.PresentError == nil {
		config.PresentError = graphql.DefaultErrorPresenter
	}
	h := &Handler{config: config, exec: executor.New(schema), documents: documents{schema: schema.Schema()}}
	h.clients.Clock = config.Clock
	h.stopping, h.stop = context.WithCancel(context.Background())

	h.exec.SetQueryCache(preparedDocument{})
	h.exec.SetErrorPresenter(h.presentError)
	if config.Recover != nil {
		h.exec.SetRecoverFunc(config.Recover)
	}
	for _, extension := range config.Extensions {
		h.exec.Use(extension)
	}
	if len(config.CORSOrigins) > 0 { // The library would treat an empty list as allowing every origin.
		h.cors = cors.New(cors.Options{
			AllowedOrigins: config.CORSOrigins,
			AllowedMethods: []string{http.MethodGet, http.MethodPost},
			AllowedHeaders: []string{"*"},
			ExposedHeaders: []string{"Retry-After", "X-Request-Id"},
			MaxAge:         7200,
		})
	}
	return h
}

func (h *Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// Responses are never cached, so one without an Origin does not need the library's Vary header.
	if h.cors != nil && r.Header.Get("Origin") != "" {
		h.cors.ServeHTTP(w, r, h.route)
		return
	}
	h.route(w, r)
}

func (h *Handler) route(w http.ResponseWriter, r *http.Request) {
	switch {
	case r.Method == http.MethodGet && strings.EqualFold(r.Header.Get("Upgrade"), "websocket"):
		h.serveSocket(w, r)
	case r.Method == http.MethodGet, r.Method == http.MethodPost:
		h.serveRequest(w, r)
	case r.Method == http.MethodOptions:
		w.Header().Set("Allow", "GET, POST, OPTIONS")
		w.WriteHeader(http.StatusNoContent)
	default:
		w.Header().Set("Allow", "GET, POST, OPTIONS")
		newReply(w, r).refuse(http.StatusMethodNotAllowed, badRequest("Send GraphQL requests with POST or GET."))
	}
}

// Shutdown ends every WebSocket and event stream in a way that makes clients reconnect, and waits
// for them until ctx ends. Call it before [http.Server.Shutdown], which does not end them.
func (h *Handler) Shutdown(ctx context.Context) {
	h.stopMu.Lock()
	h.stop()
	h.stopMu.Unlock()

	ended := make(chan struct{})
	go func() {
		h.streams.Wait()
		close(ended)
	}()
	select {
	case <-ended:
	case <-ctx.Done():
	}
}

// openStream registers a WebSocket or an event stream, and returns a function to call when it has
// closed. If the stream is refused, openStream writes the response and returns nil.
func (h *Handler) openStream(ctx context.Context, out reply) (closed func()) {
	var permit limits.Permit
	if from := request.From(ctx); h.config.RateLimits && !from.Unlimited {
		var refusal *gqlerror.Error
		if permit, refusal = h.clients.OpenSocket(from.Client()); refusal != nil {
			out.refuse(http.StatusTooManyRequests, refusal)
			return nil
		}
	}
	h.stopMu.Lock()
	defer h.stopMu.Unlock()
	if h.stopping.Err() != nil {
		permit.Release()
		http.Error(out.w, shuttingDown, http.StatusServiceUnavailable)
		return nil
	}
	h.streams.Add(1)
	return func() {
		permit.Release()
		h.streams.Done()
	}
}

// exempt returns the context for a request, which says whether it is free of the rate limits.
func (h *Handler) exempt(ctx context.Context, bearer string, header http.Header) context.Context {
	if !h.config.RateLimits || h.config.Exempt == nil {
		return ctx
	}
	ctx, exempt := h.config.Exempt(ctx, bearer, header)
	if !exempt {
		return ctx
	}
	from := request.From(ctx)
	from.Unlimited = true
	return request.With(ctx, from)
}

// AllowAddress counts a request that came to another route against its IP address, and reports whether it
// is within the rate limit.
func (h *Handler) AllowAddress(ctx context.Context) bool {
	permit, refusal := h.admit(ctx, "")
	permit.Release()
	return refusal == nil
}

// admit applies the client's rate limits to an operation, before any work is done on it.
func (h *Handler) admit(ctx context.Context, bearer string) (limits.Permit, *gqlerror.Error) {
	if !h.config.RateLimits || request.From(ctx).Unlimited {
		return limits.Permit{}, nil
	}
	var account string
	if bearer != "" && h.config.AccountOf != nil {
		account = h.config.AccountOf(bearer)
	}
	return h.clients.StartOperation(request.From(ctx).Client(), account)
}
