package server_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

type V = apitest.V

func TestMain(m *testing.M) { apitest.Main(m) }

// eventually waits in the test's own goroutine, so that done may fail the test.
func eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(apitest.Patience); !done(); time.Sleep(25 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "still waiting until %s", what)
	}
}

// receiver starts an HTTP server that passes each complete request to receive, and returns its URL.
func receiver(t testing.TB, receive func(header http.Header, body []byte)) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			w.WriteHeader(http.StatusBadRequest)
			return
		}
		receive(r.Header, body)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

// execute runs statements on a database that no server has open.
func execute(t testing.TB, databaseURL, statements string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), databaseURL)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	_, err = conn.Exec(t.Context(), statements)
	require.NoError(t, err)
}

func status(w *apitest.World, path string) int {
	code, _ := w.Get(path)
	return code
}
