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

func TestTheBackendEnforcesEachRolesPermissions(t *testing.T) {
	w := apitest.New(t)
	owner, reader := w.SignUp("owner"), w.SignUp("reader")
	site := owner.CreateProject(owner, "Site").WithCollaborator(reader, "Read-only")
	b, page := serve(t, w), "/projects/"+site.ID+"/page"

	b.answers(http.StatusNoContent, "PUT "+page, bearer(owner.ProjectToken(site)), "Hello")
	b.answers(http.StatusForbidden, "PUT "+page, bearer(reader.ProjectToken(site)), "Bye")
	b.answers(http.StatusRequestEntityTooLarge, "PUT "+page, bearer(owner.ProjectToken(site)),
		strings.Repeat("x", maxPageSize+1))
	require.Equal(t, "Hello", b.answers(http.StatusOK, "GET "+page, bearer(reader.ProjectToken(site)), ""))
}

func TestTheBackendTakesNoOtherToken(t *testing.T) {
	w := apitest.New(t)
	owner := w.SignUp("owner")
	site, other := owner.CreateProject(owner, "Site"), owner.CreateProject(owner, "Other")
	b, read := serve(t, w), "GET /projects/"+site.ID+"/page"
	good, foreign := owner.ProjectToken(site), owner.ProjectToken(other)
	w.Clock.Advance(-6 * time.Minute)

	for name, token := range map[string]string{
		"none":              "",
		"an access token":   owner.Token(),
		"another project's": foreign,
		"an expired one":    owner.ProjectToken(site),
		"a wrong signature": good[:strings.LastIndex(good, ".")] + foreign[strings.LastIndex(foreign, "."):],
	} {
		require.Equal(t, http.StatusUnauthorized, b.send(read, bearer(token), "").status, name)
	}
	b.answers(http.StatusOK, read, bearer(good), "")
}

func TestAnExportNeedsThePlansFeature(t *testing.T) {
	w := apitest.New(t, apitest.WithCatalog(t, `
features: [{key: exports, description: Export pages.}]
plans:
  - {key: free, name: Free}
  - {key: pro, name: Pro, features: {exports: true}}
`))
	owner := w.SignUp("owner")
	site := owner.CreateProject(owner, "Site")
	b, export := serve(t, w), "GET /projects/"+site.ID+"/export"

	b.answers(http.StatusPaymentRequired, export, bearer(owner.ProjectToken(site)), "")
	b.key.Call("grantPlan", apitest.V{"scope": owner.Email, "plan": "pro"}).OK()
	b.answers(http.StatusOK, export, bearer(owner.ProjectToken(site)), "")
}

func TestWithoutAKeyTheBackendTakesTokensAcrossARotation(t *testing.T) {
	if *typeScript {
		t.Skip("jose fetches the keys again by the real clock, which a test cannot move")
	}
	w := apitest.New(t)
	owner := w.SignUp("owner")
	site := owner.CreateProject(owner, "Site")
	handler, err := newBackend(t.Context(), config{orgdeckURL: w.URL})
	require.NoError(t, err)
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	b, read := &backend{t: t, url: server.URL}, "GET /projects/"+site.ID+"/page"
	old := owner.ProjectToken(site)

	w.Command("keys", "rotate")
	w.Clock.Advance(91 * time.Minute)
	next := owner.ProjectToken(site)

	header := func(token string) string { return strings.Split(token, ".")[0] }
	require.NotEqual(t, header(old), header(next))
	b.answers(http.StatusOK, read, bearer(next), "")
	b.answers(http.StatusOK, read, bearer(old), "")
}
