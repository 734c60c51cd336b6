package authzen_test

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// The actions of each role, written out so that agreement is not the only thing that is checked.
var (
	readOnly = []string{"content:read", "enter"}
	editor   = []string{"content:edit", "content:publish", "content:read", "enter"}
	full     = []string{
		"collaborators:manage", "content:edit", "content:publish", "content:read", "enter",
		"schema:edit", "settings:edit",
	}
	onlyEnter = []string{"enter"}
)

// company has every way into a project, and everything that closes one.
type company struct {
	gateway  gateway
	backend  *apitest.Person
	people   map[string]*apitest.Person
	projects map[string]*apitest.Project
}

// rights gives the actions that each person is allowed in each project, by their names.
type rights map[string]map[string][]string

func TestEveryWayOfAskingGivesTheSameAnswers(t *testing.T) {
	w := apitest.New(t)
	c := company{
		gateway{w.ServiceKey(dbmodels.LevelRead)}, w.ServiceKey(dbmodels.LevelWrite),
		map[string]*apitest.Person{}, map[string]*apitest.Project{},
	}
	for _, name := range strings.Fields("owner developer viewer narrowed editor guest partner rival stranger") {
		c.people[name] = w.SignUp(name)
	}
	p, staff := c.people, w.Staff("staff")
	p["owner"].EnableTwoFactor()
	p["editor"].EnableTwoFactor()
	acme := p["owner"].CreateOrganization("Acme").AsPartner(staff).Unlimited(staff).
		WithMember(p["developer"], dbmodels.Developer).WithViewer(p["viewer"]).WithOwner(p["narrowed"])
	agency := p["partner"].CreateOrganization("Agency").AsPartner(staff)
	agency.MandateFrom(acme)
	rivals := p["rival"].CreateOrganization("Rivals")

	c.projects["site"] = p["owner"].CreateProject(acme, "site").WithRole("Guest").WithCollaborator(p["guest"], "Guest").
		WithCollaborator(p["narrowed"], "Read-only").WithCollaborator(p["editor"], "Editor")
	c.projects["vault"] = p["owner"].CreateProject(acme, "vault").
		WithCollaborator(p["editor"], "Editor").WithCollaborator(p["guest"], "Admin")
	p["owner"].Call("updateProject", V{"id": c.projects["vault"].ID, "requiresTwoFactor": true}).OK()
	c.projects["diary"] = p["editor"].CreateProject(p["editor"], "diary").WithCollaborator(p["guest"], "Read-only")
	c.projects["shop"] = p["rival"].CreateProject(rivals, "shop").WithCollaborator(p["viewer"], "Admin")

	c.agree(rights{
		"site": {
			"owner": full, "developer": full, "partner": full,
			"narrowed": readOnly, "editor": editor, "guest": onlyEnter,
		},
		"vault": {"owner": full, "editor": editor},
		"diary": {"editor": full, "guest": readOnly},
		"shop":  {"rival": full, "viewer": full},
	})
	assert.Equal(t, "TWO_FACTOR_REQUIRED", c.reason("guest", "vault"))

	for _, id := range []string{p["editor"].ID, agency.ID, rivals.ID} {
		c.backend.Call("suspend", V{"scopeId": id, "reason": "A test."}).OK()
	}
	c.agree(rights{
		"site":  {"owner": full, "developer": full, "narrowed": readOnly, "guest": onlyEnter},
		"vault": {"owner": full},
	})
	assert.Equal(t, []string{"SUSPENDED", "SUSPENDED", "SUSPENDED", "NO_ACCESS"}, []string{
		c.reason("editor", "site"), c.reason("guest", "diary"), c.reason("viewer", "shop"), c.reason("partner", "site"),
	})
}

func (c company) reason(person, project string) string {
	return outcome(c.gateway.ask("evaluation", question(c.people[person].ID, "enter", c.projects[project].ID)))
}

