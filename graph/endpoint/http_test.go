package endpoint_test

import (
	"compress/gzip"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/graph/endpoint"
	"github.com/orgdeck/orgdeck/graph/limits"
)

const strictJSON = "application/graphql-response+json"

func TestMalformedRequestsAreExplainedButNeverRepeated(t *testing.T) {
	s := newSite(t, endpoint.Config{})
	for body, want := range map[string]string{
		`{"variables":{"password":"hunter2"`:         "one complete JSON object",
		`{"variables":{"password":hunter2}}`:         "not valid JSON, from byte 26",
		`{"query":"{bearer}"} hunter2`:               "one complete JSON object",
		`[{"query":"hunter2"}]`:                      "one complete JSON object",
		`{"query":"{bearer}","variables":"hunter2"}`: "wrong type of value in variables",
		"{\"query\":\"hunter2\xff\"}":                "not UTF-8",
		`{"variables":{"password":"hunter2"}}`:       "no query",
	} {
		for _, accept := range []string{"application/json", "text/event-stream"} {
			got := s.post(body, "Accept", accept)
			require.Equal(t, http.StatusBadRequest, got.status, body)
			require.Contains(t, got.Errors[0].Message, want, body)
			require.NotContains(t, got.text, "hunter2")
		}
	}
	require.Zero(t, s.started.Load())
}

func TestStatusFollowsTheMediaType(t *testing.T) {
	s := newSite(t, endpoint.Config{})
	for _, c := range []struct {
		query, accept, mediaType string
		status                   int
	}{
		{"{ bearer }", "", "application/json", 200},
		{"{ bearer }", "text/html, */*;q=0.8", "application/json", 200},
		{"{ bearer }", "application/json, text/event-stream", "application/json", 200},
		{"{ bearer }", "text/event-stream", "text/event-stream", 200},
		{"{ bearer }", "text/html, application/json;q=0", "application/json", 406},
		{"{ nothing }", "application/json, " + strictJSON + ";q=0.5", "application/json", 200},
		{"{ nothing }", strictJSON + ", application/json;q=0.9", strictJSON, 400},
		{"{ panic }", strictJSON, strictJSON, 500},
		{"subscription { once }", "application/json", "application/json", 406},
		{"subscription { once }", "application/json, text/event-stream", "text/event-stream", 200},
	} {
		got := s.post(ask(c.query), "Accept", c.accept)
		require.Equal(t, c.status, got.status, c)
		require.Equal(t, c.mediaType+"; charset=utf-8", got.header.Get("Content-Type"), c)
		require.NotContains(t, got.text, "secret")
	}
}

func TestGetRunsQueriesButNoMutation(t *testing.T) {
	s := newSite(t, endpoint.Config{})
	for _, accept := range []string{"application/json", "text/event-stream"} {
		got := s.do(http.MethodGet, "query="+url.QueryEscape(`mutation { signIn(password: "") }`), "", "Accept", accept)
		require.Equal(t, http.StatusMethodNotAllowed, got.status)
	}
	require.Zero(t, s.started.Load())

	params := url.Values{"query": {`query($t: String) { echo(text: $t) }`}, "variables": {`{"t":"é"}`}}
	got := s.do(http.MethodGet, params.Encode(), "")
	require.Equal(t, "é", got.Data["echo"])
	require.Equal(t, "no-store", got.header.Get("Cache-Control"))
}

