package authzen_test

import (
	"encoding/json"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/limits"
	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

var endpoints = []string{"evaluation", "evaluations", "search/subject", "search/resource", "search/action"}

func TestEvaluationsNeedACheckKeyAndSearchesAReadKey(t *testing.T) {
	w := apitest.New(t)
	s := newSite(w)
	removed := w.Anonymous().WithToken(strings.TrimSpace(w.Command("service-key", "add", "old", "--level", "read").Out))
	gateway{removed}.ask("evaluation", s.reads)
	w.Command("service-key", "remove", "old")

	const invalid = `Bearer realm="Orgdeck", error="invalid_token"`
	for name, c := range map[string]struct {
		caller           *apitest.Person
		evaluate, search int
		challenge        string
	}{
		"no token":      {w.Anonymous(), 401, 401, `Bearer realm="Orgdeck"`},
		"a wrong key":   {w.Anonymous().WithToken("ods_wrong"), 401, 401, invalid},
		"a removed key": {removed, 401, 401, invalid},
		"project token": {s.ada.WithToken(s.ada.ProjectToken(s.Project)), 401, 401, invalid},
		"a person":      {s.ada, 403, 403, ""},
		"CHECK":         {w.ServiceKey(dbmodels.LevelCheck), 200, 403, ""},
		"READ":          {w.ServiceKey(dbmodels.LevelRead), 200, 200, ""},
		"WRITE":         {w.ServiceKey(dbmodels.LevelWrite), 200, 200, ""},
	} {
		for _, endpoint := range endpoints {
			want, r := c.evaluate, gateway{c.caller}.post(endpoint, s.reads)
			if strings.HasPrefix(endpoint, "search") {
				want = c.search
			}
			assert.Equal(t, want, r.status, "%s at %s: %s", name, endpoint, r.body)
			assert.Equal(t, c.challenge, r.header.Get("WWW-Authenticate"), name)
			assert.Equal(t, "no-store", r.header.Get("Cache-Control"))
		}
	}
	for _, account := range []string{s.ada.ID, "acc_none", "external:\xff"} {
		assert.Equal(t, 403, s.gateway.post("evaluation", s.reads, "Orgdeck-Account", account).status, account)
	}
}

func TestAWrongKeyCountsAgainstItsAddressAndARightOneDoesNot(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.RateLimits = "on" })
	right := gateway{w.ServiceKey(dbmodels.LevelCheck)}
	wrong, asked := gateway{right.WithToken("ods_wrong")}, question("acc_none", "enter", "prj_none")
	w.Clock.Freeze()
	for range limits.AddressRate.Max*limits.BurstSeconds - 1 {
		require.True(t, w.Server.API.AllowAddress(request.With(t.Context(), request.Info{IP: right.IP})))
	}
	right.ask("evaluation", asked)
	assert.Equal(t, http.StatusUnauthorized, wrong.post("evaluation", asked).status)
	refused := wrong.post("evaluation", asked)
	assert.Equal(t, http.StatusTooManyRequests, refused.status)
	assert.Equal(t, "1", refused.header.Get("Retry-After"))
	right.ask("evaluation", asked)
}

func TestABadBodyGetsAnErrorThatNamesTheFieldAndTheLimit(t *testing.T) {
	s := newSite(apitest.New(t))
	good, err := json.Marshal(s.reads)
	require.NoError(t, err)
	plus := func(member string) string { return "{" + member + "," + string(good[1:]) }
	nested := func(levels int) string {
		return plus(`"context":{"a":` + strings.Repeat("[", levels-2) + strings.Repeat("]", levels-2) + "}")
	}
	s.gateway.ask("evaluation", nested(20))

	const incomplete, tooDeep = "The body must be one complete JSON object.", "deeper than the limit of 20 levels."
	for _, c := range []struct {
		body    any
		message string
	}{
		{"", incomplete},
		{"null", incomplete},
		{"[]", incomplete},
		{string(good[:len(good)-1]), incomplete},
		{string(good) + "{}", incomplete},
		{`{"subject": nope}`, "The body is not valid JSON, from byte"},
		{plus(`"a" 1`), "The body is not valid JSON"},
		{plus(`"a":[1,]`), "The body is not valid JSON"},
		{plus(`"a":{"b":1,}`), "The body is not valid JSON"},
		{plus(`"a":[1}`), "The body is not valid JSON"},
		{plus("\"a\":\"\x00\""), "The body is not valid JSON"},
		{plus("\"a\":\"\xff\""), "The body is not UTF-8."},
		{plus(`"\u0073ubject":{}`), "`subject` is given twice."},
		{plus(`"\u0000":1`), "The body contains a NUL character."},
		{question("external:\x00", "enter", s.ID), "`subject.id` contains a NUL character."},
		{plus(`"evaluations":[{},{"action":{"name":"\u0000"}}]`), "`evaluations[1].action.name` contains"},
		{nested(21), "`context.a" + strings.Repeat("[0]", 18) + "` is nested " + tooDeep},
		{strings.Repeat("[", 200_000), tooDeep},
		{with(s.reads, V{"subject": nil}), "`subject` is required."},
		{with(s.reads, V{"subject": "bob"}), "`subject` must be an object."},
		{with(s.reads, V{"subject": V{"id": s.bob.ID}}), "`subject.type` is required."},
		{with(s.reads, V{"resource": V{"type": 7, "id": s.ID}}), "`resource.type` must be a string."},
		{with(s.reads, V{"resource": V{"type": "project", "id": s.ID, "properties": 1}}), "`resource.properties` must"},
		{with(s.reads, V{"context": []V{}}), "`context` must be an object."},
	} {
		for _, endpoint := range endpoints {
			s.gateway.refuses(endpoint, c.body, c.message)
		}
	}
	long := `"` + strings.Repeat("n", 100_000) + `":1`
	assert.Less(t, len(s.gateway.post("evaluation", plus(long+","+long)).body), 200)

	const limit = 256 << 10
	padded := func(size int) string { return string(good) + strings.Repeat(" ", size-len(good)) }
	s.gateway.ask("evaluation", padded(limit))
	for _, body := range []io.Reader{
		strings.NewReader(padded(limit + 1)),
		strings.NewReader(padded(20 << 20)),
		io.MultiReader(strings.NewReader(padded(limit + 1))), // This one is sent without a Content-Length.
	} {
		r := s.gateway.send(http.MethodPost, "/access/v1/evaluation", body)
		assert.Equal(t, http.StatusRequestEntityTooLarge, r.status)
		assert.Equal(t, "The body is larger than the limit of 262144 bytes.", r.body)
	}
}

