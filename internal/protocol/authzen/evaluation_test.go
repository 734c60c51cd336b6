package authzen_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAnEvaluationAllowsOrGivesTheReason(t *testing.T) {
	w := apitest.New(t)
	s, eve := newSite(w), w.SignUp("Eve")
	backend := w.ServiceKey(dbmodels.LevelWrite)
	backend.Call("setExternalId", V{"id": s.bob.ID, "externalId": "user 17"}).OK()
	backend.Call("setExternalId", V{"id": s.ID, "externalId": "site/4"}).OK()
	require.JSONEq(t, `{"decision": true}`, s.gateway.ask("evaluation", s.reads).JSON())

	for _, c := range []struct {
		request V
		want    string
	}{
		{question(s.bob.ID, "enter", s.ID), "allowed"},
		{question("external:user 17", "content:read", "external:site/4"), "allowed"},
		{with(s.reads, V{"subject": V{"type": "user", "id": s.bob.ID, "properties": V{"a": []any{1}}}}), "allowed"},
		{with(s.reads, V{"context": V{"time": "noon"}, "unknown": 1, "Subject": "ignored", "page": nil}), "allowed"},
		{question(s.bob.ID, "content:edit", s.ID), "MISSING_PERMISSION"},
		{question(eve.ID, "enter", s.ID), "NO_ACCESS"},
		{question("external:nobody", "enter", s.ID), "NOT_FOUND"},
		{question("", "enter", s.ID), "NOT_FOUND"},
		{question(strings.Repeat("x", 100_000), "enter", s.ID), "NOT_FOUND"},
		{question(s.ada.ID, "enter", "prj_none"), "NOT_FOUND"},
		{question(s.ada.ID, "enter", s.Role("Editor")), "NOT_FOUND"},
		{question(s.ada.ID, "content:raed", s.ID), "UNKNOWN_ACTION"},
		{question(s.ada.ID, "", s.ID), "UNKNOWN_ACTION"},
		{with(s.reads, V{"subject": V{"type": "group", "id": s.bob.ID}}), "UNKNOWN_TYPE"},
		{with(s.reads, V{"resource": V{"type": "document", "id": s.ID}}), "UNKNOWN_TYPE"},
	} {
		assert.Equal(t, c.want, outcome(s.gateway.ask("evaluation", c.request)), "%.200v", c.request)
	}
}

func TestAPermissionNamedEnterIsNotGivenToAllWhoMayEnter(t *testing.T) {
	catalog := writeFile(t, `
permissions: [{key: enter, description: Enter data.}, {key: view, description: View data.}]
default_roles: [{name: Read-only, permissions: [view]}]`)
	w := apitest.New(t, func(c *server.Config) { c.CatalogFile = catalog })
	s := newSite(w)
	bob, ada := question(s.bob.ID, "enter", s.ID), question(s.ada.ID, "enter", s.ID)

	assert.Equal(t, "MISSING_PERMISSION", outcome(s.gateway.ask("evaluation", bob)))
	assert.Equal(t, "allowed", outcome(s.gateway.ask("evaluation", ada)))
	assert.Equal(t, []string{s.ada.ID}, s.gateway.search("subject", bob, 10))
	assert.Empty(t, s.gateway.search("resource", bob, 10))
	assert.Equal(t, []string{"view"}, s.gateway.search("action", bob, 10))
	assert.Equal(t, []string{"collaborators:manage", "enter", "view"}, s.gateway.search("action", ada, 10))
}

// These items of a batch ask whether Bob may read and edit.
var read, edit = V{}, V{"action": V{"name": "content:edit"}}

func (s site) batch(items ...any) V { return with(s.reads, V{"evaluations": items}) }

