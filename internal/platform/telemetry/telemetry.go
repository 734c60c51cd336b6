// Package telemetry shows operators what the server does, in logs, metrics and traces.
//
// It records only names that are defined in the code (routes, fields, error codes). It never records a URL,
// a variable or a statement, any of which may hold a secret. What is turned off is not
// installed, and so costs a request nothing.
package telemetry

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"strings"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"
)

// flushPatience keeps a collector that is down from holding up a shutdown.
const flushPatience = 3 * time.Second

// Telemetry hands out the hooks that observe requests, operations, statements and jobs.
type Telemetry struct {
	log     *slog.Logger
	metrics *metrics                 // nil when off
	traces  *sdktrace.TracerProvider // nil when off
	tracer  trace.Tracer
}

// New exports traces if OpenTelemetry's standard variables ask for it.
func New(ctx context.Context, log *slog.Logger, withMetrics bool) (*Telemetry, error) {
	t := &Telemetry{log: log, tracer: noop.Tracer{}}
	if withMetrics {
		t.metrics = newMetrics()
	}
	if wanted, err := tracesWanted(); !wanted {
		return t, err
	}
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { log.Warn("could not export traces", "error", err) }))
	service, err := resource.New(ctx,
		resource.WithAttributes(attribute.String("service.name", "orgdeck")), resource.WithFromEnv())
	if err != nil {
		return nil, fmt.Errorf("OTEL_RESOURCE_ATTRIBUTES is malformed; write it as key=value,key=value: %w", err)
	}
	exporter, err := otlptracehttp.New(ctx)
	if err != nil {
		return nil, err
	}
	t.traces = sdktrace.NewTracerProvider(
		sdktrace.WithBatcher(redactingExporter{exporter}), sdktrace.WithResource(service))
	t.tracer = t.traces.Tracer("github.com/orgdeck/orgdeck")
	return t, nil
}

func tracesWanted() (bool, error) {
	read := func(name string) string { return strings.ToLower(strings.TrimSpace(os.Getenv(name))) }
	either := func(suffix string) string {
		return cmp.Or(read("OTEL_EXPORTER_OTLP_TRACES_"+suffix), read("OTEL_EXPORTER_OTLP_"+suffix))
	}
	switch exporter, protocol := read("OTEL_TRACES_EXPORTER"), either("PROTOCOL"); {
	case read("OTEL_SDK_DISABLED") == "true", exporter == "none", exporter == "" && either("ENDPOINT") == "":
		return false, nil
	case exporter != "" && exporter != "otlp":
		return false, fmt.Errorf("OTEL_TRACES_EXPORTER is %q; choose from otlp, none", exporter)
	case protocol != "" && protocol != "http/protobuf":
		return false, fmt.Errorf(
			"OTEL_EXPORTER_OTLP_PROTOCOL is %q; use http/protobuf, which collectors serve on port 4318", protocol)
	}
	return true, nil
}

// Close sends the spans that are still waiting.
func (t *Telemetry) Close() {
	if t.traces == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), flushPatience)
	defer cancel()
	if err := t.traces.Shutdown(ctx); err != nil {
		otel.Handle(err)
	}
}

func (t *Telemetry) off() bool { return t.metrics == nil && t.traces == nil }
