package apitest

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Transport is a way to run a subscription.
type Transport string

// The transports.
const (
	WebSocket   Transport = "WebSocket"
	EventStream Transport = "EventStream"
)

// Stream is an operation's results as they arrive.
type Stream struct {
	t       testing.TB
	results chan *Result
	// completed is set before results is closed, if the server said that the stream is over.
	completed bool
}

// Subscribe starts an operation of any kind. When it returns, a subscription is listening.
func (p *Person) Subscribe(over Transport, query string, variables V) *Stream {
	p.W.T.Helper()
	s := &Stream{t: p.W.T, results: make(chan *Result, 1000)}
	if over == WebSocket {
		s.overSocket(p.Socket(), V{"query": query, "variables": variables})
	} else {
		s.overEvents(p, V{"query": query, "variables": variables})
	}
	return s
}

// Socket opens a WebSocket, and sends the person's token in connection_init.
func (p *Person) Socket() *websocket.Conn {
	t := p.W.T
	t.Helper()
	//nolint:bodyclose // The socket owns the response body.
	conn, _, err := websocket.Dial(t.Context(), p.W.URL+"/graphql", &websocket.DialOptions{
		Subprotocols: []string{"graphql-transport-ws"}, HTTPHeader: http.Header{"X-Forwarded-For": {p.IP}},
	})
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.CloseNow() })
	conn.SetReadLimit(-1)

	var ack struct{ Type string }
	payload := V{"Authorization": "Bearer " + p.Token(), access.ActingHeader: p.actFor}
	require.NoError(t, wsjson.Write(t.Context(), conn, V{"type": "connection_init", "payload": payload}))
	require.NoError(t, wsjson.Read(t.Context(), conn, &ack))
	require.Equal(t, "connection_ack", ack.Type)
	return conn
}

func (s *Stream) overSocket(conn *websocket.Conn, payload V) {
	s.t.Helper()
	ctx := s.t.Context()
	require.NoError(s.t, wsjson.Write(ctx, conn, V{"type": "subscribe", "id": "1", "payload": payload}))
	require.NoError(s.t, wsjson.Write(ctx, conn, V{"type": "ping"}))

	starting, listening := context.WithCancel(ctx)
	go func() {
		defer listening()
		defer close(s.results)
		for !s.completed {
			var message struct {
				Type    string
				Payload json.RawMessage
			}
			if wsjson.Read(ctx, conn, &message) != nil {
				return
			}
			switch message.Type {
			case "pong":
				listening()
			case "next":
				s.add(string(message.Payload))
			case "error":
				s.add(`{"errors":` + string(message.Payload) + "}")
				s.completed = true
			case "complete":
				s.completed = true
			}
		}
	}()
	<-starting.Done()
}

func (s *Stream) overEvents(p *Person, payload V) {
	s.t.Helper()
	body, err := json.Marshal(payload)
	require.NoError(s.t, err)
	request, err := http.NewRequestWithContext(s.t.Context(),
		http.MethodPost, p.W.URL+"/graphql", bytes.NewReader(body))
	require.NoError(s.t, err)
	request.Header = http.Header{
		"Content-Type": {"application/json"}, "Accept": {"text/event-stream"},
		"X-Forwarded-For": {p.IP}, "Authorization": {"Bearer " + p.Token()},
	}
	if p.actFor != nil {
		request.Header.Set(access.ActingHeader, *p.actFor)
	}
	response, err := p.W.client.Transport.RoundTrip(request) //nolint:bodyclose // The goroutine closes it.
	require.NoError(s.t, err)
	require.Equal(s.t, http.StatusOK, response.StatusCode)

	go func(events io.ReadCloser) {
		defer events.Close()
		defer close(s.results)
		for lines := bufio.NewScanner(events); lines.Scan() && !s.completed; {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
				s.add(data)
			}
			s.completed = lines.Text() == "event: complete"
		}
	}(response.Body)
}

func (s *Stream) add(response string) {
	result := &Result{t: s.t}
	if err := json.Unmarshal([]byte(response), result); err != nil {
		result.Errors = []Error{{Message: err.Error()}}
	}
	s.results <- result
}

func (s *Stream) wait() *Result {
	s.t.Helper()
	select {
	case result := <-s.results:
		return result
	case <-time.After(Patience):
		s.t.Fatal("nothing came on the stream")
		return nil
	}
}

// Next waits for the next result.
func (s *Stream) Next() *Result {
	s.t.Helper()
	result := s.wait()
	require.NotNil(s.t, result, "the stream has ended")
	return result
}

// Completes requires that the server ends the stream, with nothing more on it.
func (s *Stream) Completes() {
	s.t.Helper()
	require.Nil(s.t, s.wait())
	require.True(s.t, s.completed, "the stream broke off")
}

// EndsWith requires that the stream's next result is an error with this code, and that the stream
// then completes.
func (s *Stream) EndsWith(code fault.Code) Error {
	s.t.Helper()
	refusal := s.Next().Fails(code)
	s.Completes()
	return refusal
}

// BreaksOff requires that the connection ends without completing the stream, so that a client would connect again.
func (s *Stream) BreaksOff() {
	s.t.Helper()
	require.Nil(s.t, s.wait())
	require.False(s.t, s.completed)
}
