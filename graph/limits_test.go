package graph_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/99designs/gqlgen/graphql/introspection"
	"github.com/coder/websocket"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"

	"github.com/orgdeck/orgdeck/graph"
	"github.com/orgdeck/orgdeck/graph/limits"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// numbered repeats a format, with 0, 1, 2… for %[1]d and 1, 2, 3… for %[2]d.
func numbered(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+" ", i, i+1)
	}
	return text.String()
}

func TestOversizedOperationsAreRefusedByNameBeforeTheirWork(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	signIns := func(n int) string {
		const signIn = `a%[1]d: signIn(email: "ada@example.com", password: "a wrong guess") { __typename }`
		return "mutation {" + numbered(n, signIn) + "}"
	}
	const pages = `query($n: Int) { me { memberships(first: $n) { nodes { organization { projects(first: $n) { nodes {
		people(first: $n) { nodes { allowed } } } } } } } } }`
	doubling := numbered(40, "fragment f%d on Query { ...f%d ...f%[2]d }") + "fragment f40 on Query { me { id } }"
	deep := strings.Repeat("projects(first: 1) { nodes { owner {", 7) + "id" + strings.Repeat("}", 21)

	for _, c := range []struct{ limit, query string }{
		{"repeats", "{ ...f0 }" + doubling},
		{"tokens", "{ me {" + strings.Repeat(" id", 20_000) + " } }"},
		{"aliases", "{" + numbered(400, "a%[1]d: __schema { types { name } }") + "}"},
		{"cost", "{" + numbered(50, "a%[1]d: __schema { types { fields { name description args { name } } } }") + "}"},
		{"aliases", signIns(300)},
		{"passwordChecks", signIns(6)},
		{"depth", "{ me {" + deep + "}}"},
		{"cost", pages},
	} {
		require.Equal(t, c.limit, ada.Do(c.query, nil).Fails(limits.Code).Extensions.Limit)
		for _, stream := range subscribe(ada, c.query, nil).each {
			require.Equal(t, c.limit, stream.EndsWith(limits.Code).Extensions.Limit)
		}
	}

	// None of those guesses was counted, and a query's cost is weighed anew with its variables.
	ada.NewSession().Do(pages, apitest.V{"n": 20}).OK()
	ada.Do(pages, apitest.V{"n": 100}).Fails(limits.Code)
}

func TestTwentyMegabytesAreRefusedOverHTTPAndWebSocket(t *testing.T) {
	w := apitest.New(t)
	body := `{"query":"{ plans { key } }","variables":{"padding":"` + strings.Repeat("x", 20<<20) + `"}}`

	// Like many clients, this one sends all of its request before it reads.
	r, err := http.NewRequestWithContext(t.Context(), http.MethodPost, w.URL+"/graphql", strings.NewReader(body))
	require.NoError(t, err)
	r.Header.Set("Content-Type", "application/json")
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", r.Host)
	require.NoError(t, err)
	defer conn.Close()
	require.NoError(t, r.Write(conn))
	response, err := http.ReadResponse(bufio.NewReader(conn), r)
	require.NoError(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusRequestEntityTooLarge, response.StatusCode)
	require.Contains(t, string(answer), `"limit":"bodySize"`)

	socket := w.Anonymous().Socket()
	message := []byte(`{"type":"subscribe","id":"1","payload":` + body + "}")
	go socket.Write(t.Context(), websocket.MessageText, message) //nolint:errcheck // It is cut off.
	_, _, err = socket.Read(t.Context())
	require.Equal(t, websocket.StatusMessageTooBig, websocket.CloseStatus(err))
	require.ErrorContains(t, err, "body size limit")
}

func TestSlowStatementIsStoppedAndNamed(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	require.Equal(t, limits.StatementTime.Max*1000,
		w.Count("SELECT setting::int FROM pg_settings WHERE name = 'statement_timeout'"))

	// The trigger raises what PostgreSQL does at that timeout, without the wait.
	_, err := w.DB.ExecContext(t.Context(), `
		CREATE FUNCTION too_slow() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE query_canceled; END';
		CREATE TRIGGER too_slow BEFORE INSERT ON projects FOR EACH ROW EXECUTE FUNCTION too_slow()`)
	require.NoError(t, err)
	refusal := ada.Call("createProject", apitest.V{"scopeId": ada.ID, "name": "Website"}).Fails(limits.Code)
	require.Equal(t, "statementTime", refusal.Extensions.Limit)
}

func withRateLimits(c *server.Config) { c.RateLimits = "on" }

func TestAccountsOperationsAreCountedAcrossItsSessionsAndIPAddresses(t *testing.T) {
	w := apitest.New(t, withRateLimits)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	elsewhere := ada.NewSession()
	elsewhere.IP, bob.IP = "192.0.2.1", ada.IP
	for range limits.AccountOperations.Max {
		ada.Subscribe(apitest.WebSocket, notificationAdded, nil)
	}

	require.Equal(t, "accountOperations", elsewhere.Call("me", nil).Fails(fault.RateLimited).Extensions.Limit)
	bob.Call("me", nil).OK()
}