// agree requires that every way of asking finds exactly these rights.
func (c company) agree(want rights) {
	t := c.backend.W.T
	for project, object := range c.projects {
		listed := c.peopleOf(object)
		for person, account := range c.people {
			actions := want[project][person]
			assert.ElementsMatch(t, actions, listed[account.ID], "people: %s in %s", person, project)
			for way, allowed := range c.waysToAsk(account, object.ID) {
				assert.ElementsMatch(t, actions, allowed, "%s: %s in %s", way, person, project)
			}
		}
	}
	for _, action := range full {
		accountsOf, projectsOf := map[string][]string{}, map[string][]string{}
		for _, project := range slices.Sorted(maps.Keys(want)) {
			for _, person := range slices.Sorted(maps.Keys(want[project])) {
				if slices.Contains(want[project][person], action) {
					accountsOf[project] = append(accountsOf[project], c.people[person].ID)
					projectsOf[person] = append(projectsOf[person], c.projects[project].ID)
				}
			}
		}
		for _, limit := range []int{1, 2, 100} {
			for name, project := range c.projects {
				assert.Equal(t, append([]string{}, accountsOf[name]...),
					c.gateway.search("subject", question("", action, project.ID), limit), "%s in %s", action, name)
			}
			for name, person := range c.people {
				assert.Equal(t, append([]string{}, projectsOf[name]...),
					c.gateway.search("resource", question(person.ID, action, ""), limit), "%s by %s", action, name)
			}
		}
	}
}

// peopleOf returns the actions of each account according to the project's `people`.
func (c company) peopleOf(project *apitest.Project) map[string][]string {
	actions := map[string][]string{}
	people := c.backend.Node(project.ID, "Project", "people { nodes { allowed permissions account { id } } }")
	for _, person := range people.Get("people.nodes").List() {
		id := person.Get("account").ID()
		if actions[id] = person.Get("permissions").Texts(); person.Get("allowed").Bool() {
			actions[id] = append(actions[id], "enter")
		}
	}
	return actions
}

// waysToAsk returns the actions that each way of asking allows one person in one project.
func (c company) waysToAsk(person *apitest.Person, projectID string) map[string][]string {
	allowed := map[string][]string{
		"action search":          c.gateway.search("action", question(person.ID, "", projectID), 100),
		"action search in pages": c.gateway.search("action", question(person.ID, "", projectID), 2),
	}
	var evaluations, checks []V
	for _, action := range full {
		check := V{"accountId": person.ID, "projectId": projectID, "permission": action}
		if action == "enter" {
			delete(check, "permission")
		}
		evaluations, checks = append(evaluations, question(person.ID, action, projectID)), append(checks, check)
	}
	batch := outcomes(c.gateway.ask("evaluations", V{"evaluations": evaluations}))
	answers := c.backend.Call("check", V{"questions": checks}, "allowed").OK().List()
	entered := person.Call("enterProject", V{"id": projectID}, "token")
	projectToken := "none"
	if entered.Code() == "" {
		projectToken = entered.Data.Get("token").Text()
	}

	for i, action := range full {
		for way, yes := range map[string]bool{
			"check":                     answers[i].Get("allowed").Bool(),
			"evaluation":                outcome(c.gateway.ask("evaluation", evaluations[i])) == "allowed",
			"evaluations":               batch[i] == "allowed",
			"forward, by session":       c.forward(person, action, projectID),
			"forward, by project token": c.forward(person.WithToken(projectToken), action, projectID),
			"forward, by key":           c.forward(c.backend, action, projectID, "Orgdeck-Account", person.ID),
		} {
			actions := allowed[way]
			if yes {
				actions = append(actions, action)
			}
			allowed[way] = actions
		}
	}
	return allowed
}

func (c company) forward(visitor *apitest.Person, action, projectID string, headers ...string) bool {
	query := url.Values{"project": {projectID}}
	if action != "enter" {
		query.Set("permission", action)
	}
	r := gateway{visitor}.send(http.MethodGet, "/access/forward?"+query.Encode(), nil, headers...)
	require.Contains(visitor.W.T, []int{200, 401, 403}, r.status, r.body)
	return r.status == http.StatusOK
}
