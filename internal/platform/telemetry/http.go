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

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/orgdeck/orgdeck/internal/platform/request"
)

var methods = []string{
	http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete, http.MethodOptions,
}

// Requests observes each request that mux serves, under the pattern that it matched.
func (t *Telemetry) Requests(mux *http.ServeMux) http.Handler {
	if t.off() && !t.log.Enabled(context.Background(), slog.LevelDebug) {
		return mux
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		method := "_OTHER"
		if slices.Contains(methods, r.Method) {
			method = r.Method
		}
		ctx := propagation.TraceContext{}.Extract(r.Context(), propagation.HeaderCarrier(r.Header))
		ctx, span := t.tracer.Start(ctx, method, trace.WithSpanKind(trace.SpanKindServer))
		defer span.End()

		answer, began := &statusWriter{ResponseWriter: w}, time.Now()
		r = r.WithContext(ctx)
		mux.ServeHTTP(answer, r)
		took, status := time.Since(began), cmp.Or(answer.status, http.StatusOK)
		route := r.Pattern[strings.IndexByte(r.Pattern, ' ')+1:] // without its method

		from := request.From(ctx)
		t.log.DebugContext(ctx, "served a request", "method", method, "route", route, "status", status, "duration", took, "client", from.IP)
		if t.metrics != nil {
			t.metrics.requests.WithLabelValues(method, route, strconv.Itoa(status)).Observe(took.Seconds())
		}
		if span.IsRecording() {
			span.SetName(strings.TrimSpace(method + " " + route))
			span.SetAttributes(attribute.String("http.request.method", method), attribute.String("http.route", route),
				attribute.Int("http.response.status_code", status), attribute.String("orgdeck.request_id", from.ID))
			if status >= http.StatusInternalServerError {
				span.SetStatus(codes.Error, "")
			}
		}
	})
}

type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	w.status = cmp.Or(w.status, status)
	w.ResponseWriter.WriteHeader(status)
}

// Unwrap lets streams flush, and WebSockets take the connection over.
func (w *statusWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
