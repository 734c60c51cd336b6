package access_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestADelegateGivesNoPermissionThatTheyLack(t *testing.T) {
	w := apitest.New(t)
	founder, delegate, reader := w.SignUp("founder"), w.SignUp("delegate"), w.SignUp("reader")
	site := founder.CreateProject(founder, "Website").WithRole("Delegate", "content:read", "collaborators:manage").
		WithCollaborator(delegate, "Delegate").WithCollaborator(reader, "Read-only")
	more := []string{"content:read", "collaborators:manage", "schema:edit"}

	for _, role := range []string{"Editor", "Admin"} {
		delegate.Call("inviteCollaborator", V{
			"projectId": site.ID, "email": "new@example.com", "roleId": site.Role(role),
		}).Fails(fault.Forbidden, "roleId")
		for _, person := range []*apitest.Person{reader, delegate} {
			delegate.Call("changeCollaboratorRole", V{
				"collaboratorId": site.CollaboratorOf(person), "roleId": site.Role(role),
			}).Fails(fault.Forbidden, "roleId")
		}
	}
	delegate.Call("createProjectRole", V{"projectId": site.ID, "name": "More", "permissions": more}).
		Fails(fault.Forbidden, "permissions")
	for _, role := range []string{"Delegate", "Read-only"} {
		delegate.Call("updateProjectRole", V{"id": site.Role(role), "permissions": more}).
			Fails(fault.Forbidden, "permissions")
	}
	require.Equal(t, readOnly, reader.Enter(site))

	delegate.Call("changeCollaboratorRole", V{
		"collaboratorId": site.CollaboratorOf(reader), "roleId": site.Role("Delegate"),
	}).OK()
	require.Equal(t, delegate.Enter(site), reader.Enter(site))
}

func TestADelegateTouchesNobodyAndNoRoleThatHoldsMore(t *testing.T) {
	w := apitest.New(t)
	founder, delegate, editor := w.SignUp("founder"), w.SignUp("delegate"), w.SignUp("editor")
	site := founder.CreateProject(founder, "Website").
		WithRole("Delegate", "content:read", "collaborators:manage").WithRole("Unused", "schema:edit").
		WithCollaborator(delegate, "Delegate").WithCollaborator(editor, "Editor")
	pending, less := site.Invite("pending@example.com", "Editor"), site.Role("Read-only")

	delegate.Call("changeCollaboratorRole", V{"collaboratorId": site.CollaboratorOf(editor), "roleId": less}).
		Fails(fault.Forbidden, "collaboratorId")
	delegate.Call("removeCollaborator", V{"collaboratorId": site.CollaboratorOf(editor)}).
		Fails(fault.Forbidden, "collaboratorId")
	delegate.Call("inviteCollaborator", V{"projectId": site.ID, "email": "pending@example.com", "roleId": less}).
		Fails(fault.Forbidden, "email")
	delegate.Call("revokeCollaboratorInvitation", V{"id": pending}).Fails(fault.Forbidden, "id")
	delegate.Call("updateProjectRole", V{"id": site.Role("Editor"), "permissions": []string{"content:read"}}).
		Fails(fault.Forbidden, "id")
	delegate.Call("updateProjectRole", V{"id": site.Role("Editor"), "name": "Intern"}).Fails(fault.Forbidden, "id")
	delegate.Call("deleteProjectRole", V{"id": site.Role("Unused")}).Fails(fault.Forbidden, "id")
}

func TestOnlyAnAdminAmongDelegatesGivesAdmin(t *testing.T) {
	w := apitest.New(t)
	founder, almost, admin := w.SignUp("founder"), w.SignUp("almost"), w.SignUp("admin")
	site := founder.CreateProject(founder, "Website").WithRole("Everything", allPermissions...).
		WithCollaborator(almost, "Everything").WithCollaborator(admin, "Admin")
	promotion := V{"collaboratorId": site.CollaboratorOf(almost), "roleId": site.Role("Admin")}

	almost.Call("changeCollaboratorRole", promotion).Fails(fault.Forbidden, "roleId")
	almost.Call("removeCollaborator", V{"collaboratorId": site.CollaboratorOf(admin)}).Fails(fault.Forbidden)
	require.False(t, almost.Enter(site).FullPrivileges)

	admin.Call("changeCollaboratorRole", promotion).OK()
	require.True(t, almost.Enter(site).FullPrivileges)
}

func TestNobodyWidensTheirAccessByEndingACollaboration(t *testing.T) {
	w := apitest.New(t)
	founder, developer := w.SignUp("founder"), w.SignUp("developer")
	agent, admin, staff := w.SignUp("agent"), w.SignUp("admin"), w.Staff("staff")
	acme := founder.CreateOrganization("Acme").AsPartner(staff).WithMember(developer, dbmodels.Developer)
	agent.CreateOrganization("Agency").AsPartner(staff).MandateFrom(acme)
	site := founder.CreateProject(acme, "Website").WithCollaborator(admin, "Admin")
	canLeave := func(p *apitest.Person) bool { return p.Node(site.ID, "Project", "canLeave").Get("canLeave").Bool() }

	for person, via := range map[*apitest.Person]string{developer: "ORGANIZATION_ROLE", agent: "MANDATE"} {
		// Full privileges through a member role or a mandate do not include managing collaborators.
		person.Call("inviteCollaborator", V{"projectId": site.ID, "email": person.Email, "roleId": site.Role("Admin")}).
			Fails(fault.Forbidden)
		removal := V{"collaboratorId": site.WithCollaborator(person, "Read-only").CollaboratorOf(person)}

		require.False(t, canLeave(person))
		person.Call("leaveProject", V{"id": site.ID}).Fails(fault.Forbidden)
		admin.Call("removeCollaborator", removal).Fails(fault.Forbidden)
		require.Equal(t, readOnly, person.Enter(site))

		founder.Call("removeCollaborator", removal).OK()
		require.Equal(t, full(via), person.Enter(site))

		// An Admin gains nothing by leaving.
		site.WithCollaborator(person, "Admin")
		require.True(t, canLeave(person))
		person.Call("leaveProject", V{"id": site.ID}).OK()
		require.False(t, canLeave(person))
	}
}
