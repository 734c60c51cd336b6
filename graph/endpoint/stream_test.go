package endpoint_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/graph/endpoint"
	"github.com/orgdeck/orgdeck/graph/limits"
)

type socket struct {
	t    *testing.T
	conn *websocket.Conn
}

type message struct {
	ID, Type string
	Payload  json.RawMessage
}

func (s *site) dial(header http.Header) (socket, int) {
	s.t.Helper()
	//nolint:bodyclose // The library closes it.
	conn, response, err := websocket.Dial(s.t.Context(), siteURL, &websocket.DialOptions{
		HTTPClient: s.client, HTTPHeader: header, Subprotocols: []string{"graphql-transport-ws"},
	})
	if err == nil {
		s.t.Cleanup(func() { _ = conn.CloseNow() })
	}
	return socket{s.t, conn}, response.StatusCode
}

func (s *site) connect(payload string) socket {
	s.t.Helper()
	ws, _ := s.dial(nil)
	ws.send(`{"type":"connection_init","payload":` + payload + `}`)
	require.Equal(s.t, "connection_ack", ws.receive().Type)
	return ws
}

func (s socket) send(text string) {
	s.t.Helper()
	require.NoError(s.t, s.conn.Write(s.t.Context(), websocket.MessageText, []byte(text)))
}

func subscribe(id, body string) string {
	return fmt.Sprintf(`{"type":"subscribe","id":%q,"payload":%s}`, id, body)
}

func (s socket) receive() (m message) {
	s.t.Helper()
	require.NoError(s.t, wsjson.Read(s.t.Context(), s.conn, &m))
	return m
}

func (s socket) refusal(body string) problem {
	s.t.Helper()
	s.send(subscribe("refused", body))
	m := s.receive()
	require.Equal(s.t, "error", m.Type)
	var problems []problem
	require.NoError(s.t, json.Unmarshal(m.Payload, &problems))
	return problems[0]
}

func (s socket) closeCode() websocket.StatusCode {
	s.t.Helper()
	_, _, err := s.conn.Read(s.t.Context())
	require.Error(s.t, err)
	return websocket.CloseStatus(err)
}

func (s *site) events(query string) answer {
	s.t.Helper()
	return s.open(http.MethodPost, "", ask(query), "Accept", "text/event-stream")
}

func TestSocketTakesTheTokenWhereverClientsPutIt(t *testing.T) {
	s := newSite(t, endpoint.Config{})
	for payload, want := range map[string]string{
		`{"Authorization":"Bearer abc"}`:             "abc",
		`{"authorization":"bearer abc"}`:             "abc",
		`{"headers":{"Authorization":"Bearer abc"}}`: "abc",
		`{"Authorization":"Basic abc"}`:              "",
		`null`:                                       "",
	} {
		ws := s.connect(payload)
		for range 2 { // An ID is free again once its operation is complete.
			ws.send(subscribe("1", ask("{ bearer }")))
			require.JSONEq(t, `{"data":{"bearer":"`+want+`"}}`, string(ws.receive().Payload))
			require.Equal(t, message{ID: "1", Type: "complete"}, ws.receive())
		}
	}
}

func TestSocketClosesOnABreachOfTheProtocol(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, endpoint.Config{})
		quiet := subscribe("1", ask("subscription { quiet }"))
		for text, code := range map[string]websocket.StatusCode{
			`{"type":`:                   4400,
			`{"type":"next"}`:            4400,
			`{"type":"subscribe"}`:       4400,
			quiet:                        4409,
			`{"type":"connection_init"}`: 4429,
		} {
			ws := s.connect("{}")
			ws.send(quiet)
			ws.send(text)
			require.Equal(t, code, ws.closeCode(), text)
		}
		early, _ := s.dial(nil)
		early.send(quiet)
		require.EqualValues(t, 4401, early.closeCode())
		silent, _ := s.dial(nil)
		require.EqualValues(t, 4408, silent.closeCode())

		synctest.Wait()
		require.Zero(t, s.streaming.Load())
	})
}

func TestSocketOutlivesARefusalAndAPanic(t *testing.T) {
	ws := newSite(t, endpoint.Config{}).connect("{}")
	require.Equal(t, "BAD_REQUEST", ws.refusal(`"hunter2"`).Extensions.Code)
	require.Equal(t, "GRAPHQL_PARSE_FAILED", ws.refusal(ask("{")).Extensions.Code)
	require.Equal(t, "INTERNAL", ws.refusal(ask("{ panic }")).Extensions.Code)
	ws.send(`{"type":"ping"}`)
	require.Equal(t, "pong", ws.receive().Type)
}

func TestSocketLimitsItsConcurrentOperations(t *testing.T) {
	ws := newSite(t, endpoint.Config{}).connect("{}")
	for id := range limits.SocketOperations.Max {
		ws.send(subscribe(strconv.Itoa(id), ask("subscription { quiet }")))
	}
	require.Equal(t, "socketOperations", ws.refusal(ask("{ bearer }")).Extensions.Limit)

	ws.send(`{"type":"complete","id":"7"}`)
	ws.send(subscribe("7", ask("{ bearer }")))
	require.Equal(t, "next", ws.receive().Type)
}

func TestSocketsAndStreamsAreLimitedPerIPAddress(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, endpoint.Config{RateLimits: true})
		ws := s.connect("{}")
		for range limits.Sockets.Max - 1 {
			require.Equal(t, http.StatusOK, s.events("subscription { quiet }").status)
		}
		refused := s.post(ask("subscription { quiet }"), "Accept", "text/event-stream")
		require.Equal(t, "sockets", refused.Errors[0].Extensions.Limit)
		_, status := s.dial(nil)
		require.Equal(t, http.StatusTooManyRequests, status)

		require.NoError(t, ws.conn.CloseNow())
		synctest.Wait()
		s.connect("{}")
	})
}

func TestClientThatStopsReadingIsDroppedAndDelaysNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, start := newSite(t, endpoint.Config{}), time.Now()
		s.connect("{}").send(subscribe("1", ask("subscription { flood }")))
		s.events("subscription { flood }")
		synctest.Wait()
		require.EqualValues(t, 2, s.streaming.Load())

		require.Equal(t, ":\n\nevent: next\ndata: {\"data\":{\"once\":null}}\n\nevent: complete\ndata:\n\n",
			s.post(ask("subscription { once }"), "Accept", "text/event-stream").text)
		require.Zero(t, time.Since(start))

		time.Sleep(11 * time.Second)
		require.Zero(t, s.streaming.Load())
	})
}

func TestQuietStreamsLastUntilShutdownAndThenInviteAReconnection(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, endpoint.Config{})
		ws, gone, events := s.connect("{}"), s.connect("{}"), s.events("subscription { quiet }")
		ws.send(subscribe("1", ask("subscription { quiet }")))
		gone.send(subscribe("1", ask("subscription { quiet }"))) // It never reads, and so answers no ping.
		code, text := make(chan websocket.StatusCode, 1), make(chan []byte, 1)
		go func() { code <- ws.closeCode() }()
		go func() {
			all, _ := io.ReadAll(events.body)
			text <- all
		}()

		time.Sleep(65 * time.Second)
		require.EqualValues(t, 2, s.streaming.Load())
		s.handler.Shutdown(t.Context())

		require.Equal(t, websocket.StatusGoingAway, <-code)
		require.Equal(t, ":\n\n:\n\n:\n\n:\n\n", string(<-text), "heartbeats, and no `complete`")
		_, status := s.dial(nil)
		require.Equal(t, http.StatusServiceUnavailable, status)
	})
}