func TestValuesMustBeOfTheirType(t *testing.T) {
	s := newSite(t, endpoint.Config{})
	const query = `query($t: String, $ts: [String!], $r: Role, $n: Int, $c: Card) {
		echo(text: $t, texts: $ts, role: $r, count: $n, card: $c) }`
	for body, want := range map[string]string{
		ask(query, `"r":"owner"`):               "Write it as OWNER",
		ask(query, `"c":{"role":"Owner"}`):      "Write it as OWNER",
		ask(query, `"t":5`):                     "number where a String",
		ask(query, `"n":"5"`):                   "string where an Int",
		ask(query, `"n":null`):                  "$n cannot be null",
		ask(query, `"t":"a\u0000"`):             "text contains a NUL",
		ask(query, `"ts":["a","\u0000"]`):       "texts contains a NUL",
		ask(query, `"ts":"\u0000"`):             "texts contains a NUL",
		ask(query, `"c":{"name":"\u0000"}`):     "card contains a NUL",
		ask(`{ echo(card: {name: "\u0000"}) }`): "card contains a NUL",
		ask(`query($t: String = "\u0000") { ...f } fragment f on Query { echo(text: $t) }`): "text contains a NUL",
		ask(`query($b: Boolean = true) { bearer @skip(if: $b) }`, `"b":null`):               "$b cannot be null",
		ask(`query A { bearer } query B { bearer }`):                                        "operationName",
		ask(`subscription { a: once b: once }`):                                             "exactly one",
	} {
		got := s.post(body)
		require.Len(t, got.Errors, 1, body)
		require.Contains(t, got.Errors[0].Message, want, body)
	}
	require.Zero(t, s.started.Load())
	require.Empty(t, s.post(ask(query, `"r":"OWNER","t":null,"n":5,"ts":"a","c":{"role":"OWNER"}`)).Errors)
}

func TestValidationErrorsAreFewAndShort(t *testing.T) {
	query := `{ echo(role: "` + strings.Repeat("é", 50_000) + `") ` + strings.Repeat("bearr ", 100) + "}"
	got := newSite(t, endpoint.Config{}).post(ask(query))
	require.Len(t, got.Errors, 10)
	require.Contains(t, got.Errors[1].Message, `Did you mean "bearer"?`)
	require.Less(t, len(got.text), 4000)
}

func TestDeferredFieldsComeAtOnce(t *testing.T) {
	const query = `{ ... @defer { ...f @defer } } fragment f on Query { echo(text: "now") }`
	got := newSite(t, endpoint.Config{}).post(ask(query))
	require.Equal(t, "now", got.Data["echo"])
}

func TestQueryIsPersistedOnlyOnRequest(t *testing.T) {
	s := newSite(t, endpoint.Config{})
	send := func(query string) answer {
		return s.post(fmt.Sprintf(`{"query":%q,"extensions":{"persistedQuery":{"version":1,"sha256Hash":"%x"}}}`,
			query, sha256.Sum256([]byte("{ bearer }"))))
	}
	require.Empty(t, s.post(ask("{ bearer }")).Errors)
	require.Equal(t, "PersistedQueryNotFound", send("").Errors[0].Message)
	require.Contains(t, send("{ echo }").Errors[0].Message, "not that of the query")
	require.Empty(t, send("{ bearer }").Errors)
	require.Contains(t, send("").Data, "bearer")
}

func TestOnlyLongResponsesAreCompressed(t *testing.T) {
	s := newSite(t, endpoint.Config{})
	text := strings.Repeat("long ", 1000)
	long := ask(`{ echo(text: "` + text + `") }`)

	require.Empty(t, s.post(ask("{ bearer }"), "Accept-Encoding", "gzip").header.Get("Content-Encoding"))
	require.Equal(t, text, s.post(long, "Accept-Encoding", "br, gzip;q=0").Data["echo"])

	got := s.post(long, "Accept-Encoding", "br, gzip")
	require.Equal(t, "gzip", got.header.Get("Content-Encoding"))
	reader, err := gzip.NewReader(strings.NewReader(got.text))
	require.NoError(t, err)
	plain, err := io.ReadAll(reader)
	require.NoError(t, err)
	require.JSONEq(t, `{"data":{"echo":"`+text+`"}}`, string(plain))
}

