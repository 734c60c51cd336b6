package provision_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func (b backend) patch(id, patch string) *apitest.Result {
	return b.Call("updateMetadata", V{"id": id, "patch": json.RawMessage(patch)},
		"... on Account { metadata } ... on Organization { metadata } ... on Project { metadata }")
}

func TestMetadataIsMergedAsAJSONMergePatch(t *testing.T) {
	b := newBackend(t)
	ada := b.W.SignUp("ada")
	for _, id := range []string{ada.ID, ada.CreateOrganization("Acme").ID, ada.CreateProject(ada, "Website").ID} {
		for _, step := range [][2]string{
			{`{}`, `{}`},
			{`{"tier": "gold", "limits": {"pages": 5, "gone": null}}`, `{"tier": "gold", "limits": {"pages": 5}}`},
			{`{"limits": {"seats": [1, null]}, "tier": null}`, `{"limits": {"pages": 5, "seats": [1, null]}}`},
			{`{"limits": {"seats": [2], "pages": {"a": true}}}`, `{"limits": {"pages": {"a": true}, "seats": [2]}}`},
			{`{"limits": "<b>?0 \\u0000 '\"</b>"}`, `{"limits": "<b>?0 \\u0000 '\"</b>"}`},
		} {
			require.JSONEq(t, step[1], b.patch(id, step[0]).OK().Get("metadata").JSON())
		}
		before := b.events()
		b.patch(id, `{"absent": null}`).OK()
		require.Equal(t, before, b.events())
	}
}

func TestMetadataKeepsItsNumbersExactly(t *testing.T) {
	b := newBackend(t)
	id := b.account("u1", "ada").OK().ID()
	b.Call("updateMetadata",
		V{"id": id, "patch": json.RawMessage(`{"a": 12345678901234567890123, "b": 1e100000}`)}).OK()
	b.Call("updateMetadata", V{"id": id, "patch": V{"c": 1}}).OK()
	require.Equal(t, 1, b.W.Count("SELECT count(*) FROM accounts WHERE metadata::text = ?",
		`{"a":12345678901234567890123,"b":1e100000,"c":1}`))
}

func TestMetadataCanBeWrittenInTheQuery(t *testing.T) {
	b := newBackend(t)
	id := b.account("u1", "ada").OK().ID()
	literal := func(patch string) *apitest.Result {
		return b.Do(fmt.Sprintf(
			`mutation($v: JSON) { it: updateMetadata(id: %q, patch: %s) { ... on Account { metadata } } }`,
			id, patch), V{"v": V{"deep": true}})
	}
	require.JSONEq(t, `{"a": [1, 2.5, "x", [], {"b": []}], "e": [], "v": {"deep": true}}`,
		literal(`{a: [1, 2.5, "x", [], {b: []}], e: [], v: $v}`).OK().Get("it.metadata").JSON())
	for _, number := range []string{"99999999999999999999", "1e999"} {
		literal("{v: $v, n: "+number+"}").Fails(fault.BadInput, "patch")
	}
}

func TestMetadataPastItsLimitsIsRefusedAndChangesNothing(t *testing.T) {
	b := newBackend(t)
	id := b.account("u1", "ada").OK().ID()
	nested := func(levels int) string {
		return `{"a":` + strings.Repeat("[", levels-1) + strings.Repeat("]", levels-1) + "}"
	}
	b.patch(id, nested(10)).OK()
	full := `{"a":"` + strings.Repeat("<", 8192-8) + `"}`
	b.patch(id, full).OK()

	for patch, cause := range map[string]string{
		`{"b": 1}`: "the most is 8192", nested(11): "10 levels", nested(3000): "10 levels",
		`[]`: "JSON object", `"{}"`: "JSON object", `7`: "JSON object",
		`{"a": "\u0000"}`: "NUL", `{"\u0000": 1}`: "NUL",
	} {
		assert.Contains(t, b.patch(id, patch).Fails(fault.BadInput, "patch").Message, cause)
	}
	require.JSONEq(t, full, b.Node(id, "Account", "metadata").Get("metadata").JSON())
}

func TestConcurrentPatchesAreAllKept(t *testing.T) {
	b := newBackend(t)
	ada := b.W.SignUp("ada")
	id := ada.CreateProject(ada, "Website").ID
	var moves []apitest.Move
	for _, key := range strings.Split("abcdefgh", "") {
		moves = append(moves, b.Will("updateMetadata", V{"id": id, "patch": V{key: 1}}))
	}
	b.W.Race(b.W.Replica(), moves...)
	require.Equal(t, `{"a":1,"b":1,"c":1,"d":1,"e":1,"f":1,"g":1,"h":1}`,
		b.Node(id, "Project", "metadata").Get("metadata").JSON())
}

func TestMetadataAndExternalIDsAreInNoEvent(t *testing.T) {
	b := newBackend(t)
	id := b.account("private-id", "ada").OK().ID()
	b.Call("setExternalId", V{"id": id, "externalId": "private-too"}).OK()
	b.patch(id, `{"private": "private"}`).OK()

	b.LastEvent(id, "external_id.changed", "id")
	b.LastEvent(id, "metadata.updated", "id")
	require.Zero(t, b.W.Count("SELECT count(*) FROM events AS e WHERE e::text LIKE '%private%'"))
}
