package endpoint

import (
	"bytes"
	"context"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/graph/limits"
)

// subscribe starts an operation of any kind, and reports whether the socket is still open.
func (s *socket) subscribe(ctx context.Context, m message) bool {
	s.mu.Lock()
	_, duplicate := s.operations[m.ID]
	full := len(s.operations) >= limits.SocketOperations.Max
	s.mu.Unlock()
	switch {
	case !s.initialised:
		return s.close(closeBeforeInit, "Send connection_init first.")
	case m.ID == "":
		return s.close(closeBadMessage, "A subscribe message needs an id.")
	case duplicate:
		return s.close(closeDuplicateID, "An operation with this id is under way.")
	case full:
		s.end(ctx, m.ID, gqlerror.List{limits.SocketOperations.Busy()})
	default:
		if errs := s.start(ctx, m); errs != nil {
			s.end(ctx, m.ID, errs)
		}
	}
	return true
}

// start runs an operation in its own goroutine, but does not return until a subscription is
// listening. The protocol has no acknowledgement for a subscription, so this lets a client treat
// the response to any later message as one.
func (s *socket) start(ctx context.Context, m message) gqlerror.List {
	ctx = s.handler.exempt(ctx, s.bearer, s.header)
	permit, refusal := s.handler.admit(ctx, s.bearer)
	if refusal != nil {
		return gqlerror.List{refusal}
	}
	handedOver := false
	defer func() {
		if !handedOver {
			permit.Release()
		}
	}()
	params := &graphql.RawParams{Headers: s.header}
	if refusal := decodeParams(m.Payload, params); refusal != nil {
		return gqlerror.List{refusal}
	}
	ctx, op, errs := s.handler.prepare(ctx, s.bearer, params)
	if errs != nil {
		return errs
	}

	id := m.ID
	ctx, cancel := context.WithCancel(ctx)
	s.mu.Lock()
	s.operations[id] = cancel
	s.mu.Unlock()
	handedOver = true
	starting, started := context.WithCancel(ctx)
	s.running.Go(func() {
		defer permit.Release()
		defer cancel()
		s.run(ctx, id, op, started)
	})
	<-starting.Done()
	return nil
}

func (s *socket) run(ctx context.Context, id string, op *operation, started func()) {
	errs := s.handler.stream(ctx, op, started, func(response *graphql.Response) {
		var payload bytes.Buffer
		encodeResponse(&payload, response)
		s.send(ctx, message{ID: id, Type: "next", Payload: payload.Bytes()})
	})
	s.mu.Lock()
	wanted := ctx.Err() == nil // Otherwise the client ended the operation, and may have reused its ID.
	if wanted {
		delete(s.operations, id)
	}
	s.mu.Unlock()
	if wanted {
		s.end(ctx, id, errs)
	}
}

// end sends an operation's last message.
func (s *socket) end(ctx context.Context, id string, errs gqlerror.List) {
	if errs != nil {
		s.send(ctx, message{ID: id, Type: "error", Payload: mustMarshal(errs)})
		return
	}
	s.send(ctx, message{ID: id, Type: "complete"})
}

// complete cancels an operation that the client has asked to end.
func (s *socket) complete(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if cancel := s.operations[id]; cancel != nil {
		cancel()
		delete(s.operations, id)
	}
}