func TestOnlyListedOriginsMayCall(t *testing.T) {
	allowed := func(s *site, origin string) bool {
		preflight := s.do(http.MethodOptions, "", "", "Origin", origin,
			"Access-Control-Request-Method", "POST", "Access-Control-Request-Headers", "authorization,content-type")
		header := preflight.header.Get("Access-Control-Allow-Origin")
		require.Equal(t, header, s.post(ask("{ bearer }"), "Origin", origin).header.Get("Access-Control-Allow-Origin"))
		_, status := s.dial(http.Header{"Origin": {origin}})
		require.Equal(t, header != "", status == http.StatusSwitchingProtocols, "a WebSocket follows the same list")
		return header == origin
	}
	listed := newSite(t, endpoint.Config{CORSOrigins: []string{"https://app.example.com"}})
	require.True(t, allowed(listed, "https://app.example.com"))
	require.False(t, allowed(listed, "https://app.example.com.example.net"))

	closed := newSite(t, endpoint.Config{PublicURL: "https://id.example.com"})
	require.False(t, allowed(closed, "https://app.example.com"))
	require.False(t, allowed(closed, "https://id.example"))
	for _, own := range []string{"https://id.example.com", "http://orgdeck.test"} {
		_, status := closed.dial(http.Header{"Origin": {own}})
		require.Equal(t, http.StatusSwitchingProtocols, status)
	}
}

func TestTimeLimitsAreNamed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, start := newSite(t, endpoint.Config{}), time.Now()
		require.Equal(t, "requestTime", s.post(ask("{ hang }")).Errors[0].Extensions.Limit)
		require.Equal(t, 30*time.Second, time.Since(start))
		require.Equal(t, "statementTime", s.post(ask("{ slowStatement }")).Errors[0].Extensions.Limit)
	})
}

type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return len(p), nil
}

func TestBodyOfUnknownLengthIsNotReadForEver(t *testing.T) {
	body, w := &endless{}, httptest.NewRecorder()
	r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, siteURL, body)
	r.Header.Set("Content-Type", "application/json")
	endpoint.New(&toy{}, endpoint.Config{}).ServeHTTP(w, r)
	require.Equal(t, http.StatusRequestEntityTooLarge, w.Code)
	require.Equal(t, limits.BodySize.Max+1+32<<20, body.read, "what is kept, and what is thrown away")
}

func TestRateHoldsOverEveryTransport(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t, endpoint.Config{RateLimits: true, AccountOf: func(bearer string) string { return bearer[:3] }})
		for range limits.AccountRate.Max * limits.BurstSeconds {
			require.Empty(t, s.post(ask("{ bearer }"), "Authorization", "Bearer ada-laptop").Errors)
		}
		got := s.post(ask("{ bearer }"), "Authorization", "Bearer ada-phone")
		require.Equal(t, http.StatusTooManyRequests, got.status)
		require.Equal(t, "1", got.header.Get("Retry-After"))
		require.Equal(t, "accountRate", got.Errors[0].Extensions.Limit)
		ws := s.connect(`{"Authorization":"Bearer ada-tab"}`)
		require.Equal(t, "accountRate", ws.refusal(ask("{ bearer }")).Extensions.Limit)
		require.Empty(t, s.post(ask("{ bearer }"), "Authorization", "Bearer bob-laptop").Errors)

		time.Sleep(time.Second)
		require.Empty(t, s.post(ask("{ bearer }"), "Authorization", "Bearer ada-phone").Errors)
	})
}

// BenchmarkRepeatedQuery measures the endpoint's own overhead for a request, plus the toy resolver.
func BenchmarkRepeatedQuery(b *testing.B) {
	handler := endpoint.New(&toy{}, endpoint.Config{})
	body, reader := ask(`query($t: String) { echo(text: $t) }`, `"t":"prj_0123456789"`), new(strings.Reader)
	r := httptest.NewRequestWithContext(context.Background(), http.MethodPost, siteURL, reader)
	r.Header.Set("Content-Type", "application/json")
	w := &httptest.ResponseRecorder{}
	b.ReportAllocs()
	for b.Loop() {
		reader.Reset(body)
		handler.ServeHTTP(w, r)
	}
	require.Equal(b, http.StatusOK, w.Code)
}
