// Package endpoint serves a GraphQL schema over HTTP, WebSocket and server-sent events.
//
// gqlgen executes; the transports are this package's own. gqlgen's repeat a malformed body in
// their error, passwords included, wait for ever on a client that does not read, and leave no
// place to bound a query before it is validated. Here all three lead through [Handler.prepare].
package endpoint

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strings"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/99designs/gqlgen/graphql/executor"
	"github.com/rs/cors"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/graph/limits"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// Config is what the endpoint needs besides its schema.
type Config struct {
	// Extensions run around each operation, first outermost. One that answers with errors and
	// no data refuses the operation, or ends its stream with that error.
	Extensions []graphql.HandlerExtension
	// PresentError sees the errors of execution. A request that is refused earlier never reaches it.
	PresentError graphql.ErrorPresenterFunc
	Recover      graphql.RecoverFunc

	// CORSOrigins are the sites whose pages may call, besides PublicURL.
	CORSOrigins []string
	PublicURL   string

	// RateLimits turns on the limits per account and per address.
	RateLimits bool
	// AccountOf names whom a bearer's requests count against, or nobody. It must not ask the database.
	AccountOf func(bearer string) string

	Log *slog.Logger
}

// Handler is the GraphQL endpoint.
type Handler struct {
	config    Config
	exec      *executor.Executor
	documents documents
	clients   limits.Clients
	cors      *cors.Cors // nil when no other site may call

	stopping context.Context
	stop     context.CancelFunc
	stopMu   sync.Mutex // keeps a stream from being added once Shutdown waits
	streams  sync.WaitGroup
}

// New returns the endpoint for a schema.
func New(schema graphql.ExecutableSchema, config Config) *Handler {
	config.Log = cmp.Or(config.Log, slog.Default())
	if config.PresentError == nil {
		config.PresentError = graphql.DefaultErrorPresenter
	}
	h := &Handler{config: config, exec: executor.New(schema), documents: documents{schema: schema.Schema()}}
	h.stopping, h.stop = context.WithCancel(context.Background())

	h.exec.SetQueryCache(preparedDocument{})
	h.exec.SetErrorPresenter(h.presentError)
	if config.Recover != nil {
		h.exec.SetRecoverFunc(config.Recover)
	}
	for _, extension := range config.Extensions {
		h.exec.Use(extension)
	}
	if len(config.CORSOrigins) > 0 { // The library takes an empty list to mean every site.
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
	if h.cors != nil && r.Header.Get("Origin") != "" { // No answer may be cached, so none needs Vary.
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

// Shutdown ends every WebSocket and event stream in the way that makes clients reconnect, and
// waits for them until ctx ends. Call it before [http.Server.Shutdown], which ends neither.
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

// openStream admits a WebSocket or an event stream, or else answers the request and returns nil.
func (h *Handler) openStream(out reply) (closed func()) {
	var pass limits.Pass
	if h.config.RateLimits {
		var refusal *gqlerror.Error
		if pass, refusal = h.clients.OpenSocket(request.From(out.r.Context()).Client()); refusal != nil {
			out.refuse(http.StatusTooManyRequests, refusal)
			return nil
		}
	}
	h.stopMu.Lock()
	defer h.stopMu.Unlock()
	if h.stopping.Err() != nil {
		pass.Release()
		http.Error(out.w, shuttingDown, http.StatusServiceUnavailable)
		return nil
	}
	h.streams.Add(1)
	return func() {
		pass.Release()
		h.streams.Done()
	}
}

// admit counts an operation against its client, before any work is done on it.
func (h *Handler) admit(ctx context.Context, bearer string) (limits.Pass, *gqlerror.Error) {
	if !h.config.RateLimits {
		return limits.Pass{}, nil
	}
	var account string
	if bearer != "" && h.config.AccountOf != nil {
		account = h.config.AccountOf(bearer)
	}
	return h.clients.StartOperation(request.From(ctx).Client(), account)
}
