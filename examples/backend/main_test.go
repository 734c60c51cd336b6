package main

import (
	"bufio"
	"encoding/base64"
	"flag"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

var typeScript = flag.Bool("typescript", false, "test ../backend-ts instead; run `npm ci` there first")

func TestMain(m *testing.M) { apitest.Main(m) }

const (
	password = "a password"
	keyName  = "example"
)

// backend is a running example, in either language.
type backend struct {
	t   *testing.T
	url string
	// key calls Orgdeck with the example's service key.
	key *apitest.Person
}

// serve starts the example with a service key and a webhook endpoint, as docs/backend.md does.
func serve(t *testing.T, w *apitest.World) *backend {
	server := httptest.NewUnstartedServer(nil)
	address := "http://" + server.Listener.Addr().String()
	added := strings.Fields(w.Command("webhook", "add", address+"/webhooks", "--type", "access.changed").Out)
	c := config{
		orgdeckURL: w.URL, password: password, webhookSecret: added[len(added)-1],
		key: strings.TrimSpace(w.Command("service-key", "add", keyName, "--level", "write").Out),
	}
	if *typeScript {
		server.Config.Handler = startTypeScript(t, c)
	} else {
		handler, err := newBackend(t.Context(), c)
		require.NoError(t, err)
		server.Config.Handler = handler
	}
	server.Start()
	t.Cleanup(server.Close)
	return &backend{t: t, url: address, key: w.Anonymous().WithToken(c.key)}
}

// startTypeScript returns a proxy to the example in TypeScript. The proxy's URL is known before the
// example starts, which the webhook endpoint needs.
func startTypeScript(t *testing.T, c config) http.Handler {
	node := exec.CommandContext(t.Context(), "node", "--import", "tsx", "src/main.ts")
	node.Dir, node.Stderr = "../backend-ts", t.Output()
	node.Env = append(os.Environ(), "PORT=0", "ORGDECK_URL="+c.orgdeckURL, "ORGDECK_KEY="+c.key,
		"ORGDECK_WEBHOOK_SECRET="+c.webhookSecret, "EXAMPLE_PASSWORD="+c.password)
	out, err := node.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, node.Start())
	t.Cleanup(func() { _ = node.Wait() }) // The test's context has killed it by then.

	line, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err, "the example ended before it served")
	target, err := url.Parse(strings.TrimSpace(strings.TrimPrefix(line, "serving ")))
	require.NoError(t, err)
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ErrorLog = log.New(t.Output(), "", 0)
	return proxy
}

func bearer(token string) string { return "Bearer " + token }

// as signs one of the example's own users in.
func as(user string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}

type reply struct {
	status int
	header http.Header
	// body is read as it arrives.
	body *bufio.Reader
}

// send makes a request, such as "GET /dashboard". It follows no redirect.
func (b *backend) send(route, authorization, body string) reply {
	b.t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(b.t.Context(), method, b.url+path, strings.NewReader(body))
	require.NoError(b.t, err)
	request.Header.Set("Authorization", authorization)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	client := &http.Client{
		Timeout:       apitest.Patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	require.NoError(b.t, err)
	b.t.Cleanup(func() { response.Body.Close() })
	return reply{response.StatusCode, response.Header, bufio.NewReader(response.Body)}
}

// answers requires that a request gets this status, and returns the response's body.
func (b *backend) answers(status int, route, authorization, body string) string {
	b.t.Helper()
	got := b.send(route, authorization, body)
	text, err := io.ReadAll(got.body)
	require.NoError(b.t, err)
	require.Equal(b.t, status, got.status, "%s: %s", route, text)
	return string(text)
}

// find returns the ID of what the example has mirrored, from a list such as "accounts".
func (b *backend) find(list, externalID string) string {
	b.t.Helper()
	return b.key.Call(list, apitest.V{"externalId": externalID}, "nodes { id }").OK().Get("nodes.0").ID()
}
