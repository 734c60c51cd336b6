package project_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAProjectsNameIsCleanedOrRefused(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUpUnverified("founder")
	made := founder.Call("createProject", V{"scopeId": founder.ID, "name": "  Cafe\u0301 "},
		"id name requiresTwoFactor owner { id }").OK()
	require.Equal(t, "Café", made.Get("name").Text())
	require.Equal(t, founder.ID, made.Get("owner").ID())
	require.False(t, made.Get("requiresTwoFactor").Bool())

	for _, name := range []string{"", " ", "two\nlines", strings.Repeat("x", 101)} {
		founder.Call("createProject", V{"scopeId": founder.ID, "name": name}).Fails(fault.BadInput, "name")
		founder.Call("updateProject", V{"id": made.ID(), "name": name}).Fails(fault.BadInput, "name")
	}
	require.Equal(t, "Café", founder.Call("updateProject", V{"id": made.ID()}, "name").OK().Get("name").Text())
	founder.Call("updateProject", V{"id": made.ID(), "name": "Bistro"}).OK()
	require.Equal(t, []string{"Bistro"},
		founder.Me(`projects(search: "bis") { nodes { name } }`).Get("projects.nodes").Texts("name"))
}

func TestDeletingAProjectTakesAllThatLedIntoIt(t *testing.T) {
	w := apitest.New(t)
	founder, editor, guest := w.SignUp("founder"), w.SignUp("editor"), w.SignUp("guest")
	site := founder.CreateProject(founder, "Website").WithCollaborator(editor, "Editor")
	invitation, offer, token := site.Invite(guest.Email, "Editor"), offerTo(site, guest), editor.ProjectToken(site)

	require.Equal(t, site.ID, founder.Call("deleteProject", V{"id": site.ID}).OK().Text())

	editor.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
	require.True(t, editor.Call("verifyProjectToken", V{"token": token}).OK().Null())
	guest.Call("acceptInvitation", V{"id": invitation}).Fails(fault.NotFound)
	guest.Call("acceptProjectOffer", V{"id": offer, "scopeId": guest.ID}).Fails(fault.NotFound)
	founder.Call("deleteProject", V{"id": site.ID}).Fails(fault.NotFound)
}

func TestANewProjectHasThreeRolesOfWhichAdminIsFixed(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	site := founder.CreateProject(founder, "Website")

	require.JSONEq(t, `[
		{"name": "Admin", "fullPrivileges": true, "permissions":
			["content:read", "content:edit", "content:publish",
				"schema:edit", "settings:edit", "collaborators:manage"]},
		{"name": "Editor", "fullPrivileges": false, "permissions": ["content:read", "content:edit", "content:publish"]},
		{"name": "Read-only", "fullPrivileges": false, "permissions": ["content:read"]}
	]`, founder.Node(site.ID, "Project", "roles { name fullPrivileges permissions }").Get("roles").JSON())
	founder.Call("updateProjectRole", V{"id": site.Role("Admin"), "name": "Boss"}).Fails(fault.Forbidden, "id")
	founder.Call("deleteProjectRole", V{"id": site.Role("Admin")}).Fails(fault.Forbidden, "id")
}

func TestRoleNamesAreUniqueInAProjectWhateverTheirCase(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	site := founder.CreateProject(founder, "Website").WithRole("Éditeur")

	for _, name := range []string{"admin", " EDITOR ", "e\u0301diteur"} {
		founder.Call("createProjectRole", V{"projectId": site.ID, "name": name, "permissions": []string{}}).
			Fails(fault.AlreadyExists, "name")
		founder.Call("updateProjectRole", V{"id": site.Role("Read-only"), "name": name}).
			Fails(fault.AlreadyExists, "name")
	}
	founder.Call("updateProjectRole", V{"id": site.Role("Editor"), "name": "EDITOR"}).OK()
	founder.CreateProject(founder, "Wiki").WithRole("Éditeur")
}