func TestRateIsCountedByTheIPAddressBehindTheProxy(t *testing.T) {
	w := apitest.New(t, withRateLimits)
	w.Clock.Freeze() // Otherwise the allowance would refill while the test uses it up.
	// from calls the server's own handler, so that thousands of requests take no time.
	from := func(forwardedFor, path string) *httptest.ResponseRecorder {
		r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, path, nil)
		r.RemoteAddr = "127.0.0.1:1"
		r.Header.Set("X-Forwarded-For", forwardedFor)
		response := httptest.NewRecorder()
		request.Middleware(w.Server.Config.Proxies, w.Server.API).ServeHTTP(response, r)
		return response
	}
	// exhaust claims a different IP address each time, to the left of the one that the proxy saw.
	exhaust := func() (sent int) {
		for ; sent < 100_000; sent++ {
			response := from(fmt.Sprintf("198.51.100.%d, 192.0.2.1", sent%250), "/graphql?query={__typename}")
			if response.Code != http.StatusOK {
				require.Contains(t, response.Body.String(), `"limit":"addressRate"`)
				return sent
			}
		}
		t.Fatal("no request was refused")
		return sent
	}
	require.Equal(t, limits.AddressRate.Max*limits.BurstSeconds, exhaust())
	require.Equal(t, http.StatusOK, from("192.0.2.2", "/graphql?query={__typename}").Code)
}

func TestDashboardsCallsCountAgainstItsVisitor(t *testing.T) {
	w := apitest.New(t, withRateLimits)
	visitor := w.Anonymous()
	// Requests that are still sending their body use up the IP address's concurrent operations. Unlike
	// a rate, that limit does not recover with time.
	var reading sync.WaitGroup
	defer reading.Wait()
	for range limits.AddressOperations.Max {
		body, sender := io.Pipe()
		defer sender.Close()
		ctx := request.With(t.Context(), request.Info{IP: visitor.IP})
		r := httptest.NewRequestWithContext(ctx, http.MethodPost, "/graphql", body)
		r.Header.Set("Content-Type", "application/json")
		reading.Go(func() { w.Server.API.ServeHTTP(httptest.NewRecorder(), r) })
		_, err := io.WriteString(sender, "{")
		require.NoError(t, err)
	}
	page := func(p *apitest.Person) string {
		r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, w.URL+"/invitation?token=unknown", nil)
		require.NoError(t, err)
		r.Header.Set("X-Forwarded-For", p.IP)
		response, err := http.DefaultClient.Do(r)
		require.NoError(t, err)
		defer response.Body.Close()
		text, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		return string(text)
	}
	require.Contains(t, page(visitor), limits.AddressOperations.Busy().Message)
	require.NotContains(t, page(w.Anonymous()), limits.AddressOperations.Busy().Message)
}

func TestOwnClientsStayWellWithinTheLimits(t *testing.T) {
	read := func(pattern string) string {
		files, err := filepath.Glob(pattern)
		require.NoError(t, err)
		require.NotEmpty(t, files)
		var all []byte
		for _, file := range files {
			text, err := os.ReadFile(file)
			require.NoError(t, err)
			all = append(all, text...)
		}
		return string(all)
	}
	// All of a client's operations are checked as one document, which is stricter than sending each by
	// itself.
	for _, text := range []string{
		introspection.Query, read("../internal/web/dashboard/client/*.graphql"),
		read("../internal/web/playground/examples.graphql"),
	} {
		_, _, refusal := limits.Parse(text)
		require.Nil(t, refusal)
		doc, errs := gqlparser.LoadQueryWithRules(graph.Schema(), text, nil)
		require.Empty(t, errs)
		for _, operation := range doc.Operations {
			require.Less(t, limits.Weigh(operation, nil).Cost, float64(limits.Cost.Max)/3, operation.Name)
		}
	}
}

func TestManualStatesEachLimit(t *testing.T) {
	manual, err := os.ReadFile("../docs/limits.md")
	require.NoError(t, err)
	stated := map[string]int{}
	tableRow := regexp.MustCompile("(?m)^\\| `(\\w+)` \\| ([\\d,]+) \\|")
	for _, row := range tableRow.FindAllStringSubmatch(string(manual), -1) {
		stated[row[1]], _ = strconv.Atoi(strings.ReplaceAll(row[2], ",", ""))
	}
	enforced := map[string]int{}
	for _, limit := range []limits.Limit{
		limits.BodySize, limits.JSONValues, limits.QuerySize, limits.Tokens, limits.NameLength, limits.Nesting,
		limits.Depth, limits.Aliases, limits.ExpandedSize, limits.Repeats, limits.Cost, limits.PasswordChecks,
		limits.RequestTime, limits.StatementTime, limits.AccountRate, limits.AddressRate,
		limits.AccountOperations, limits.AddressOperations, limits.SocketOperations, limits.Sockets,
	} {
		enforced[limit.Name] = limit.Max
	}
	require.Equal(t, enforced, stated)
}
