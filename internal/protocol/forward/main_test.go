package forward_test

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

type V = apitest.V

func TestMain(m *testing.M) { apitest.Main(m) }

// visit is a request by a visitor.
type visit struct {
	by           *apitest.Person
	method, body string
	header       http.Header
}

type response struct {
	status int
	header http.Header
	body   string
}

// to sends the request for a target, which is neither cleaned nor escaped on the way.
func (v visit) to(baseURL, target string) response {
	t := v.by.W.T
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), v.method, baseURL, strings.NewReader(v.body))
	require.NoError(t, err)
	request.URL.Opaque, request.Close = target, true
	request.Header.Set("X-Forwarded-For", v.by.IP)
	if token := v.by.Token(); token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	for name, values := range v.header {
		request.Header[name] = append(request.Header[name], values...)
	}
	answer, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	return response{answer.StatusCode, answer.Header, strings.TrimSpace(string(body))}
}

// ask calls the forward check directly.
func (v visit) ask(query string) response {
	v.by.W.T.Helper()
	return v.to(v.by.W.URL, "/access/forward?"+query)
}

func actingFor(ids ...string) http.Header { return http.Header{"Orgdeck-Account": ids} }

// company has Ada's site, which Bob may read, and Bob's own diary.
type company struct {
	ada, bob    *apitest.Person
	site, diary *apitest.Project
}

func newCompany(w *apitest.World) company {
	ada, bob := w.SignUp("Ada"), w.SignUp("Bob")
	site := ada.CreateProject(ada, "Site").WithCollaborator(bob, "Read-only")
	return company{ada, bob, site, bob.CreateProject(bob, "Diary")}
}
