package access_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

var allPermissions = []string{
	"content:read", "content:edit", "content:publish", "schema:edit", "settings:edit", "collaborators:manage",
}

func full(via string) apitest.Access {
	return apitest.Access{Allowed: true, Via: via, FullPrivileges: true, Permissions: allPermissions}
}

var readOnly = apitest.Access{Allowed: true, Via: "COLLABORATOR", Permissions: []string{"content:read"}}

func TestEveryWayOfAskingGivesTheFirstLineThatApplies(t *testing.T) {
	w := apitest.New(t)
	founder, accountant := w.SignUp("founder"), w.SignUp("accountant")
	viewer, lead := w.SignUp("viewer"), w.SignUp("lead")
	agent, developer := w.SignUp("agent"), w.SignUp("developer")
	intern, stranger, staff := w.SignUp("intern"), w.SignUp("stranger"), w.Staff("staff")
	acme := founder.CreateOrganization("Acme").WithOwner(accountant).WithViewer(viewer).WithViewer(lead)
	agent.CreateOrganization("Agency").AsPartner(staff).
		WithMember(developer, dbmodels.Developer).WithViewer(intern).MandateFrom(acme)
	site := founder.CreateProject(acme, "Website").
		WithCollaborator(accountant, "Read-only").WithCollaborator(lead, "Admin")
	diary := founder.CreateProject(founder, "Diary").WithCollaborator(stranger, "Read-only")

	want := map[*apitest.Project]map[*apitest.Person]apitest.Access{
		site: {
			founder: full("ORGANIZATION_ROLE"), accountant: readOnly, lead: full("COLLABORATOR"),
			agent: full("MANDATE"), developer: full("MANDATE"),
		},
		diary: {founder: full("PERSONAL_OWNER"), stranger: readOnly},
	}
	for project, entries := range want {
		listed := map[string]apitest.Access{}
		people := founder.Node(project.ID, "Project", "people { nodes { account { id } "+apitest.AccessFields+" } }")
		for _, node := range people.Get("people.nodes").List() {
			var access apitest.Access
			node.Into(&access)
			listed[node.Get("account.id").Text()] = access
		}
		require.Len(t, listed, len(entries))

		everyone := []*apitest.Person{founder, accountant, viewer, lead, agent, developer, intern, stranger, staff}
		for _, person := range everyone {
			access, enters := entries[person]
			enterable := person.Me("enterableProjects { nodes { id } }").Get("enterableProjects.nodes").Texts("id")
			if !enters {
				require.False(t, person.AccessTo(project).Allowed, person.Name)
				require.NotContains(t, enterable, project.ID)
				require.NotEmpty(t, person.Call("enterProject", V{"id": project.ID}).Errors)
				continue
			}
			require.Equal(t, access, person.AccessTo(project), person.Name)
			require.Equal(t, access, person.Enter(project))
			require.Equal(t, access, listed[person.ID])
			require.Contains(t, enterable, project.ID)
			filtered := person.Me("enterableProjects(via: " + access.Via + ") { nodes { id } }")
			require.Equal(t, []string{project.ID}, filtered.Get("enterableProjects.nodes").Texts("id"))
			grant := w.Anonymous().Call("verifyProjectToken", V{"token": person.ProjectToken(project)},
				"accountId fullPrivileges permissions").OK()
			require.Equal(t, person.ID, grant.Get("accountId").Text())
			require.Equal(t, access.FullPrivileges, grant.Get("fullPrivileges").Bool())
			require.Equal(t, access.Permissions, grant.Get("permissions").Texts())
		}
	}
	require.Equal(t, apitest.Access{Denial: "NO_ACCESS", Permissions: []string{}}, viewer.AccessTo(site))
	viewer.Call("enterProject", V{"id": site.ID}).Fails(fault.Forbidden)
	stranger.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)

	review := viewer.Node(acme.ID, "Organization",
		"accessReview { nodes { access { account { name } } } } accessReviewCsv")
	require.Equal(t, []string{"accountant", "agent", "developer", "founder", "lead"},
		review.Get("accessReview.nodes").Texts("access.account.name"))
	require.Contains(t, review.Get("accessReviewCsv").Text(),
		"accountant@example.com,Owner,false,true,COLLABORATOR,Read-only,false,content:read,")
}
