package graph_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/graph"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestRightsChangeForTheNextFieldOfTheSameMutation(t *testing.T) {
	w := apitest.New(t)
	founder, second, guest := w.SignUp("founder"), w.SignUp("second"), w.SignUp("guest")
	acme := founder.CreateOrganization("Acme").WithOwner(second)

	stepped := second.Do(`mutation($org: ID!, $me: ID!) {
		before: renameOrganization(id: $org, name: "Before") { myRole }
		down: changeMemberRole(membershipId: $me, role: VIEWER) { organization { myRole } }
		after: renameOrganization(id: $org, name: "After") { myRole }
		leave: leaveOrganization(id: $org)
		gone: renameOrganization(id: $org, name: "Gone") { myRole }
	}`, V{"org": acme.ID, "me": acme.MembershipOf(second)})
	require.Equal(t, "OWNER", stepped.Data.Get("before.myRole").Text())
	require.Equal(t, "VIEWER", stepped.Data.Get("down.organization.myRole").Text())
	require.Equal(t, map[any]fault.Code{"after": fault.Forbidden, "gone": fault.NotFound}, refusals(stepped))

	site := founder.CreateProject(acme, "Website")
	joined := guest.Do(`mutation($site: ID!, $invitation: ID!) {
		early: enterProject(id: $site) { token }
		acceptInvitation(id: $invitation) { enterableProjects { totalCount } }
		now: enterProject(id: $site) { token }
		signOut
		late: enterProject(id: $site) { token }
	}`, V{"site": site.ID, "invitation": site.Invite(guest.Email, "Editor")})
	require.Equal(t, 1, joined.Data.Get("acceptInvitation.enterableProjects.totalCount").Int())
	require.Equal(t, map[any]fault.Code{"early": fault.NotFound, "late": fault.Unauthenticated}, refusals(joined))
}

func refusals(result *apitest.Result) map[any]fault.Code {
	codes := map[any]fault.Code{}
	for _, err := range result.Errors {
		codes[err.Path[0]] = err.Extensions.Code
	}
	return codes
}

func TestASiblingThatMayBeReadOpensNoOther(t *testing.T) {
	w := apitest.New(t)
	founder, freelancer := w.SignUp("founder"), w.SignUp("freelancer")
	founder.CreateProject(founder.CreateOrganization("Acme"), "B").WithCollaborator(freelancer, "Editor")
	freelancer.CreateProject(freelancer.CreateOrganization("Mine"), "A")
	freelancer.CreateProject(freelancer, "C")

	result := freelancer.Call("me", nil,
		"enterableProjects { nodes { people { totalCount } owner { projects { nodes { name } } } } }")

	require.JSONEq(t, `[
		{"people": {"totalCount": 1}, "owner": {"projects": {"nodes": [{"name": "A"}]}}},
		{"people": null, "owner": {"projects": null}},
		{"people": {"totalCount": 1}, "owner": {"projects": {"nodes": [{"name": "C"}]}}}
	]`, result.Data.Get("enterableProjects.nodes").JSON())
	require.Len(t, result.Errors, 2)
}

// The crawl takes every field of every type, so it also walks the paths that are added later.
func TestNoPathWidensAView(t *testing.T) {
	c := newCompany(t)
	p := c.callers
	silent := c.SignUp("silent")
	c.acme.WithOwner(silent)
	silent.Call("approveMandate", V{"id": c.askedMandate}).OK()
	ofAcme := []string{
		silent.Email, silent.IP + `"`, p[viewer].Email, p[developer].Email, "Acme Srl", c.invoice, c.membership,
	}
	ofOwner := []string{c.session, c.apiToken, c.notification, p[owner].IP + `"`}

	everything := c.crawl(owner)
	for _, secret := range slices.Concat(ofAcme, ofOwner) {
		require.True(t, strings.Contains(everything, secret), "the crawl does not even find %s for the owner", secret)
	}
	for caller, secrets := range map[who][]string{
		editor:   slices.Concat(ofAcme, ofOwner, []string{c.wiki.ID, c.diary.ID, p[reader].Email, p[invitee].Email}),
		admin:    slices.Concat(ofAcme, ofOwner, []string{c.wiki.ID, c.diary.ID, c.offer}),
		invitee:  slices.Concat(ofAcme, ofOwner, []string{c.diary.ID, p[reader].Email}),
		partner:  slices.Concat(ofAcme, ofOwner, []string{c.diary.ID, p[owner].Email, p[reader].Email}),
		viewer:   {c.session, c.apiToken, c.notification, c.diary.ID},
		stranger: {c.acme.ID, c.site.ID, p[owner].Email},
	} {
		seen := c.crawl(caller)
		for _, secret := range append(secrets, c.invitationToken) {
			assert.False(t, strings.Contains(seen, secret), "%s reaches %s", callerNames[caller], secret)
		}
	}
}

