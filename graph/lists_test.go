package graph_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// pageThrough returns a list's items as JSON. page fetches the list with the arguments given.
func pageThrough(t *testing.T, size int, page func(args string) apitest.Value) (items []string) {
	for after := ""; ; {
		got := page(fmt.Sprintf("(first: %d%s)", size, after))
		edges, info := got.Get("edges").List(), got.Get("pageInfo")
		require.LessOrEqual(t, len(edges), size)
		require.Equal(t, after != "", info.Get("hasPreviousPage").Bool())
		for _, edge := range edges {
			items = append(items, edge.Get("node").JSON())
		}
		if !info.Get("hasNextPage").Bool() {
			return items
		}
		require.Len(t, edges, size)
		require.Equal(t, edges[0].Get("cursor"), info.Get("startCursor"))
		require.Equal(t, edges[size-1].Get("cursor"), info.Get("endCursor"))
		after = fmt.Sprintf(", after: %q", info.Get("endCursor").Text())
	}
}

func pageOf(item string) string {
	return " { totalCount pageInfo { hasNextPage hasPreviousPage startCursor endCursor } " +
		"edges { cursor node { " + item + " } } }"
}

func TestEveryListShowsEachItemOnceEvenWhenAllTie(t *testing.T) {
	c := newCompany(t)
	c.exec(`DO $$ DECLARE t text; BEGIN
		SET LOCAL session_replication_role = replica;
		FOR t IN SELECT table_name FROM information_schema.columns
			WHERE table_schema = 'public' AND column_name = 'created_at'
			AND table_name NOT LIKE 'river%' AND table_name NOT LIKE 'project_entr%'
		LOOP
			EXECUTE format('UPDATE %I SET created_at = now()', t);
		END LOOP;
		-- Two entries into a scope's projects cannot tie, but one can tie with the scope's other events.
		UPDATE project_entries SET created_at = now()
		WHERE (scope_number, created_at) IN (SELECT scope_number, max(created_at) FROM project_entries GROUP BY 1);
		UPDATE accounts SET name_key = 'same';
		UPDATE organizations SET name_key = 'same';
		UPDATE projects SET name_key = 'same';
		UPDATE memberships SET account_name_key = 'same';
	END $$`)

	for coordinate, field := range everyField {
		if !strings.HasSuffix(field.Type.Name(), "Connection") {
			continue
		}
		list := func(args, selection string) (*apitest.Result, apitest.Value) {
			return c.list(coordinate, args+selection)
		}
		item := map[string]string{
			"people": "account { id }", "accessReview": "project { id } access { account { id } }",
		}[field.Name]
		if item == "" {
			item = "id"
		}
		page := func(args string) apitest.Value {
			result, got := list(args, pageOf(item))
			result.OK()
			return got
		}

		whole, none := pageThrough(t, 100, page), page("(first: 0)")
		assert.NotEmpty(t, whole, coordinate)
		assert.Len(t, slices.Compact(slices.Sorted(slices.Values(whole))), none.Get("totalCount").Int(), coordinate)
		assert.Empty(t, none.Get("edges").List(), coordinate)
		assert.True(t, none.Get("pageInfo.hasNextPage").Bool(), coordinate)
		for _, size := range []int{1 + len(whole)/16, 3 + len(whole)/16} {
			assert.Equal(t, whole, pageThrough(t, size, page), "%s by %d", coordinate, size)
		}

		cursor := page("(first: 1)").Get("pageInfo.endCursor").Text()
		for args, argument := range map[string]string{
			"(first: -1)": "first", "(first: 101)": "first",
			`(after: "")`: "after", `(after: "bm90IG91cnM")`: "after", fmt.Sprintf("(after: %q)", cursor[4:]): "after",
		} {
			result, _ := list(args, " { totalCount }")
			result.Fails(fault.BadInput, argument)
		}
	}
}

// list asks for a list field where it has something to show.
func (c *company) list(coordinate, rest string) (*apitest.Result, apitest.Value) {
	typeName, name, _ := strings.Cut(coordinate, ".")
	caller, selection, path := c.callers[owner], "list: "+name+rest, "node.list"
	id := map[string]string{"Account": caller.ID, "Organization": c.acme.ID, "Project": c.site.ID}[typeName]
	switch {
	case typeName == "Query":
		result := c.callers[readKey].Do("{"+selection+"}", nil)
		return result, result.Data.Get("list")
	case typeName == "Billing":
		id, typeName, selection, path = c.acme.ID, "Organization", "billing {"+selection+"}", "node.billing.list"
	case coordinate == "Account.invitations", coordinate == "Account.projectOffers":
		caller, id = c.callers[invitee], c.callers[invitee].ID
	}
	result := caller.Do(fmt.Sprintf("{ node(id: %q) { ... on %s { %s } } }", id, typeName, selection), nil)
	return result, result.Data.Get(path)
}

