package access_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// ask returns, for each question, whether it is allowed and why not. "unknown" stands for a null `access`.
func ask(key *apitest.Person, questions ...apitest.V) (answers []string) {
	key.W.T.Helper()
	args := apitest.V{"questions": questions}
	bare := key.Call("check", args, "allowed").OK().List()
	for i, answer := range key.Call("check", args, "allowed access { denial }").OK().List() {
		require.Equal(key.W.T, answer.Get("allowed"), bare[i].Get("allowed"), "without `access`: %v", questions[i])
		switch access := answer.Get("access"); {
		case answer.Get("allowed").Bool():
			answers = append(answers, "yes")
		case access.Null():
			answers = append(answers, "unknown")
		case access.Get("denial").Null():
			answers = append(answers, "no")
		default:
			answers = append(answers, access.Get("denial").Text())
		}
	}
	return answers
}

func question(accountID, projectID string, more ...string) apitest.V {
	q := apitest.V{"accountId": accountID, "projectId": projectID}
	for i := 0; i < len(more); i += 2 {
		q[more[i]] = more[i+1]
	}
	return q
}

func TestCheckAnswersEachQuestionInItsOrderAloneOrTogether(t *testing.T) {
	w := apitest.New(t)
	ada, bob, eve := w.SignUp("ada"), w.SignUp("bob"), w.SignUp("eve")
	acme := ada.CreateOrganization("Acme").WithOwner(bob)
	site := ada.CreateProject(acme, "Website").WithCollaborator(bob, "Read-only")
	backend, key := w.ServiceKey(dbmodels.LevelWrite), w.ServiceKey(dbmodels.LevelCheck)
	backend.Call("setExternalId", apitest.V{"id": bob.ID, "externalId": "7"}).OK()
	backend.Call("setExternalId", apitest.V{"id": site.ID, "externalId": "external:7"}).OK()

	var (
		questions []apitest.V
		want      []string
	)
	for _, c := range []struct {
		question apitest.V
		answer   string
	}{
		{question(ada.ID, site.ID, "permission", "schema:edit"), "yes"},
		{question(bob.ID, site.ID), "yes"},
		{question(bob.ID, site.ID), "yes"},
		{question(bob.ID, site.ID, "permission", "content:edit"), "no"},
		{question("external:7", "external:external:7", "permission", "content:read"), "yes"},
		{question(eve.ID, site.ID), "NO_ACCESS"},
		{question("7", site.ID), "unknown"},
		{question(bob.ID, "external:7"), "unknown"},
		{question(site.ID, site.ID), "unknown"},
		{question(acme.ID, site.ID), "unknown"},
		{question(ada.ID, acme.ID), "unknown"},
		{question(ada.ID, site.Role("Admin")), "unknown"},
		{question("", ""), "unknown"},
		{question("' OR true --", strings.Repeat("x", 5000)), "unknown"},
	} {
		assert.Equal(t, []string{c.answer}, ask(key, c.question), c.question)
		questions, want = append(questions, c.question), append(want, c.answer)
	}
	require.Equal(t, want, ask(key, questions...))

	// Single questions that arrive at once share a statement, and each must get its own answer.
	got := apitest.Together(len(questions), func(i int) *apitest.Result {
		return key.Call("check", apitest.V{"questions": questions[i : i+1]}, "allowed")
	})
	for i, result := range got {
		assert.Equal(t, want[i] == "yes", result.OK().Get("0.allowed").Bool(), questions[i])
	}
}

func TestCheckWithASessionNeedsThatCredentialAliveAndTheAccounts(t *testing.T) {
	w := apitest.New(t)
	ada, bob, key := w.SignUp("ada"), w.SignUp("bob"), w.ServiceKey(dbmodels.LevelCheck)
	acme, backend := ada.CreateOrganization("Acme").WithOwner(bob), w.ServiceKey(dbmodels.LevelWrite)
	site := ada.CreateProject(acme, "Website")
	sessionOf := func(p *apitest.Person) string {
		return p.Me("sessions { nodes { id } }").Get("sessions.nodes.0").ID()
	}
	tokenFor := func(scopeID string) string {
		return ada.Call("createApiToken", apitest.V{"name": "CI", "scopeId": scopeID}, "apiToken { id }").OK().
			Get("apiToken").ID()
	}
	var questions []apitest.V
	for _, id := range []string{
		sessionOf(ada), backend.ID, tokenFor(acme.ID), tokenFor(ada.ID), sessionOf(bob), key.ID, "",
	} {
		questions = append(questions, question(ada.ID, site.ID, "sessionId", id))
	}
	questions = append(questions,
		question("external:nobody", site.ID, "sessionId", backend.ID), question(ada.ID, site.ID))
	require.Equal(t, strings.Fields("yes yes yes NO_ACCESS unknown unknown unknown unknown yes"),
		ask(key, questions...))

	ada.Call("signOut", nil).OK()
	w.Command("service-key", "remove", backend.Name)
	require.Equal(t, strings.Fields("unknown unknown yes"), ask(key, questions[:3]...))
}

func TestCheckRefusesTooManyQuestionsAndAMistypedPermission(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelCheck)
	site := ada.CreateProject(ada, "Website")
	check := func(questions ...apitest.V) *apitest.Result {
		return key.Call("check", apitest.V{"questions": append([]apitest.V{}, questions...)}, "allowed")
	}
	many := slices.Repeat([]apitest.V{question(ada.ID, site.ID)}, 101)

	require.Empty(t, check().OK().List())
	require.Len(t, check(many[:100]...).OK().List(), 100)
	require.Contains(t, check(many...).Fails(fault.BadInput, "questions").Message, "the most is 100")
	for _, permission := range []string{"content:raed", "CONTENT:READ", ""} {
		refusal := check(many[0], question(ada.ID, site.ID, "permission", permission)).
			Fails(fault.BadInput, "questions")
		require.Contains(t, refusal.Message, "question 2")
	}
}

func TestACheckKeySeesOfAnAccountWhatAFellowMemberSees(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelCheck)
	args := apitest.V{"questions": []apitest.V{question(ada.ID, ada.CreateProject(ada, "Website").ID)}}

	account := key.Call("check", args, "access { account { name email myPermissions } }").OK().Get("0.access.account")
	require.JSONEq(t, `{"name": "ada", "email": "ada@example.com", "myPermissions": []}`, account.JSON())
	for _, field := range graph.Schema().Types["Account"].Fields {
		if selection := field.Name; len(field.Directives) > 0 {
			if !graph.Schema().Types[field.Type.Name()].IsLeafType() {
				selection += " { __typename }"
			}
			assert.Equal(t, fault.Forbidden,
				key.Call("check", args, "access { account {", selection, "} }").Code(), field.Name)
		}
	}
}