// path is a query that leads to objects of one type. What is selected from them goes between its halves.
type path struct{ typeName, opening, closing string }

// crawl returns all that a caller can read by following fields from `me`. It goes on from each
// object once: by `node`, which keeps queries small, or else on the path that led to it.
func (c *company) crawl(caller who) string {
	var (
		all     strings.Builder
		p       = c.callers[caller]
		visited = map[string]bool{p.ID: true}
		queue   = path{"Account", "{ me { ", " } }"}.onward()
	)
	all.WriteString(p.Me("dataExport").JSON())
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		result := p.Do(at.opening+"found: __typename "+at.leaves()+at.closing, nil)
		for _, err := range result.Errors {
			require.Equal(c.T, fault.Forbidden, err.Extensions.Code, "%s: %s", at.opening, err.Message)
		}
		all.WriteString(result.Data.JSON())

		var tree any
		result.Data.Into(&tree)
		goOn := false
		for _, id := range found(tree) {
			switch {
			case visited[id]:
			case id != "" && at.typeName != "AuditEvent" && !p.Call("node", V{"id": id}).OK().Null():
				byNode := path{at.typeName, fmt.Sprintf("{ node(id: %q) { ... on %s { ", id, at.typeName), " } } }"}
				queue = append(queue, byNode.onward()...)
			default:
				goOn = true
			}
			visited[id] = id != ""
		}
		if goOn {
			queue = append(queue, at.onward()...)
		}
	}
	return all.String()
}

func (p path) leaves() string {
	var leaves []string
	for _, field := range graph.Schema().Types[p.typeName].Fields {
		// These two would exceed the cost limit under a list.
		heavy := field.Name == "accessReviewCsv" || field.Name == "dataExport"
		if graph.Schema().Types[field.Type.Name()].IsLeafType() && !heavy {
			leaves = append(leaves, field.Name)
		}
	}
	return strings.Join(leaves, " ")
}

// onward returns the paths that are one field longer.
func (p path) onward() (paths []path) {
	for _, field := range graph.Schema().Types[p.typeName].Fields {
		opening, closing, returns := p.opening+field.Name, " }"+p.closing, graph.Schema().Types[field.Type.Name()]
		if returns.IsLeafType() || field.Name == "quote" {
			continue
		}
		if nodes := returns.Fields.ForName("nodes"); nodes != nil {
			size := map[bool]int{true: 100, false: 30}[field.Name == "auditLog"]
			opening = fmt.Sprintf("%s(first: %d) { nodes", opening, size)
			closing, returns = " }"+closing, graph.Schema().Types[nodes.Type.Name()]
		}
		for _, possible := range graph.Schema().GetPossibleTypes(returns) {
			if !possible.IsAbstractType() && field.Name != "subject" { // which is `node` by another name
				paths = append(paths, path{
					possible.Name, opening + " { ... on " + possible.Name + " { ", " }" + closing,
				})
			}
		}
	}
	return paths
}

// found returns the IDs of the objects at the end of a path, with "" for those without one.
func found(tree any) (ids []string) {
	switch tree := tree.(type) {
	case []any:
		for _, item := range tree {
			ids = append(ids, found(item)...)
		}
	case map[string]any:
		if id, _ := tree["id"].(string); tree["found"] != nil {
			return []string{id}
		}
		return found(slices.Collect(maps.Values(tree)))
	}
	return ids
}

func TestAFailureOfTheServerIsMaskedAndLogged(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	site := founder.CreateProject(founder, "Website")
	_, err := w.DB.ExecContext(t.Context(), "ALTER TABLE project_offers RENAME TO lost")
	require.NoError(t, err)

	result := founder.Call("project", V{"id": site.ID}, "name offer { id }")

	failure := result.Fails(fault.Internal)
	require.Equal(t, "Something went wrong on the server. Give support the request's ID.", failure.Message)
	require.Equal(t, []any{"project", "offer"}, failure.Path)
	require.Equal(t, "Website", result.Data.Get("name").Text())
	require.NotEmpty(t, failure.Extensions.RequestID)
	require.Regexp(t, "project_offers.*"+failure.Extensions.RequestID, w.Log.String())
}