func TestARequestIsAPostOfJSON(t *testing.T) {
	s := newSite(apitest.New(t))
	for contentType, want := range map[string]int{"application/json; charset=utf-8": 200, "text/plain": 400, "": 400} {
		assert.Equal(t, want, s.gateway.post("evaluation", s.reads, "Content-Type", contentType).status, contentType)
	}
	r := s.gateway.send(http.MethodGet, "/access/v1/evaluation", nil)
	assert.Equal(t, http.StatusMethodNotAllowed, r.status)
	assert.Equal(t, "POST", r.header.Get("Allow"))
}

func TestACleanRequestIDIsRepeated(t *testing.T) {
	w := apitest.New(t)
	s := newSite(w)
	idOf := func(g gateway, body any, sent string) []string {
		return g.post("evaluation", body, "X-Request-ID", sent).header.Values("X-Request-ID")
	}
	for _, id := range []string{"trace 7/a=b", strings.Repeat("i", 256)} {
		assert.Equal(t, []string{id}, idOf(s.gateway, s.reads, id))
		assert.Equal(t, []string{id}, idOf(s.gateway, "malformed", id))
		assert.Equal(t, []string{id}, idOf(gateway{w.Anonymous()}, s.reads, id))
	}
	for _, id := range []string{"", strings.Repeat("i", 257), "a\tb", "a\xffb"} {
		assert.Regexp(t, `^req_\w+$`, strings.Join(idOf(s.gateway, s.reads, id), ","))
	}
}

func TestTheMetadataListsTheEndpointsUnderThePublicURL(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.PublicURL = "https://accounts.example.com" })
	r := gateway{w.Anonymous()}.send(http.MethodGet, "/.well-known/authzen-configuration", nil)
	assert.Equal(t, "application/json", r.header.Get("Content-Type"))
	assert.JSONEq(t, `{
		"policy_decision_point":       "https://accounts.example.com",
		"access_evaluation_endpoint":  "https://accounts.example.com/access/v1/evaluation",
		"access_evaluations_endpoint": "https://accounts.example.com/access/v1/evaluations",
		"search_subject_endpoint":     "https://accounts.example.com/access/v1/search/subject",
		"search_resource_endpoint":    "https://accounts.example.com/access/v1/search/resource",
		"search_action_endpoint":      "https://accounts.example.com/access/v1/search/action"
	}`, r.body)
}

func TestAFailureIsLoggedAndNotShown(t *testing.T) {
	w := apitest.New(t)
	s := newSite(w)
	_, err := w.DB.ExecContext(t.Context(), "ALTER TABLE collaborators RENAME TO broken")
	require.NoError(t, err)
	r := s.gateway.post("evaluation", s.reads, "X-Request-ID", "planted")
	require.Equal(t, http.StatusInternalServerError, r.status)
	id := regexp.MustCompile(`req_\w+`).FindString(r.body)
	require.NotEmpty(t, id)
	assert.NotContains(t, r.body, "collaborators")
	assert.Contains(t, w.Log.String(), "collaborators")
	assert.Contains(t, w.Log.String(), id)
	assert.NotContains(t, w.Log.String(), "planted")
}