func TestABatchTakesWhatAnItemLacksFromTheTopLevel(t *testing.T) {
	s := newSite(apitest.New(t))
	answer := s.gateway.ask("evaluations", s.batch(read, edit, question(s.ada.ID, "content:edit", s.ID)))
	assert.Equal(t, []string{"allowed", "MISSING_PERMISSION", "allowed"}, outcomes(answer))
	assert.True(t, strings.HasPrefix(answer.JSON(), `{"evaluations":`), "there is no decision for the whole")
	answer = s.gateway.ask("evaluations", V{"evaluations": []V{s.reads, edit}})
	assert.Equal(t, []string{"allowed", "`evaluations[1].subject` is required."}, outcomes(answer))
}

func TestABatchAnswersTheItemsAroundABadOne(t *testing.T) {
	s := newSite(apitest.New(t))
	answer := s.gateway.ask("evaluations", s.batch(
		V{"subject": V{"type": "account"}}, read, nil, V{"action": V{"name": 1}}, V{"action": V{"name": "fly"}}, edit))
	assert.Equal(t, []string{
		"`evaluations[0].subject.id` is required.", "allowed", "`evaluations[2]` must be an object.",
		"`evaluations[3].action.name` must be a string.", "UNKNOWN_ACTION", "MISSING_PERMISSION",
	}, outcomes(answer))
	assert.Equal(t, 400, answer.Get("evaluations").List()[0].Get("context.error.status").Int())
}

func TestABatchEndsWhereItsSemanticSays(t *testing.T) {
	s := newSite(apitest.New(t))
	for _, c := range []struct {
		semantic string
		items    []any
		answered int
	}{
		{"execute_all", []any{read, edit, read}, 3},
		{"deny_on_first_deny", []any{read, edit, read}, 2},
		{"deny_on_first_deny", []any{read, "malformed", read}, 2},
		{"deny_on_first_deny", []any{read, read, read}, 3},
		{"permit_on_first_permit", []any{edit, read, edit}, 2},
		{"permit_on_first_permit", []any{edit, "malformed", edit}, 3},
	} {
		all := outcomes(s.gateway.ask("evaluations", s.batch(c.items...)))
		request := with(s.batch(c.items...), V{"options": V{"evaluations_semantic": c.semantic, "other": 1}})
		assert.Equal(t, all[:c.answered], outcomes(s.gateway.ask("evaluations", request)), c)
	}
	for _, semantic := range []any{"first", 1, V{}, []any{}} {
		s.gateway.refuses("evaluations", with(s.batch(read), V{"options": V{"evaluations_semantic": semantic}}),
			"`options.evaluations_semantic` must be execute_all,")
	}
}

func TestABatchWithoutItemsIsASingleEvaluation(t *testing.T) {
	s := newSite(apitest.New(t))
	for _, request := range []V{s.reads, with(s.reads, V{"evaluations": []V{}})} {
		assert.JSONEq(t, `{"decision": true}`, s.gateway.ask("evaluations", request).JSON())
	}
	s.gateway.refuses("evaluations", V{"evaluations": []V{}}, "`subject` is required.")
}

func TestABatchHoldsAtMostAHundredItems(t *testing.T) {
	s := newSite(apitest.New(t))
	items := slices.Repeat([]any{read}, 100)
	assert.Equal(t, slices.Repeat([]string{"allowed"}, 100), outcomes(s.gateway.ask("evaluations", s.batch(items...))))
	s.gateway.refuses("evaluations", s.batch(append(items, read)...),
		"`evaluations` has 101 items, and the limit is 100.")
}

func TestABatchIsRefusedWholeForAFaultOutsideItsItems(t *testing.T) {
	s := newSite(apitest.New(t))
	s.gateway.refuses("evaluations", with(s.reads, V{"evaluations": V{}}), "`evaluations` must be an array.")
	s.gateway.refuses("evaluations", with(s.batch(s.reads), V{"subject": "bob"}), "`subject` must be an object.")
	s.gateway.refuses("evaluations", with(s.batch(read), V{"options": 1}), "`options` must be an object.")
}
