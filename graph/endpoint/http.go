package endpoint

import (
	"net/http"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// serveRequest answers a GET or a POST, following the GraphQL over HTTP specification.
func (h *Handler) serveRequest(w http.ResponseWriter, r *http.Request) {
	out := newReply(w, r)
	if !out.json && !out.events {
		out.refuse(http.StatusNotAcceptable,
			badRequest("Accept application/graphql-response+json, application/json or text/event-stream."))
		return
	}
	bearer := request.Bearer(r.Header.Get("Authorization"))
	ctx := h.exempt(r.Context(), bearer, r.Header)
	permit, refusal := h.admit(ctx, bearer)
	if refusal != nil {
		out.refuse(http.StatusTooManyRequests, refusal)
		return
	}
	defer permit.Release()

	params, status, refusal := readParams(r)
	if refusal != nil {
		out.refuse(status, refusal)
		if status == http.StatusRequestEntityTooLarge {
			request.DiscardRest(w, r)
		}
		return
	}
	ctx, op, errs := h.prepare(ctx, bearer, params)
	switch {
	case errs != nil && out.json:
		out.result(&graphql.Response{Errors: errs})
	case errs != nil:
		newEventStream(w).end(errs)
	case op.Operation.Operation == ast.Mutation && r.Method == http.MethodGet:
		w.Header().Set("Allow", http.MethodPost)
		out.refuse(http.StatusMethodNotAllowed, badRequest("Send a mutation with POST."))
	case op.streams() && !out.events:
		out.refuse(http.StatusNotAcceptable,
			badRequest("A subscription needs a WebSocket, or Accept: text/event-stream."))
	case op.streams() || !out.json:
		h.serveEvents(ctx, out, op)
	default:
		out.result(h.answer(ctx, op))
	}
}
