package telemetry

import (
	"context"
	"fmt"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Operations returns the extensions that observe queries and mutations. They must be installed first,
// so that they also see the operations that other extensions refuse.
func (t *Telemetry) Operations() []graphql.HandlerExtension {
	if t.off() {
		return nil
	}
	return []graphql.HandlerExtension{operations{t}}
}

type operations struct{ *Telemetry }

func (operations) ExtensionName() string                   { return "Telemetry" }
func (operations) Validate(graphql.ExecutableSchema) error { return nil }

func (o operations) InterceptOperation(ctx context.Context, next graphql.OperationHandler) graphql.ResponseHandler {
	op := graphql.GetOperationContext(ctx)
	if op.Operation.Operation == ast.Subscription {
		return next(ctx)
	}
	// The label is the first field, because the schema has only so many. Clients choose operation names freely.
	kind, field := string(op.Operation.Operation), ""
	if fields := graphql.CollectFields(op, op.Operation.SelectionSet, nil); len(fields) > 0 {
		field = fields[0].Name
	}
	began := time.Now()
	ctx, span := o.tracer.Start(ctx, kind+" "+field, trace.WithAttributes(
		attribute.String("graphql.operation.type", kind),
		attribute.String("graphql.operation.name", fmt.Sprintf("%.100s", op.Operation.Name))))
	respond := next(ctx)

	return func(ctx context.Context) *graphql.Response {
		defer span.End()
		response := respond(trace.ContextWithSpan(ctx, span))
		code := "OK"
		if response != nil && len(response.Errors) > 0 {
			code, _ = response.Errors[0].Extensions["code"].(string)
			span.SetAttributes(attribute.String("error.type", code))
		}
		if code == string(fault.Internal) {
			span.SetStatus(codes.Error, "")
		}
		if o.metrics != nil {
			o.metrics.operations.WithLabelValues(kind, field, code).Observe(time.Since(began).Seconds())
		}
		return response
	}
}
