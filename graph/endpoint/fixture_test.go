package endpoint_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/99designs/gqlgen/graphql"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/graph/endpoint"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// toySchema has fields that hang, panic and flood the client, which Orgdeck's own fields cannot be
// made to do.
var toySchema = gqlparser.MustLoadSchema(&ast.Source{Input: `
	type Query {
		bearer: String
		echo(text: String, texts: [String!], role: Role, count: Int! = 1, card: Card): String
		hang: String
		slowStatement: String
		panic: String
	}
	type Mutation { signIn(password: String!): String }
	type Subscription { quiet: String, flood: String, once: String }
	enum Role { OWNER }
	input Card { name: String, role: Role }`})

type toy struct {
	graphql.ExecutableSchema
	started, streaming atomic.Int32
}

type statementTimeoutError struct{}

func (statementTimeoutError) Error() string    { return "canceling statement" }
func (statementTimeoutError) SQLState() string { return "57014" }

func (*toy) Schema() *ast.Schema { return toySchema }

func (s *toy) Exec(ctx context.Context) graphql.ResponseHandler {
	s.started.Add(1)
	op := graphql.GetOperationContext(ctx)
	field := graphql.CollectFields(op, op.Operation.SelectionSet, nil)[0]
	if op.Operation.Operation == ast.Subscription {
		s.streaming.Add(1)
		context.AfterFunc(ctx, func() { s.streaming.Add(-1) })
	}
	sent := false
	return func(ctx context.Context) *graphql.Response {
		value := field.ArgumentMap(op.Variables)["text"]
		switch field.Name {
		case "bearer":
			value = endpoint.Bearer(ctx)
		case "hang":
			<-ctx.Done()
			graphql.AddError(ctx, ctx.Err())
		case "slowStatement":
			graphql.AddError(ctx, fmt.Errorf("listing: %w", statementTimeoutError{}))
		case "panic":
			panic("a secret")
		case "quiet":
			<-ctx.Done()
			return nil
		case "flood":
			value = strings.Repeat("x", 10_000)
		case "once":
			if sent {
				return nil
			}
			sent = true
		}
		if field.IsDeferred() {
			value = "deferred"
		}
		data, _ := json.Marshal(map[string]any{field.Alias: value})
		return &graphql.Response{Data: data}
	}
}

// site is an endpoint behind a real HTTP server. It uses in-memory pipes so that it can run under
// synctest.
type site struct {
	t *testing.T
	*toy
	handler *endpoint.Handler
	client  *http.Client
}

const siteURL = "http://orgdeck.test/graphql"

type pipes struct {
	net.Listener
	conns chan net.Conn
}

func (p pipes) Close() error { close(p.conns); return nil }

func (p pipes) Accept() (net.Conn, error) {
	if conn, ok := <-p.conns; ok {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p pipes) dial(context.Context, string, string) (net.Conn, error) {
	client, server := net.Pipe()
	p.conns <- server
	return client, nil
}

func newSite(t *testing.T, config endpoint.Config) *site {
	t.Helper()
	config.Log = slog.New(slog.DiscardHandler)
	config.Recover = func(context.Context, any) error {
		return &gqlerror.Error{Message: "Our fault.", Extensions: map[string]any{"code": "INTERNAL"}}
	}
	listener := pipes{conns: make(chan net.Conn)}
	s := &site{t: t, toy: &toy{}, client: &http.Client{Transport: &http.Transport{DialContext: listener.dial}}}
	s.handler = endpoint.New(s.toy, config)
	server := &http.Server{Handler: request.Middleware(nil, s.handler)}
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _ = server.Close() })
	return s
}

type problem struct {
	Message    string
	Extensions struct{ Code, Limit, Field string }
}

type answer struct {
	status int
	header http.Header
	body   io.Reader
	text   string
	Data   map[string]any
	Errors []problem
}

// open sends a request; headers are pairs of name and value.
func (s *site) open(method, rawQuery, body string, headers ...string) answer {
	s.t.Helper()
	r, err := http.NewRequestWithContext(s.t.Context(), method, siteURL+"?"+rawQuery, strings.NewReader(body))
	require.NoError(s.t, err)
	r.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	response, err := s.client.Do(r)
	require.NoError(s.t, err)
	s.t.Cleanup(func() { _ = response.Body.Close() })
	return answer{status: response.StatusCode, header: response.Header, body: response.Body}
}

func (s *site) do(method, rawQuery, body string, headers ...string) answer {
	s.t.Helper()
	got := s.open(method, rawQuery, body, headers...)
	text, err := io.ReadAll(got.body)
	require.NoError(s.t, err)
	got.text = string(text)
	_ = json.Unmarshal(text, &got)
	return got
}

func (s *site) post(body string, headers ...string) answer {
	s.t.Helper()
	return s.do(http.MethodPost, "", body, headers...)
}

// ask returns a request's body. Its variables are JSON text.
func ask(query string, variables ...string) string {
	quoted, _ := json.Marshal(query)
	return fmt.Sprintf(`{"query":%s,"variables":{%s}}`, quoted, strings.Join(variables, ","))
}