func TestEditingARoleChangesWhatItsHoldersMayDo(t *testing.T) {
	w := apitest.New(t)
	founder, editor := w.SignUp("founder"), w.SignUp("editor")
	site := founder.CreateProject(founder, "Website").WithCollaborator(editor, "Editor")
	role := site.Role("Editor")

	founder.Call("updateProjectRole", V{"id": role, "permissions": []string{"content:fly"}}).
		Fails(fault.BadInput, "permissions")
	withRepeat := []string{"schema:edit", "content:read", "schema:edit"}
	founder.Call("updateProjectRole", V{"id": role, "permissions": withRepeat}).OK()
	founder.Call("updateProjectRole", V{"id": role, "name": "Architect"}).OK()
	require.Equal(t, []string{"content:read", "schema:edit"}, editor.Enter(site).Permissions)

	founder.Call("updateProjectRole", V{"id": role, "permissions": []string{}}).OK()
	require.Equal(t, apitest.Access{Allowed: true, Via: "COLLABORATOR", Permissions: []string{}}, editor.Enter(site))
}

func TestARoleInUseCannotBeDeleted(t *testing.T) {
	w := apitest.New(t)
	founder, editor := w.SignUp("founder"), w.SignUp("editor")
	site := founder.CreateProject(founder, "Website").WithCollaborator(editor, "Editor")
	site.Invite("guest@example.com", "Read-only")
	held, promised := V{"id": site.Role("Editor")}, V{"id": site.Role("Read-only")}

	founder.Call("deleteProjectRole", held).Fails(fault.InUse, "id")
	founder.Call("deleteProjectRole", promised).Fails(fault.InUse, "id")

	editor.Call("leaveProject", V{"id": site.ID}).OK()
	w.Clock.Advance(week)
	founder.Call("deleteProjectRole", held).OK()
	founder.Call("deleteProjectRole", promised).OK()
}

func TestARoleFromAnotherProjectIsNotFound(t *testing.T) {
	w := apitest.New(t)
	founder, editor := w.SignUp("founder"), w.SignUp("editor")
	site := founder.CreateProject(founder, "Website").WithCollaborator(editor, "Editor")
	foreign := founder.CreateProject(founder, "Wiki").Role("Admin")

	founder.Call("changeCollaboratorRole", V{"collaboratorId": site.CollaboratorOf(editor), "roleId": foreign}).
		Fails(fault.NotFound, "roleId")
	founder.Call("inviteCollaborator", V{"projectId": site.ID, "email": "new@example.com", "roleId": foreign}).
		Fails(fault.NotFound, "roleId")
}

func TestARemovedCollaboratorIsToldAndIsAStrangerAgain(t *testing.T) {
	w := apitest.New(t)
	founder, editor := w.SignUp("founder"), w.SignUp("editor")
	site := founder.CreateProject(founder, "Website").WithCollaborator(editor, "Editor")
	id := site.CollaboratorOf(editor)

	founder.Call("changeCollaboratorRole", V{"collaboratorId": id, "roleId": site.Role("Read-only")}).OK()
	founder.Call("removeCollaborator", V{"collaboratorId": id}).OK()

	require.True(t, editor.Call("project", V{"id": site.ID}).OK().Null())
	require.Equal(t, []string{"You are no longer a collaborator on Website.", "Your role in Website is now Read-only."},
		editor.Me("notifications(first: 2) { nodes { message } }").Get("notifications.nodes").Texts("message"))
}

func TestAProjectHoldsAHundredRolesHoweverRequestsRace(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	site := founder.CreateProject(founder, "Website")
	var moves []apitest.Move
	for i := range 100 {
		role := V{"projectId": site.ID, "name": fmt.Sprint("Role ", i), "permissions": []string{}}
		moves = append(moves, founder.Will("createProjectRole", role))
	}
	replica := w.Replica()
	require.Equal(t, map[fault.Code]int{"": 90}, apitest.Codes(w.Race(replica, moves[:90]...)))
	require.Equal(t, map[fault.Code]int{"": 7, fault.BadInput: 3}, apitest.Codes(w.Race(replica, moves[90:]...)))
}
