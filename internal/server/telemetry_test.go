package server_test

import (
	"log/slog"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func withMetrics(c *server.Config) { c.MetricsAddr = "127.0.0.1:0" }

func scrape(w *apitest.World) string {
	code, body := w.Get("http://" + w.Server.MetricsAddr.String() + "/metrics")
	require.Equal(w.T, http.StatusOK, code)
	return string(body)
}

func TestFailureIsLoggedUnderTheIDThatTheCallerGot(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	require.NotContains(t, w.Log.String(), "request_id", "a request that succeeds is not logged")
	_, err := w.DB.ExecContext(t.Context(), "ALTER TABLE organizations ADD CONSTRAINT planted CHECK (false)")
	require.NoError(t, err)

	id := ada.Call("createOrganization", V{"name": "Acme"}).Fails(fault.Internal).Extensions.RequestID

	require.Regexp(t, "level=ERROR .*planted.* request_id="+id+"\n", w.Log.String())
	require.Equal(t, 1, strings.Count(w.Log.String(), id))
}

func TestFailedJobIsLogged(t *testing.T) {
	t.Parallel()
	database := apitest.NewDatabase(t)
	execute(t, database, "DROP TABLE throttles")

	w := apitest.Start(t, func(c *server.Config) { c.DatabaseURL = database })

	eventually(t, "the log says so", func() bool {
		return strings.Contains(w.Log.String(),
			`level=WARN msg="a job failed" kind=cleanup attempt=1 error="cleaning throttles:`)
	})
}

func TestDebugLogHasALinePerRequestAndNoSecret(t *testing.T) {
	log := &apitest.Log{}
	w := apitest.New(t, func(c *server.Config) {
		c.Log = slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	})
	ada := w.SignUpUnverified("ada")
	letter := w.Mail.Take(ada.Email, "Verify")

	w.Get(letter.Link())
	w.Get("/payments/sandbox/secret-in-a-path")
	w.Get("/graphql?query=%7BinvitationPreview(token:%22secret-in-a-query%22)%7Bemail%7D%7D")

	for _, request := range []string{
		"POST route=/graphql status=200",
		"GET route=/graphql status=200",
		`GET route=/payments/sandbox/\{setup\} status=404`,
		`GET route=\S+ status=303`,
	} {
		line := regexp.MustCompile(`msg="served a request" method=` + request + ` .* request_id=req_\w+\n`)
		eventually(t, "there is "+request, func() bool { return line.MatchString(log.String()) })
	}
	for _, secret := range []string{letter.Token(), ada.Token(), ada.RefreshToken(), ada.Password, "secret-in-a"} {
		require.NotContains(t, log.String(), secret)
	}
}

func TestMetricsAreServedOnTheirOwnPortOnly(t *testing.T) {
	smtp := apitest.NewProxy(t)
	w := apitest.New(t, withMetrics, smtp.BeforeSMTP)
	ada := w.SignUp("ada")
	w.Anonymous().Do("query NamedByAClient { aliasByAClient: me { id } }", nil).Fails(fault.Unauthenticated)
	w.Get("/path-by-a-client")
	w.Mail.Drain()
	smtp.Set(apitest.Hanging)
	ada.Call("requestPasswordReset", V{"email": ada.Email}).OK()

	for _, line := range []string{
		`orgdeck_http_request_duration_seconds_count{method="POST",route="/graphql",status="200"} 5`,
		`orgdeck_graphql_operation_duration_seconds_count{code="OK",field="signUp",type="mutation"} 1`,
		`orgdeck_graphql_operation_duration_seconds_count{code="UNAUTHENTICATED",field="me",type="query"} 1`,
		`orgdeck_job_attempts_total{kind="mail.send",outcome="succeeded"} 1`,
		`orgdeck_backlog{queue="mail"} 1`,
		`orgdeck_backlog{queue="webhooks"} 0`,
		`orgdeck_database_up 1`,
	} {
		eventually(t, "there is "+line, func() bool { return strings.Contains(scrape(w), line+"\n") })
	}
	require.NotRegexp(t, `(?i)by-?a-?client`, scrape(w))
	require.Equal(t, http.StatusNotFound, status(w, "/metrics"))
	require.Equal(t, http.StatusNotFound, status(w, "http://"+w.Server.MetricsAddr.String()+"/graphql"))
	smtp.Set(apitest.Down)
}

func TestMetricsOutliveTheDatabase(t *testing.T) {
	database := apitest.NewProxy(t)
	w := apitest.New(t, withMetrics, database.BeforeDatabase)

	database.Set(apitest.Down)

	require.Contains(t, scrape(w), "orgdeck_database_up 0\n")
	database.Set(apitest.Up)
}

// It sets environment variables, so it does not run in parallel.
func TestStreamsWorkWhileRequestsAreObserved(t *testing.T) {
	t.Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", receiver(t, func(http.Header, []byte) {}))
	w := apitest.Start(t, withMetrics)
	ada := w.SignUp("ada")
	site := ada.CreateProject(ada, "Site")

	for _, transport := range []apitest.Transport{apitest.WebSocket, apitest.EventStream} {
		bob := w.SignUp("bob" + string(transport))
		stream := bob.Subscribe(transport, "subscription { notificationAdded { message } }", nil)
		site.Invite(bob.Email, "Editor")
		require.Contains(t, stream.Next().OK().Get("notificationAdded.message").Text(), "Site")
	}

	w.Server.API.Shutdown(t.Context())
	const upgraded = `orgdeck_http_request_duration_seconds_count{method="GET",route="/graphql",status="101"} 1`
	eventually(t, "the WebSocket is counted", func() bool { return strings.Contains(scrape(w), upgraded+"\n") })
}