func TestPagingGoesOnWhileItemsComeAndGo(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	acme := founder.CreateOrganization("Acme").Unlimited(w.Staff("support"))
	projects := map[string]*apitest.Project{}
	for _, name := range []string{"b", "C", "d", "É", "f", "g"} {
		projects[name] = founder.CreateProject(acme, name)
	}
	first := founder.Node(acme.ID, "Organization", "projects(first: 2) { nodes { name } pageInfo { endCursor } }").
		Get("projects")
	require.Equal(t, []string{"b", "C"}, first.Get("nodes").Texts("name"))
	after := fmt.Sprintf("(after: %q)", first.Get("pageInfo.endCursor").Text())

	founder.Call("deleteProject", V{"id": projects["C"].ID}).OK() // the cursor's own item
	founder.Call("deleteProject", V{"id": projects["f"].ID}).OK()
	founder.CreateProject(acme, "a")
	founder.CreateProject(acme, "h")

	rest := founder.Node(acme.ID, "Organization", "projects"+after+" { nodes { name } }")
	require.Equal(t, []string{"d", "É", "g", "h"}, rest.Get("projects.nodes").Texts("name"))
	founder.Call("me", nil, "memberships"+after+" { totalCount }").Fails(fault.BadInput, "after")
}

func TestEnterableProjectsMergeManyScopesInOrder(t *testing.T) {
	w := apitest.New(t)
	agent, founder, staff := w.SignUp("agent"), w.SignUp("founder"), w.Staff("support")
	first := agent.CreateOrganization("First").AsPartner(staff)
	second := agent.CreateOrganization("Second").AsPartner(staff)
	// There are more scopes than a page has rows, and some fill a page alone.
	for i, names := range []string{"a b c d", "e k", "f", "g l m", "h", "i n", "j o", "p"} {
		owner := []*apitest.Person{founder, agent}[i%2]
		scope := owner.CreateOrganization("Client").Unlimited(staff)
		if owner == founder { // reached twice over
			first.MandateFrom(scope)
			second.MandateFrom(scope)
		}
		for name := range strings.FieldsSeq(names) {
			if project := owner.CreateProject(scope, name); name == "a" || name == "j" {
				project.WithCollaborator(agent, "Editor")
			}
		}
	}

	for filter, want := range map[string]string{
		"": "abcdefghijklmnop", "via: MANDATE": "bcdfho",
		"via: ORGANIZATION_ROLE": "egiklmnp", "via: COLLABORATOR": "aj", `search: "o"`: "o",
	} {
		for size := 1; size <= 3; size++ {
			items := pageThrough(t, size, func(args string) apitest.Value {
				page := agent.Me("enterableProjects(" + filter + " " + args[1:] + pageOf("name")).
					Get("enterableProjects")
				require.Equal(t, len(want), page.Get("totalCount").Int(), filter)
				return page
			})
			names := strings.NewReplacer(`{"name":"`, "", `"}`, "").Replace(strings.Join(items, ""))
			require.Equal(t, want, names, "%s by %d", filter, size)
		}
	}
}

func TestSearchIgnoresCaseAndTakesWildcardsLiterally(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	acme := founder.CreateOrganization("Acme").Unlimited(w.Staff("support"))
	for _, name := range []string{"100%", "a_b", "axb", `c:\d`, "it's $1?", "Straße", "ΟΔΟΣ", "Żółw"} {
		founder.CreateProject(acme, name)
	}
	for search, want := range map[string][]string{
		"%": {"100%"}, "_": {"a_b"}, "A_B": {"a_b"}, `\`: {`c:\d`}, `\%`: {},
		"'": {"it's $1?"}, "$1": {"it's $1?"}, "?": {"it's $1?"}, "?0": {},
		"STRASSE": {"Straße"}, "οδος": {"ΟΔΟΣ"}, "żÓŁ": {"Żółw"}, "nothing": {},
	} {
		found := founder.Do(`query($slug: String!, $search: String) {
			organization(slug: $slug) { projects(search: $search) { totalCount nodes { name } } }
			me { enterableProjects(search: $search) { nodes { name } } }
		}`, V{"slug": acme.Slug, "search": " " + search + " "}).OK()
		assert.Equal(t, want, found.Get("organization.projects.nodes").Texts("name"), search)
		assert.Equal(t, want, found.Get("me.enterableProjects.nodes").Texts("name"), search)
		assert.Equal(t, len(want), found.Get("organization.projects.totalCount").Int(), search)
	}
}

func TestPeopleAreFoundByNameOrEmailAddress(t *testing.T) {
	w := apitest.New(t)
	founder, grace := w.SignUp("founder"), w.SignUp("grace")
	grace.Call("renameAccount", V{"name": "Admiral Hopper"}).OK()
	acme := founder.CreateOrganization("Acme").WithViewer(grace)
	site := founder.CreateProject(acme, "Website").WithCollaborator(grace, "Editor").WithCollaborator(founder, "Admin")

	for _, search := range []string{"HOPPER", "Grace@"} {
		list := fmt.Sprintf("(search: %q) { nodes { account { id } } }", search)
		found := founder.Node(site.ID, "Project",
			"people"+list+" collaborators"+list+" owner { ... on Organization { members"+list+" } }")
		for _, path := range []string{"people", "collaborators", "owner.members"} {
			require.Equal(t, []string{grace.ID}, found.Get(path+".nodes").Texts("account.id"), path)
		}
	}
	owners := founder.Node(acme.ID, "Organization", "members(role: OWNER) { nodes { account { id } } }")
	require.Equal(t, []string{founder.ID}, owners.Get("members.nodes").Texts("account.id"))
}
