package authzen_test

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestASearchReturnsEntitiesOfTheTypeAskedFor(t *testing.T) {
	w := apitest.New(t)
	s, backend := newSite(w), w.ServiceKey(dbmodels.LevelWrite)
	backend.Call("setExternalId", V{"id": s.bob.ID, "externalId": "bob"}).OK()
	backend.Call("setExternalId", V{"id": s.ID, "externalId": "site"}).OK()
	reads := question("external:bob", "content:read", "external:site")

	assert.JSONEq(t, fmt.Sprintf(`{"page": {"next_token": "", "count": 2},
		"results": [{"type": "user", "id": %q}, {"type": "user", "id": %q}]}`, s.ada.ID, s.bob.ID),
		s.gateway.ask("search/subject", with(reads, V{"subject": V{"type": "user"}})).JSON())
	assert.JSONEq(t, fmt.Sprintf(`[{"type": "project", "id": %q}]`, s.ID),
		s.gateway.ask("search/resource", with(reads, V{"resource": V{"type": "project"}})).Get("results").JSON())
	assert.JSONEq(t, `[{"name": "content:read"}, {"name": "enter"}]`,
		s.gateway.ask("search/action", with(reads, V{"action": nil})).Get("results").JSON())

	for searched, unknowns := range map[string][]V{
		"subject":  {question("", "fly", s.ID), question("", "enter", "external:x"), question("", "enter", s.ada.ID)},
		"resource": {question(s.ada.ID, "fly", ""), question("acc_none", "enter", "")},
		"action":   {question("external:none", "", s.ID), question(s.ada.ID, "", "prj_none")},
	} {
		for _, request := range append(unknowns,
			with(reads, V{"subject": V{"type": "group", "id": s.bob.ID}}),
			with(reads, V{"resource": V{"type": "document", "id": s.ID}}),
		) {
			assert.JSONEq(t, `{"page": {"next_token": "", "count": 0}, "results": []}`,
				s.gateway.ask("search/"+searched, request).JSON(), "%s: %v", searched, request)
		}
	}
	s.gateway.refuses("search/subject", with(reads, V{"action": nil}), "`action` is required.")
	s.gateway.refuses("search/subject", with(reads, V{"resource": V{"type": "project"}}), "`resource.id` is required.")
	s.gateway.refuses("search/resource", with(reads, V{"subject": V{"type": "user"}}), "`subject.id` is required.")
	s.gateway.refuses("search/resource", with(reads, V{"resource": V{}}), "`resource.type` is required.")
	s.gateway.refuses("search/action", with(reads, V{"resource": nil}), "`resource` is required.")
}

func TestAPageTokenContinuesOnlyItsOwnSearch(t *testing.T) {
	w := apitest.New(t)
	s := newSite(w)
	s.WithCollaborator(w.SignUp("Cy"), "Editor")
	paged := func(page V) V { return with(s.reads, V{"page": page}) }
	token := s.gateway.ask("search/subject", paged(V{"limit": 1})).Get("page.next_token").Text()

	second := s.gateway.ask("search/subject", paged(V{"token": token}))
	assert.Equal(t, []string{s.bob.ID}, second.Get("results").Texts("id"), "the token remembers its limit")

	const badToken = "`page.token` is not a `next_token` of this search"
	decoded, err := base64.RawURLEncoding.DecodeString(token)
	require.NoError(t, err)
	forge := func(from, to string) string {
		return base64.RawURLEncoding.EncodeToString([]byte(strings.Replace(string(decoded), from, to, 1)))
	}
	for _, forged := range []string{"?", token[:len(token)-3], forge(`"a":"`, `"a":"x`), forge(`"l":1`, `"l":-1`)} {
		s.gateway.refuses("search/subject", paged(V{"token": forged}), badToken)
	}
	s.gateway.refuses("search/action", paged(V{"token": token}), badToken)
	s.gateway.refuses("search/subject", with(paged(V{"token": token}), V{"action": V{"name": "enter"}}), badToken)
	s.gateway.refuses("search/subject", paged(V{"token": token, "limit": 2}), "`page.limit` must stay the same")
	for _, limit := range []any{-1, 1.5, "1"} {
		s.gateway.refuses("search/subject", paged(V{"limit": limit}), "`page.limit` must be a whole number from 0.")
	}

	empty := s.gateway.ask("search/subject", paged(V{"limit": 0}))
	assert.Empty(t, empty.Get("results").List())
	token = empty.Get("page.next_token").Text()
	assert.Len(t, s.gateway.ask("search/subject", paged(V{"token": token})).Get("results").List(), 3)
	s.gateway.refuses("search/subject", paged(V{"token": token, "limit": 0}), "`page.limit` must be at least 1")
}

func TestOneRequestExaminesAThousandCandidatesAtMost(t *testing.T) {
	w := apitest.New(t)
	zoe := w.SignUp("Zoe")
	var roster strings.Builder
	roster.WriteString("organization,project,email,name,role\nAcme,,zoe@example.com,Zoe,Owner\n")
	for i := range 1050 {
		fmt.Fprintf(&roster, "Acme,Site,reader%[1]d@example.com,Reader %[1]d,Read-only\n", i)
	}
	for i := range 120 {
		fmt.Fprintf(&roster, "Acme,Wiki %d,reader0@example.com,Reader 0,Read-only\n", i)
	}
	w.Command("import", writeFile(t, roster.String()))
	g := gateway{w.ServiceKey(dbmodels.LevelRead)}
	projects := g.search("resource", question(zoe.ID, "content:edit", ""), 110)
	require.Len(t, projects, 121)

	edits := question("", "content:edit", projects[0])
	first := g.ask("search/subject", edits)
	assert.Empty(t, first.Get("results").List(), "Zoe comes after all the readers")
	assert.NotEmpty(t, first.Get("page.next_token").Text())
	assert.Equal(t, []string{zoe.ID}, g.search("subject", edits, 100))

	enters := question("", "enter", projects[0])
	assert.Equal(t, 100, g.ask("search/subject", enters).Get("page.count").Int())
	everyone := g.search("subject", enters, 1e12)
	assert.Len(t, everyone, 1051)
	assert.Equal(t, everyone, g.search("subject", enters, 250))
}

func TestASearchNeedsItsScopesTurnAndAnEvaluationDoesNot(t *testing.T) {
	w := apitest.New(t)
	s := newSite(w)
	turns := make([]access.Turn, access.ReadersAtOnce())
	for i := range turns {
		turns[i] = w.Server.Services.Gate.NewTurn()
		require.NoError(t, turns[i].Take(t.Context(), &access.Caller{}, s.ada.ID))
	}
	enters := question(s.ada.ID, "enter", s.ID)
	assert.Equal(t, "allowed", outcome(s.gateway.ask("evaluation", enters)))
	searches := []string{"search/subject", "search/resource", "search/action"}
	for _, r := range apitest.Together(3, func(i int) response { return s.gateway.post(searches[i], enters) }) {
		assert.Equal(t, http.StatusTooManyRequests, r.status)
		assert.Equal(t, "1", r.header.Get("Retry-After"))
	}

	turns[0].Release()
	for _, search := range searches {
		s.gateway.ask(search, enters)
	}
}
