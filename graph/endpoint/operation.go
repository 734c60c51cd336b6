package endpoint

import (
	"context"
	"errors"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/graph/limits"
)

// operation is one query, mutation or subscription, whichever transport it arrived on.
type operation struct {
	bearer   string
	document *document
	*graphql.OperationContext
}

type operationKey struct{}

// Bearer returns the token that came with the operation: in the Authorization header,
// or in a WebSocket's connection_init. It is empty if there was none.
func Bearer(ctx context.Context) string {
	if op, ok := ctx.Value(operationKey{}).(*operation); ok {
		return op.bearer
	}
	return ""
}

// preparedDocument implements gqlgen's query cache by returning the document that prepare has
// already validated. It never misses, so gqlgen does not parse anything itself.
type preparedDocument struct{}

func (preparedDocument) Get(ctx context.Context, _ string) (*ast.QueryDocument, bool) {
	return ctx.Value(operationKey{}).(*operation).document.QueryDocument, true
}

func (preparedDocument) Add(context.Context, string, *ast.QueryDocument) {}

// prepare runs every check on a request. The operation must run in the context that it returns.
func (h *Handler) prepare(
	ctx context.Context, bearer string, params *graphql.RawParams,
) (context.Context, *operation, gqlerror.List) {
	doc, errs := h.documents.find(params)
	if errs != nil {
		return ctx, nil, errs
	}
	if params.OperationName == "" && len(doc.Operations) > 1 {
		return ctx, nil, gqlerror.List{invalid("The query has several operations. Choose one with operationName.")}
	}
	params.Query = doc.text

	op := &operation{bearer: bearer, document: doc}
	ctx = context.WithValue(graphql.StartOperationTrace(ctx), operationKey{}, op)
	if op.OperationContext, errs = h.exec.CreateOperationContext(ctx, params); errs != nil {
		return ctx, nil, shorten(errs)
	}
	op.DisableIntrospection = false
	if refusal := op.check(h.documents.schema); refusal != nil {
		return ctx, nil, gqlerror.List{refusal}
	}
	return ctx, op, nil
}

// check runs the checks that depend on the variables.
func (op *operation) check(schema *ast.Schema) *gqlerror.Error {
	if refusal := op.document.checkVariables(schema, op.Operation, op.Variables); refusal != nil {
		return refusal
	}
	// gqlparser's validator wrongly accepts a subscription that selects one field under two
	// aliases.
	if op.streams() && len(graphql.CollectFields(op.OperationContext, op.Operation.SelectionSet, nil)) != 1 {
		return invalid("A subscription must select exactly one top level field.")
	}
	if op.document.alwaysWithinLimits {
		return nil
	}
	return limits.Weigh(op.Operation, op.Variables).Check()
}

func (op *operation) streams() bool { return op.Operation.Operation == ast.Subscription }

// answer runs a query or a mutation.
func (h *Handler) answer(ctx context.Context, op *operation) (response *graphql.Response) {
	ctx, cancel := context.WithTimeout(ctx, time.Duration(limits.RequestTime.Max)*time.Second)
	defer cancel()
	defer func() {
		if cause := recover(); cause != nil {
			response = h.panicked(ctx, op, cause)
		}
	}()
	next, ctx := h.exec.DispatchOperation(ctx, op.OperationContext)
	if response = next(ctx); response == nil { // The request timed out, or the client has gone.
		response = &graphql.Response{Errors: gqlerror.List{limits.RequestTime.Exceeded()}}
	}
	return response
}

// stream runs an operation and passes each result to send. It calls started as soon as a
// subscription is listening and so cannot miss an event. It returns the errors that refused or
// ended the operation, or nil if the operation completed or ctx ended.
func (h *Handler) stream(
	ctx context.Context, op *operation, started func(), send func(*graphql.Response),
) (errs gqlerror.List) {
	defer func() {
		if cause := recover(); cause != nil {
			errs = h.panicked(ctx, op, cause).Errors
		}
	}()
	var next graphql.ResponseHandler
	inner := ctx
	if op.streams() {
		next, inner = h.exec.DispatchOperation(ctx, op.OperationContext)
		started()
	} else {
		started()
		next = graphql.OneShot(h.answer(ctx, op))
	}
	for {
		switch response := next(inner); {
		case response == nil, ctx.Err() != nil:
			return nil
		case len(response.Data) == 0:
			return response.Errors
		default:
			send(response)
		}
	}
}

// panicked builds the response for a panic outside any resolver. gqlgen recovers from panics inside
// one.
func (h *Handler) panicked(ctx context.Context, op *operation, cause any) *graphql.Response {
	ctx = graphql.WithOperationContext(ctx, op.OperationContext)
	return &graphql.Response{Errors: gqlerror.List{h.presentError(ctx, op.Recover(ctx, cause))}}
}

// presentError reports a timeout as the limit that was exceeded. It would otherwise be shown as an
// internal error.
func (h *Handler) presentError(ctx context.Context, err error) *gqlerror.Error {
	const queryCanceled = "57014"
	var database interface{ SQLState() string }
	canceled := errors.As(err, &database) && database.SQLState() == queryCanceled

	var limit limits.Limit
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded) && (canceled || errors.Is(err, context.DeadlineExceeded)):
		limit = limits.RequestTime
	case canceled && ctx.Err() == nil:
		limit = limits.StatementTime
	default:
		return h.config.PresentError(ctx, err)
	}
	refusal := limit.Exceeded()
	refusal.Path = graphql.GetPath(ctx)
	h.config.Log.WarnContext(ctx, "a request ran out of time", "limit", limit.Name)
	return refusal
}
