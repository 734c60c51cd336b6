package telemetry

import (
	"context"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"
)

var verbs = []string{"SELECT", "INSERT", "UPDATE", "DELETE", "WITH", "BEGIN", "COMMIT", "ROLLBACK"}

// Statements returns a tracer that gives each SQL statement a span, or nil if tracing is off. bun writes values
// into a statement, and errors quote them, so a span gets only the verb and the SQLSTATE.
func (t *Telemetry) Statements() pgx.QueryTracer {
	if t.traces == nil {
		return nil
	}
	return statements{t.tracer}
}

type statements struct{ tracer trace.Tracer }

func (s statements) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	return s.start(ctx, verbOf(data.SQL))
}

func (statements) TraceQueryEnd(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryEndData) {
	endStatement(ctx, data.Err)
}

func (s statements) TraceBatchStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceBatchStartData) context.Context {
	return s.start(ctx, "BATCH")
}

func (statements) TraceBatchQuery(context.Context, *pgx.Conn, pgx.TraceBatchQueryData) {}

func (statements) TraceBatchEnd(ctx context.Context, _ *pgx.Conn, data pgx.TraceBatchEndData) {
	endStatement(ctx, data.Err)
}

// start begins a span only inside an existing trace, which leaves out the polling of the queues.
func (s statements) start(ctx context.Context, verb string) context.Context {
	if trace.SpanFromContext(ctx).IsRecording() {
		ctx, _ = s.tracer.Start(ctx, verb, trace.WithSpanKind(trace.SpanKindClient),
			trace.WithAttributes(
				attribute.String("db.system.name", "postgresql"), attribute.String("db.operation.name", verb)))
	}
	return ctx
}

func endStatement(ctx context.Context, err error) {
	span := trace.SpanFromContext(ctx)
	if err != nil {
		span.SetStatus(codes.Error, "")
	}
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		span.SetAttributes(attribute.String("db.response.status_code", failure.Code))
	}
	span.End()
}

func verbOf(statement string) string {
	statement = strings.TrimSpace(statement)
	for _, verb := range verbs {
		if len(statement) >= len(verb) && strings.EqualFold(statement[:len(verb)], verb) {
			return verb
		}
	}
	return "SQL"
}
