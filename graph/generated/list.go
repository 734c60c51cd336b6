// Package generated holds what gqlgen makes of the schema. Only this file is written by hand, and
// graph/internal/rewrite has the generated code call it.
package generated

import (
	"context"

	"github.com/99designs/gqlgen/graphql"
)

// marshalList marshals a list's items in turn. An item that panics is null, with an error at its own
// path. Once the request has ended or timed out, so are all the remaining ones, with a single error.
func marshalList(ctx context.Context, length int, item func(context.Context, int) graphql.Marshaler) graphql.Array {
	list, ended := make(graphql.Array, length), false
	for i := range list {
		list[i] = graphql.Null
		if ended {
			continue
		}
		itemCtx := graphql.WithFieldContext(ctx, &graphql.FieldContext{Index: &i})
		if ctx.Err() != nil {
			ended = true
			graphql.AddError(itemCtx, ctx.Err())
			continue
		}
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					graphql.AddError(itemCtx, graphql.Recover(itemCtx, cause))
				}
			}()
			list[i] = item(itemCtx, i)
		}()
	}
	return list
}
