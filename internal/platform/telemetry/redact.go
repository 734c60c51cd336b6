package telemetry

import (
	"context"
	"slices"

	"go.opentelemetry.io/otel/attribute"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
)

// requestAttributes are the only attributes that a request's span may export. otelhttp also records the URL's path
// and query, the client's IP address and some headers, and has no option to leave them out. A path or a query can
// hold a secret. Listing what is allowed also keeps out whatever a later otelhttp adds.
var requestAttributes = []attribute.Key{
	"http.request.method", "http.route", "http.response.status_code", "orgdeck.request_id",
}

// redactingExporter removes all other attributes from requests' spans before they leave the process.
type redactingExporter struct{ sdktrace.SpanExporter }

func (e redactingExporter) ExportSpans(ctx context.Context, spans []sdktrace.ReadOnlySpan) error {
	redacted := slices.Clone(spans)
	for i, span := range spans {
		if span.SpanKind() == trace.SpanKindServer {
			redacted[i] = redactedSpan{span}
		}
	}
	return e.SpanExporter.ExportSpans(ctx, redacted)
}

type redactedSpan struct{ sdktrace.ReadOnlySpan }

func (s redactedSpan) Attributes() []attribute.KeyValue {
	return slices.DeleteFunc(slices.Clone(s.ReadOnlySpan.Attributes()), func(pair attribute.KeyValue) bool {
		return !slices.Contains(requestAttributes, pair.Key)
	})
}
