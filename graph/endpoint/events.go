package endpoint

import (
	"bytes"
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

const (
	// heartbeat is the interval between pings, which keep proxies from closing an idle stream and
	// detect clients that have gone away.
	heartbeat = 20 * time.Second
	// clientTimeout is how long a client may take to read a message, answer a ping or send
	// connection_init.
	clientTimeout = 10 * time.Second
)

// serveEvents runs an operation as server-sent events, in graphql-sse's "distinct connections" mode.
func (h *Handler) serveEvents(ctx context.Context, out reply, op *operation) {
	closed := h.openStream(ctx, out)
	if closed == nil {
		return
	}
	defer closed()

	var beating sync.WaitGroup
	defer beating.Wait() // Nothing may write once the handler has returned.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(h.stopping, cancel)()

	events := newEventStream(out.w)
	cancelOnError := func(err error) {
		if err != nil {
			cancel()
		}
	}
	ping := func() { cancelOnError(events.write([]byte(":\n\n"))) }
	beating.Go(func() { everyHeartbeat(ctx, ping) })

	errs := h.stream(ctx, op, ping, func(response *graphql.Response) { cancelOnError(events.next(response)) })
	// A canceled stream gets no `complete` event, which makes the client reconnect.
	if ctx.Err() == nil {
		events.end(errs)
	}
}

func everyHeartbeat(ctx context.Context, beat func()) {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			beat()
		case <-ctx.Done():
			return
		}
	}
}

type eventStream struct {
	mu sync.Mutex
	w  http.ResponseWriter
}

func newEventStream(w http.ResponseWriter) *eventStream {
	w.Header().Set("Content-Type", "text/event-stream; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Accel-Buffering", "no") // Otherwise nginx buffers the events.
	return &eventStream{w: w}
}

func (s *eventStream) next(response *graphql.Response) error {
	event := bytes.NewBufferString("event: next\ndata: ")
	encodeResponse(event, response)
	event.WriteString("\n\n")
	return s.write(event.Bytes())
}

func (s *eventStream) end(errs gqlerror.List) {
	if errs != nil && s.next(&graphql.Response{Errors: errs}) != nil {
		return
	}
	_ = s.write([]byte("event: complete\ndata:\n\n"))
}

func (s *eventStream) write(event []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	control := http.NewResponseController(s.w)
	_ = control.SetWriteDeadline(time.Now().Add(clientTimeout))
	defer func() { _ = control.SetWriteDeadline(time.Time{}) }()
	if _, err := s.w.Write(event); err != nil {
		return err
	}
	return control.Flush()
}
