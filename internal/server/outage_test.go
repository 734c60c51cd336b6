package server_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func forEachOutage(t *testing.T, test func(t *testing.T, proxy *apitest.Proxy, outage apitest.Condition)) {
	t.Parallel()
	for _, outage := range []apitest.Condition{apitest.Down, apitest.Hanging} {
		t.Run(string(outage), func(t *testing.T) { test(t, apitest.NewProxy(t), outage) })
	}
}

func since(start time.Time) time.Duration { return time.Since(start).Round(time.Millisecond) }

func awaitLog(t *testing.T, w *apitest.World, text string) {
	t.Helper()
	eventually(t, "the log says "+text, func() bool { return strings.Contains(w.Log.String(), text) })
}

func TestDatabaseOutageFailsRequestsClearlyAndPasses(t *testing.T) {
	forEachOutage(t, func(t *testing.T, proxy *apitest.Proxy, outage apitest.Condition) {
		w := apitest.New(t, proxy.BeforeDatabase)
		ada, bob := w.SignUp("ada"), w.SignUp("bob")
		org := ada.CreateOrganization("Acme")
		stream := bob.Subscribe(apitest.WebSocket, "subscription { notificationAdded { message } }", nil)
		require.Equal(t, http.StatusOK, status(w, "/readyz"))

		// There are more requests than the pool has connections. A request that waited for a connection until its
		// time limit would get LIMIT_EXCEEDED.
		allFail := func() time.Duration {
			began := time.Now()
			for _, result := range apitest.Together(90, func(i int) *apitest.Result {
				switch i % 3 {
				case 0:
					return ada.Call("me", nil)
				case 1:
					return ada.Call("renameOrganization", V{"id": org.ID, "name": "Lost"})
				default:
					return w.Anonymous().Call("refreshTokens", V{"refreshToken": ada.RefreshToken()})
				}
			}) {
				require.Contains(t, result.Fails(fault.Internal).Message, "cannot reach its database")
			}
			return since(began)
		}
		proxy.Set(outage)
		t.Logf("the first requests failed within %s, later ones within %s", allFail(), allFail())
		require.Equal(t, http.StatusServiceUnavailable, status(w, "/readyz"))
		require.Equal(t, http.StatusOK, status(w, "/healthz"))
		awaitLog(t, w, `msg="lost the database"`) // Live updates log the same words, in a longer message.

		proxy.Set(apitest.Up)
		began := time.Now()
		eventually(t, "it is ready", func() bool { return status(w, "/readyz") == http.StatusOK })
		// The server logs this once it has dropped the connections from before the outage.
		awaitLog(t, w, `msg="the database is back"`)
		t.Logf("ready again after %s", since(began))

		require.Equal(t, "Acme", ada.Node(org.ID, "Organization", "name").Get("name").Text())
		org.Invite(bob.Email, dbmodels.Viewer)
		w.Mail.Take(bob.Email, "invited you")
		require.Contains(t, stream.Next().OK().Get("notificationAdded.message").Text(), "Acme")
		t.Logf("mail and live updates flowed after %s", since(began))
	})
}

func TestServerStopsAndRefusesToStartDuringADatabaseOutage(t *testing.T) {
	forEachOutage(t, func(t *testing.T, proxy *apitest.Proxy, outage apitest.Condition) {
		w := apitest.New(t, proxy.BeforeDatabase)
		w.SignUp("ada")
		proxy.Set(outage)

		began, stopped := time.Now(), make(chan struct{})
		go func() {
			w.Stop()
			close(stopped)
		}()
		select {
		case <-stopped:
			t.Logf("stopped after %s", since(began))
		case <-time.After(apitest.Patience):
			t.Fatal("the server does not stop")
		}
		_, err := w.TryReplica()
		require.ErrorContains(t, err, "cannot reach PostgreSQL")
	})
}

func TestSlowStatementIsNoOutage(t *testing.T) {
	w := apitest.New(t)

	// Without the timeout, a busy machine cannot stretch the six seconds into a failure.
	_, err := w.DB.Pool.Exec(t.Context(), "BEGIN; SET LOCAL statement_timeout = 0; SELECT pg_sleep(6); COMMIT")

	require.NoError(t, err)
	require.NotContains(t, w.Log.String(), "lost the database")
}

func TestMailOutageFailsNoRequestAndLosesNoMail(t *testing.T) {
	forEachOutage(t, func(t *testing.T, proxy *apitest.Proxy, outage apitest.Condition) {
		w := apitest.New(t, proxy.BeforeSMTP)
		proxy.Set(outage)

		ada := w.SignUpUnverified("ada")
		eventually(t, "the mail was tried", func() bool {
			return proxy.Connections() > 0 || strings.Contains(w.Log.String(), "could not send mail")
		})
		bob := w.SignUpUnverified("bob")
		require.Equal(t, http.StatusOK, status(w, "/readyz"))
		require.Empty(t, w.Mail.Arrived())

		proxy.Set(apitest.Up)
		began := time.Now()
		var recipients []string
		for _, letter := range w.Mail.Drain() {
			recipients = append(recipients, letter.To)
		}
		t.Logf("the mail had arrived after %s", since(began))
		require.Equal(t, []string{ada.Email, bob.Email}, slices.Sorted(slices.Values(recipients)))
		require.Contains(t, w.Log.String(), "could not send mail")
	})
}
