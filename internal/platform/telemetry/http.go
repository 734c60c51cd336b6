package telemetry

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/felixge/httpsnoop"
	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// Requests observes each request that mux serves, under the pattern that it matched.
func (t *Telemetry) Requests(mux *http.ServeMux) http.Handler {
	var handler http.Handler = mux
	if t.metrics != nil || t.log.Enabled(context.Background(), slog.LevelDebug) {
		handler = t.measureRequests(handler)
	}
	if t.traces != nil {
		handler = t.traceRequests(handler)
	}
	return handler
}

// traceRequests gives each request a span. redactingExporter decides which of its attributes are sent.
func (t *Telemetry) traceRequests(next http.Handler) http.Handler {
	annotate := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r)
		trace.SpanFromContext(r.Context()).SetAttributes(
			attribute.String("http.route", routeOf(r)),
			attribute.String("orgdeck.request_id", request.From(r.Context()).ID))
	})
	return otelhttp.NewHandler(annotate, "",
		otelhttp.WithTracerProvider(t.traces),
		otelhttp.WithPropagators(propagation.TraceContext{}),
		otelhttp.WithSpanNameFormatter(func(_ string, r *http.Request) string {
			return strings.TrimSpace(methodOf(r) + " " + routeOf(r))
		}))
}

// measureRequests adds each request to the histogram and to the debug log.
func (t *Telemetry) measureRequests(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		status := serveAndGetStatus(next, w, r)
		took, method, route := time.Since(began), methodOf(r), routeOf(r)

		t.log.DebugContext(r.Context(), "served a request",
			"method", method, "route", route, "status", status, "duration", took,
			"client", request.From(r.Context()).IP)
		if t.metrics != nil {
			t.metrics.requests.WithLabelValues(method, route, strconv.Itoa(status)).Observe(took.Seconds())
		}
	})
}

// serveAndGetStatus does not use httpsnoop.CaptureMetrics, which would report a WebSocket's 101 as 200.
func serveAndGetStatus(handler http.Handler, w http.ResponseWriter, r *http.Request) int {
	status := 0
	handler.ServeHTTP(httpsnoop.Wrap(w, httpsnoop.Hooks{
		WriteHeader: func(writeHeader httpsnoop.WriteHeaderFunc) httpsnoop.WriteHeaderFunc {
			return func(code int) {
				status = cmp.Or(status, code)
				writeHeader(code)
			}
		},
	}), r)
	return cmp.Or(status, http.StatusOK)
}

var knownMethods = []string{
	http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut,
	http.MethodPatch, http.MethodDelete, http.MethodOptions,
}

// methodOf puts all unknown methods under one name, because a client can send any word as its method.
func methodOf(r *http.Request) string {
	if slices.Contains(knownMethods, r.Method) {
		return r.Method
	}
	return "_OTHER"
}

// routeOf returns the matched pattern without its method. It is empty until the mux has seen the request.
func routeOf(r *http.Request) string { return r.Pattern[strings.IndexByte(r.Pattern, ' ')+1:] }
