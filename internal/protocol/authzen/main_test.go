package authzen_test

import (
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

type V = apitest.V

func TestMain(m *testing.M) { apitest.Main(m) }

// gateway calls AuthZEN with a caller's token, from that caller's IP address.
type gateway struct{ *apitest.Person }

type response struct {
	status int
	header http.Header
	body   string
}

// send makes a request with any further headers, given as names and values in turn.
func (g gateway) send(method, path string, body io.Reader, headers ...string) response {
	t := g.W.T
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, g.W.URL+path, body)
	require.NoError(t, err)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("X-Forwarded-For", g.IP)
	if token := g.Token(); token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	answer, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	return response{answer.StatusCode, answer.Header, strings.TrimSpace(string(text))}
}

// post sends a string as it is, and anything else as JSON.
func (g gateway) post(endpoint string, body any, headers ...string) response {
	g.W.T.Helper()
	text, isText := body.(string)
	if !isText {
		encoded, err := json.Marshal(body)
		require.NoError(g.W.T, err)
		text = string(encoded)
	}
	return g.send(http.MethodPost, "/access/v1/"+endpoint, strings.NewReader(text), headers...)
}

// ask requires a successful response, and returns its JSON.
func (g gateway) ask(endpoint string, body any) (answer apitest.Value) {
	g.W.T.Helper()
	r := g.post(endpoint, body)
	require.Equal(g.W.T, http.StatusOK, r.status, r.body)
	require.Equal(g.W.T, "application/json", r.header.Get("Content-Type"))
	require.NoError(g.W.T, json.Unmarshal([]byte(r.body), &answer))
	return answer
}

// refuses requires a 400 with this message.
func (g gateway) refuses(endpoint string, body any, message string) {
	g.W.T.Helper()
	r := g.post(endpoint, body)
	require.Equal(g.W.T, http.StatusBadRequest, r.status, r.body)
	require.Contains(g.W.T, r.body, message)
}

// search returns the IDs or names on all the pages of a search.
func (g gateway) search(searched string, request V, limit int) []string {
	g.W.T.Helper()
	field, all, token := "id", []string{}, ""
	if searched == "action" {
		field = "name"
	}
	for {
		page := g.ask("search/"+searched, with(request, V{"page": V{"limit": limit, "token": token}}))
		results := page.Get("results").Texts(field)
		require.LessOrEqual(g.W.T, len(results), limit)
		require.Len(g.W.T, results, page.Get("page.count").Int())
		all = append(all, results...)
		if token = page.Get("page.next_token").Text(); token == "" {
			return all
		}
	}
}

func question(accountID, action, projectID string) V {
	return V{
		"subject":  V{"type": "account", "id": accountID},
		"action":   V{"name": action},
		"resource": V{"type": "project", "id": projectID},
	}
}

// with returns a copy of a request with some members replaced.
func with(request, changes V) V {
	changed := maps.Clone(request)
	maps.Copy(changed, changes)
	return changed
}

// outcome is "allowed", or else a denial's reason or an item's error.
func outcome(decision apitest.Value) string {
	if decision.Get("decision").Bool() {
		return "allowed"
	}
	var context struct {
		Reason string
		Error  struct{ Message string }
	}
	decision.Get("context").Into(&context)
	return context.Reason + context.Error.Message
}

func outcomes(batch apitest.Value) (all []string) {
	for _, decision := range batch.Get("evaluations").List() {
		all = append(all, outcome(decision))
	}
	return all
}

// site is Ada's project, which Bob may read, and a gateway with a READ key.
type site struct {
	*apitest.Project
	gateway  gateway
	ada, bob *apitest.Person
	// reads asks whether Bob may read.
	reads V
}

func newSite(w *apitest.World) site {
	ada, bob := w.SignUp("Ada"), w.SignUp("Bob")
	project := ada.CreateProject(ada, "Site").WithCollaborator(bob, "Read-only")
	reads := question(bob.ID, "content:read", project.ID)
	return site{project, gateway{w.ServiceKey(dbmodels.LevelRead)}, ada, bob, reads}
}

func writeFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}
