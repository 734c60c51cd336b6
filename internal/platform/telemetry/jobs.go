package telemetry

import (
	"context"
	"errors"
	"log/slog"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"
)

// Jobs returns the middleware that observes each attempt at a job.
func (t *Telemetry) Jobs() []rivertype.Middleware {
	return []rivertype.Middleware{river.WorkerMiddlewareFunc(t.observeJob)}
}

func (t *Telemetry) observeJob(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
	ctx, span := t.tracer.Start(ctx, "job "+job.Kind, trace.WithSpanKind(trace.SpanKindConsumer),
		trace.WithAttributes(attribute.Int("orgdeck.job.attempt", job.Attempt)))
	defer span.End()

	outcome, err := "succeeded", work(ctx)
	if err != nil {
		outcome = "failed"
		span.SetStatus(codes.Error, "")
		t.log.WarnContext(ctx, "a job failed", "kind", job.Kind, "attempt", job.Attempt, "error", err)
	}
	if t.metrics != nil {
		t.metrics.jobs.WithLabelValues(job.Kind, outcome).Inc()
	}
	return err
}

// QueueLog returns the logger for River, which shows only warnings and errors.
func (t *Telemetry) QueueLog() *slog.Logger { return slog.New(warningsAndErrors{t.log.Handler()}) }

type warningsAndErrors struct{ slog.Handler }

func (h warningsAndErrors) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

// Handle drops the errors of a cancelled context: River cancels its own maintenance when it
// stops, and would report that as a failure.
func (h warningsAndErrors) Handle(ctx context.Context, record slog.Record) error {
	if record.Level >= slog.LevelError && errors.Is(ctx.Err(), context.Canceled) {
		return nil
	}
	return h.Handler.Handle(ctx, record)
}
