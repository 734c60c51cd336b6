package invitation_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAnOwnersInvitationsDieWithTheRightAndDoNotComeBack(t *testing.T) {
	w := apitest.New(t)
	founder, sender, guest := w.SignUp("founder"), w.SignUp("sender"), w.SignUp("guest")
	acme := founder.CreateOrganization("Acme").WithOwner(sender)
	site := sender.CreateProject(acme, "Website")
	elsewhere := sender.CreateProject(sender, "Diary").Invite(guest.Email, "Editor")

	for how, loseAndRegain := range map[string]func(){
		"demoted": func() {
			for _, role := range []string{"VIEWER", "OWNER"} {
				founder.Call("changeMemberRole", V{"membershipId": acme.MembershipOf(sender), "role": role}).OK()
			}
		},
		"removed": func() {
			founder.Call("removeMember", V{"membershipId": acme.MembershipOf(sender)}).OK()
			acme.WithOwner(sender)
		},
		"left": func() {
			sender.Call("leaveOrganization", V{"id": acme.ID}).OK()
			acme.WithOwner(sender)
		},
	} {
		sent := []string{
			site.Invite(guest.Email, "Admin"),
			sender.Call("inviteMember", V{"organizationId": acme.ID, "email": guest.Email, "role": "OWNER"}).OK().ID(),
		}
		loseAndRegain()

		require.Equal(t, []string{elsewhere}, invitationsOf(guest), how)
		for _, id := range sent {
			guest.Call("acceptInvitation", V{"id": id}).Fails(fault.NotFound)
		}
	}
	lapsed := founder.Node(acme.ID, "Organization", `auditLog(action: "invitation.lapsed") { totalCount }`)
	require.Equal(t, 6, lapsed.Get("auditLog.totalCount").Int())
}

func TestADelegatesInvitationDiesOnceTheyCouldNotSendIt(t *testing.T) {
	w := apitest.New(t)
	founder, guest := w.SignUp("founder").EnableTwoFactor(), w.SignUp("guest")
	delegate, acme := w.SignUp("delegate"), founder.CreateOrganization("Acme").Unlimited(w.Staff("staff"))
	setPermissions := func(site *apitest.Project, role string, keys ...string) {
		founder.Call("updateProjectRole", V{"id": site.Role(role), "permissions": keys}).OK()
	}
	requireTwoFactor := func(site *apitest.Project) {
		founder.Call("updateProject", V{"id": site.ID, "requiresTwoFactor": true}).OK()
	}

	for how, lose := range map[string]func(*apitest.Project){
		"their role lost the right": func(site *apitest.Project) {
			setPermissions(site, "Delegate", "content:read")
		},
		"their role lost a permission": func(site *apitest.Project) {
			setPermissions(site, "Delegate", "collaborators:manage")
		},
		"the invitation's role grew": func(site *apitest.Project) { setPermissions(site, "Read-only", "schema:edit") },
		"two-factor became required": requireTwoFactor,
		"they left": func(site *apitest.Project) {
			delegate.Call("leaveProject", V{"id": site.ID}).OK()
		},
		"they were removed": func(site *apitest.Project) {
			founder.Call("removeCollaborator", V{"collaboratorId": site.CollaboratorOf(delegate)}).OK()
		},
		"they were given another role": func(site *apitest.Project) {
			founder.Call("changeCollaboratorRole", V{
				"collaboratorId": site.CollaboratorOf(delegate), "roleId": site.Role("Editor"),
			}).OK()
		},
		"they turned a required second factor off": func(site *apitest.Project) {
			delegate.EnableTwoFactor()
			requireTwoFactor(site)
			require.Len(t, invitationsOf(guest), 1)
			delegate.Call("disableTwoFactor", V{"password": delegate.Password, "code": delegate.Code()}).OK()
		},
	} {
		site := founder.CreateProject(acme, how).
			WithRole("Delegate", "content:read", "collaborators:manage").WithCollaborator(delegate, "Delegate")
		delegate.Call("inviteCollaborator", V{
			"projectId": site.ID, "email": guest.Email, "roleId": site.Role("Read-only"),
		}).OK()

		lose(site)

		require.Empty(t, invitationsOf(guest), how)
	}
}

func TestAnInvitationHoldsWhileItsSenderHasAnotherRightToSendIt(t *testing.T) {
	w := apitest.New(t)
	founder, sender, guest := w.SignUp("founder"), w.SignUp("sender"), w.SignUp("guest")
	acme := founder.CreateOrganization("Acme").WithOwner(sender)
	invitation := sender.CreateProject(acme, "Website").WithCollaborator(sender, "Admin").Invite(guest.Email, "Admin")

	sender.Call("leaveOrganization", V{"id": acme.ID}).OK()

	guest.Call("acceptInvitation", V{"id": invitation}).OK()
}

func TestNoInvitationOutlivesARacingDemotionOfItsSender(t *testing.T) {
	w := apitest.New(t)
	founder, sender, guest, replica := w.SignUp("founder"), w.SignUp("sender"), w.SignUp("guest"), w.Replica()
	acme := founder.CreateOrganization("Acme").WithOwner(sender)
	membership := acme.MembershipOf(sender)

	for range 8 {
		w.Race(replica,
			sender.Will("inviteMember", V{"organizationId": acme.ID, "email": guest.Email, "role": dbmodels.Owner}),
			founder.Will("changeMemberRole", V{"membershipId": membership, "role": dbmodels.Viewer}))[1].OK()
		founder.Call("changeMemberRole", V{"membershipId": membership, "role": dbmodels.Owner}).OK()

		require.Empty(t, invitationsOf(guest))
	}
}

// A demotion checks every invitation that the member has sent, including those in scopes that it has
// not locked.
func TestADemotionSucceedsWhileTheSendersOtherProjectsAreDeleted(t *testing.T) {
	w := apitest.New(t)
	founder, sender, replica := w.SignUp("founder"), w.SignUp("sender"), w.Replica()
	acme, other := founder.CreateOrganization("Acme").WithViewer(sender), sender.CreateOrganization("Other")
	membership := acme.MembershipOf(sender)

	for _, role := range []string{"OWNER", "VIEWER", "OWNER", "VIEWER", "OWNER", "VIEWER"} {
		moves := []apitest.Move{founder.Will("changeMemberRole", V{"membershipId": membership, "role": role})}
		for range 3 {
			project := sender.CreateProject(other, "Doomed")
			project.Invite("editor@example.com", "Editor")
			project.Invite("admin@example.com", "Admin")
			moves = append(moves, sender.Will("deleteProject", V{"id": project.ID}))
		}
		require.Equal(t, map[fault.Code]int{"": 4}, apitest.Codes(w.Race(replica, moves...)))
	}
}
