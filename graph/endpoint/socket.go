package endpoint

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"

	"github.com/orgdeck/orgdeck/graph/limits"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

const subprotocol = "graphql-transport-ws"

// These close codes are defined by the graphql-transport-ws protocol.
const (
	closeBadMessage  websocket.StatusCode = 4400
	closeBeforeInit  websocket.StatusCode = 4401
	closeSubprotocol websocket.StatusCode = 4406
	closeInitTimeout websocket.StatusCode = 4408
	closeDuplicateID websocket.StatusCode = 4409
	closeSecondInit  websocket.StatusCode = 4429
)

// maxIDLength limits the length of an operation's ID, because every message for the operation
// repeats it.
const maxIDLength = 256

type message struct {
	ID      string          `json:"id,omitempty"`
	Type    string          `json:"type"`
	Payload json.RawMessage `json:"payload,omitempty"`
}

// socket is one connection in the graphql-transport-ws protocol.
type socket struct {
	handler *Handler
	conn    *websocket.Conn
	header  http.Header

	// These fields need no lock, because only the goroutine that reads from conn uses them.
	bearer      string
	initialised bool
	initTimeout *time.Timer

	mu         sync.Mutex
	operations map[string]context.CancelFunc
	running    sync.WaitGroup
}

func (h *Handler) serveSocket(w http.ResponseWriter, r *http.Request) {
	out := newReply(w, r)
	if !h.allowsOrigin(r) {
		out.refuse(http.StatusForbidden, badRequest("Pages of this origin may not connect. Add it to CORS_ORIGINS."))
		return
	}
	bearer := request.Bearer(r.Header.Get("Authorization"))
	closed := h.openStream(h.exempt(r.Context(), bearer, r.Header), out)
	if closed == nil {
		return
	}
	defer closed()

	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{
		Subprotocols:       []string{subprotocol},
		InsecureSkipVerify: true, // This skips only the origin check, which was done above.
	})
	if err != nil {
		return // Accept has already written the response.
	}
	s := &socket{
		handler: h, conn: conn, header: r.Header.Clone(), bearer: bearer,
		operations: map[string]context.CancelFunc{},
	}
	if conn.Subprotocol() != subprotocol {
		s.close(closeSubprotocol, "Use the subprotocol "+subprotocol+".")
		return
	}
	s.serve(r.Context())
}

// allowsOrigin applies the CORS list to WebSockets, because browsers do not.
func (h *Handler) allowsOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	if origin == "" || strings.HasPrefix(h.config.PublicURL+"/", origin+"/") {
		return true
	}
	if site, err := url.Parse(origin); err == nil && strings.EqualFold(site.Host, r.Host) {
		return true
	}
	return h.cors != nil && h.cors.OriginAllowed(r)
}

func (s *socket) serve(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer s.running.Wait()
	defer cancel()
	defer s.drop()

	defer context.AfterFunc(s.handler.stopping, func() { s.close(websocket.StatusGoingAway, shuttingDown) })()
	s.initTimeout = time.AfterFunc(clientTimeout, func() { s.close(closeInitTimeout, "Send connection_init first.") })
	defer s.initTimeout.Stop()
	s.running.Go(func() { everyHeartbeat(ctx, func() { s.ping(ctx) }) })

	s.conn.SetReadLimit(-1) // readLimited enforces the size instead, so that the error can name the limit.
	for s.receive(ctx) {
	}
}

// receive handles the next message, and reports whether the socket is still open.
func (s *socket) receive(ctx context.Context) bool {
	_, reader, err := s.conn.Reader(ctx)
	if err != nil {
		return false
	}
	var text bytes.Buffer
	switch fits, err := readLimited(&text, reader); {
	case err != nil:
		return false
	case !fits:
		_, _ = io.CopyN(io.Discard, reader, request.MaxDiscarded) // Close would also drain it, but one byte at a time.
		return s.close(websocket.StatusMessageTooBig, limits.BodySize.Exceeded().Message)
	}
	var m message
	if json.Unmarshal(text.Bytes(), &m) != nil || len(m.ID) > maxIDLength {
		return s.close(closeBadMessage, "That is not a message of "+subprotocol+".")
	}
	switch m.Type {
	case "connection_init":
		return s.initialise(ctx, m)
	case "subscribe":
		return s.subscribe(ctx, m)
	case "complete":
		s.complete(m.ID)
	case "ping":
		s.send(ctx, message{Type: "pong"})
	case "pong":
	default:
		return s.close(closeBadMessage, "The message has no type that a client may send.")
	}
	return true
}

// initHeaders are the headers that connection_init may carry, since many clients cannot set any on a WebSocket.
type initHeaders struct {
	Authorization string
	Account       *string `json:"Orgdeck-Account"`
}

// initialise handles connection_init. It stores the bearer token without checking it: each
// operation authenticates separately, so none can outlive the token.
func (s *socket) initialise(ctx context.Context, m message) bool {
	if s.initialised {
		return s.close(closeSecondInit, "Send connection_init only once.")
	}
	var payload struct { // Keys match in any case, and clients differ in where they put them.
		initHeaders
		Headers initHeaders
	}
	if len(m.Payload) > 0 && json.Unmarshal(m.Payload, &payload) != nil {
		return s.close(closeBadMessage, `The payload must be an object such as {"Authorization": "Bearer …"}.`)
	}
	for _, given := range []initHeaders{payload.Headers, payload.initHeaders} {
		if given.Authorization != "" {
			s.bearer = request.Bearer(given.Authorization)
		}
		if given.Account != nil {
			s.header.Set(access.ActingHeader, *given.Account)
		}
	}
	s.initialised = true
	s.initTimeout.Stop()
	s.send(ctx, message{Type: "connection_ack"})
	return true
}

// send writes a message, and drops the connection if the client does not read it in time. It
// ignores the cancellation of ctx, because the library closes the whole connection when a write's
// context ends.
func (s *socket) send(ctx context.Context, m message) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), clientTimeout)
	defer cancel()
	if s.conn.Write(ctx, websocket.MessageText, mustMarshal(m)) != nil {
		s.drop()
	}
}

func (s *socket) ping(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, clientTimeout)
	defer cancel()
	if s.conn.Ping(ctx) != nil {
		s.drop()
	}
}

// close closes the connection with a reason. It always returns false, so that a message handler can
// return its result to mean "no longer open".
func (s *socket) close(code websocket.StatusCode, reason string) bool {
	_ = s.conn.Close(code, reason)
	return false
}

func (s *socket) drop() { _ = s.conn.CloseNow() }
