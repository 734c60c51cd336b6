package graph

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// presentError shows a fault.Error with its code and field, and hides the text of every other error.
func (s *Services) presentError(ctx context.Context, err error) *gqlerror.Error {
	shown := &gqlerror.Error{Path: graphql.GetPath(ctx)}
	if field := graphql.GetFieldContext(ctx); field != nil && field.Field.Field != nil && field.Field.Position != nil {
		shown.Locations = []gqlerror.Location{{Line: field.Field.Position.Line, Column: field.Field.Position.Column}}
	}
	refusal := fault.As(err)
	if refusal == nil {
		refusal = badArgument(ctx, err)
	}
	if refusal == nil {
		return s.mask(ctx, err, shown)
	}
	shown.Message, shown.Extensions = refusal.Message, map[string]any{"code": string(refusal.Code)}
	if refusal.Field != "" {
		shown.Extensions["field"] = refusal.Field
	}
	if refusal.Code == fault.RateLimited {
		shown.Extensions["retryAfter"] = int(math.Ceil(refusal.RetryAfter.Seconds()))
	}
	if refusal.Code == fault.Internal {
		shown.Extensions["requestId"] = request.From(ctx).ID
	}
	return shown
}

// badArgument explains an error from reading a field's arguments, and returns nil for any other.
func badArgument(ctx context.Context, err error) *fault.Error {
	field := graphql.GetFieldContext(ctx)
	located, ok := errors.AsType[*gqlerror.Error](err)
	if !ok || field == nil || field.Args != nil || len(located.Path) <= len(field.Path()) {
		return nil
	}
	name, _ := located.Path[len(field.Path())].(ast.PathName)
	return &fault.Error{
		Code: fault.BadInput, Field: string(name),
		Message: fmt.Sprintf("`%s` is malformed: %.200s.", name, located.Message),
	}
}

func (s *Services) mask(ctx context.Context, err error, shown *gqlerror.Error) *gqlerror.Error {
	id := request.From(ctx).ID
	shown.Message = "Something went wrong on the server. Give support the request's ID."
	if postgres.Unreachable(err) {
		shown.Message = "The server cannot reach its database just now. Try again shortly."
	}
	shown.Extensions = map[string]any{"code": string(fault.Internal), "requestId": id}
	if !errors.Is(ctx.Err(), context.Canceled) { // A client that has disconnected is not worth an error in the log.
		s.Log.ErrorContext(ctx, "a field failed", "path", shown.Path.String(), "error", err)
	}
	return shown
}

func recovered(_ context.Context, cause any) error {
	return fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
}
