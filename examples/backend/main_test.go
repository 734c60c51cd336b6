package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestMain(m *testing.M) { apitest.Main(m) }

// caller sends a request for a project's page, with a bearer token.
type caller func(method string, project *apitest.Project, token string) *httptest.ResponseRecorder

// serve starts the backend, and returns a function that calls it.
func serve(t *testing.T, w *apitest.World) caller {
	backend, err := newBackend(t.Context(), w.URL)
	require.NoError(t, err)
	return func(method string, project *apitest.Project, token string) *httptest.ResponseRecorder {
		request := httptest.NewRequest(method, "/projects/"+project.ID+"/page", strings.NewReader("Hello"))
		request.Header.Set("Authorization", "Bearer "+token)
		response := httptest.NewRecorder()
		backend.ServeHTTP(response, request)
		return response
	}
}

func TestTheBackendEnforcesEachRolesPermissions(t *testing.T) {
	w := apitest.New(t)
	owner, reader := w.SignUp("owner"), w.SignUp("reader")
	site := owner.CreateProject(owner, "Site").WithCollaborator(reader, "Read-only")
	call := serve(t, w)

	require.Equal(t, http.StatusNoContent, call(http.MethodPut, site, owner.ProjectToken(site)).Code)
	require.Equal(t, http.StatusForbidden, call(http.MethodPut, site, reader.ProjectToken(site)).Code)
	require.Equal(t, "Hello", call(http.MethodGet, site, reader.ProjectToken(site)).Body.String())
}

func TestTheBackendTakesNoOtherToken(t *testing.T) {
	w := apitest.New(t)
	owner := w.SignUp("owner")
	site, other := owner.CreateProject(owner, "Site"), owner.CreateProject(owner, "Other")
	call := serve(t, w)
	good, foreign := owner.ProjectToken(site), owner.ProjectToken(other)
	w.Clock.Advance(-6 * time.Minute)

	for name, token := range map[string]string{
		"none":              "",
		"an access token":   owner.Token(),
		"another project's": foreign,
		"an expired one":    owner.ProjectToken(site),
		"a wrong signature": good[:strings.LastIndex(good, ".")] + foreign[strings.LastIndex(foreign, "."):],
	} {
		require.Equal(t, http.StatusUnauthorized, call(http.MethodGet, site, token).Code, name)
	}
	require.Equal(t, http.StatusOK, call(http.MethodGet, site, good).Code)
}

func TestARotationFailsNoToken(t *testing.T) {
	w := apitest.New(t)
	owner := w.SignUp("owner")
	site := owner.CreateProject(owner, "Site")
	call := serve(t, w)
	old := owner.ProjectToken(site)

	w.Command("keys", "rotate")
	w.Clock.Advance(91 * time.Minute)
	next := owner.ProjectToken(site)

	header := func(token string) string { return strings.Split(token, ".")[0] }
	require.NotEqual(t, header(old), header(next))
	require.Equal(t, http.StatusOK, call(http.MethodGet, site, next).Code)
	require.Equal(t, http.StatusOK, call(http.MethodGet, site, old).Code)
}
