package endpoint

import (
	"io"
	"net/http"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// maxDiscarded is how much of a request that is too large is read and thrown away.
const maxDiscarded = 32 << 20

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
			discardRest(w, r)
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

// discardRest flushes the response and then lets the client finish sending, up to a size and time
// limit. Many clients read nothing until they have sent the whole body, and would otherwise see
// only a broken connection.
func discardRest(w http.ResponseWriter, r *http.Request) {
	control := http.NewResponseController(w)
	_ = control.Flush()
	_ = control.SetReadDeadline(time.Now().Add(clientTimeout))
	_, _ = io.CopyN(io.Discard, r.Body, maxDiscarded)
}
