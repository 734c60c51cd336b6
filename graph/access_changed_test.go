package graph_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// watched is a subscriber's view of a project, from another replica than the one that changes it.
type watched struct {
	streams
	who     *apitest.Person
	project *apitest.Project
}

func watch(replica *apitest.World, who *apitest.Person, project *apitest.Project) watched {
	replica.T.Helper()
	return watched{follow(who.On(replica), project), who, project}
}

// entersVia requires an event that lets them in that way, and agrees with myAccess.
func (w watched) entersVia(via string) apitest.Access {
	w.t.Helper()
	access := w.nextAccess()
	require.True(w.t, access.Allowed)
	require.Equal(w.t, via, access.Via)
	require.Equal(w.t, w.who.AccessTo(w.project), access)
	return access
}

// isShutOut requires an event that takes their access away, and then the end of the stream.
func (w watched) isShutOut(denial string) {
	w.t.Helper()
	access := w.nextAccess()
	require.False(w.t, access.Allowed)
	require.Equal(w.t, denial, access.Denial)
	require.Empty(w.t, access.Permissions)
	for _, stream := range w.each {
		stream.Completes()
	}
}

func TestAccessChangesWithACollaboratorsRole(t *testing.T) {
	w := apitest.New(t)
	replica, ada, bob := w.Replica(), w.SignUp("ada"), w.SignUp("bob")
	site := ada.CreateProject(ada, "Website").WithCollaborator(bob, "Editor")
	bobs := watch(replica, bob, site)

	// Neither of these changes what bob may do.
	ada.Call("updateProject", apitest.V{"id": site.ID, "name": "Site"}).OK()
	ada.Call("updateProjectRole", apitest.V{"id": site.Role("Read-only"), "permissions": []string{}}).OK()

	ada.Call("updateProjectRole", apitest.V{"id": site.Role("Editor"), "permissions": []string{"schema:edit"}}).OK()
	require.Equal(t, []string{"schema:edit"}, bobs.entersVia("COLLABORATOR").Permissions)

	ada.Call("changeCollaboratorRole", apitest.V{
		"collaboratorId": site.CollaboratorOf(bob), "roleId": site.Role("Admin"),
	}).OK()
	require.True(t, bobs.entersVia("COLLABORATOR").FullPrivileges)

	ada.Call("removeCollaborator", apitest.V{"collaboratorId": site.CollaboratorOf(bob)}).OK()
	bobs.isShutOut("NO_ACCESS")
}

func TestAccessChangesWithMembership(t *testing.T) {
	w := apitest.New(t)
	replica, ada, bob, cy, dee := w.Replica(), w.SignUp("ada"), w.SignUp("bob"), w.SignUp("cy"), w.SignUp("dee")
	acme := ada.CreateOrganization("Acme").WithViewer(bob).WithOwner(cy).WithOwner(dee)
	site := ada.CreateProject(acme, "Website")
	bobs, cys, dees := watch(replica, bob, site), watch(replica, cy, site), watch(replica, dee, site)

	ada.Call("changeMemberRole", apitest.V{"membershipId": acme.MembershipOf(bob), "role": "OWNER"}).OK()
	bobs.entersVia("ORGANIZATION_ROLE")
	site.WithCollaborator(bob, "Read-only")
	require.False(t, bobs.entersVia("COLLABORATOR").FullPrivileges)
	bob.Call("leaveProject", apitest.V{"id": site.ID}).OK()
	bobs.entersVia("ORGANIZATION_ROLE")

	ada.Call("changeMemberRole", apitest.V{"membershipId": acme.MembershipOf(bob), "role": "VIEWER"}).OK()
	bobs.isShutOut("NO_ACCESS")
	ada.Call("removeMember", apitest.V{"membershipId": acme.MembershipOf(cy)}).OK()
	cys.isShutOut("NO_ACCESS")
	dee.Call("leaveOrganization", apitest.V{"id": acme.ID}).OK()
	dees.isShutOut("NO_ACCESS")
}

func TestAccessChangesWithTheProjectsOwner(t *testing.T) {
	w := apitest.New(t)
	replica, ada, bob := w.Replica(), w.SignUp("ada"), w.SignUp("bob")
	site := ada.CreateProject(ada, "Website")
	adas := watch(replica, ada, site)

	ada.Call("convertAccountToOrganization", apitest.V{"name": "Acme"}).OK()
	adas.entersVia("ORGANIZATION_ROLE")
	ada.Call("transferProject", apitest.V{"id": site.ID, "toScopeId": ada.ID}).OK()
	adas.entersVia("PERSONAL_OWNER")

	offer := ada.Call("offerProject", apitest.V{"id": site.ID, "email": bob.Email}).OK().ID()
	bob.Call("acceptProjectOffer", apitest.V{"id": offer, "scopeId": bob.ID}).OK()
	adas.isShutOut("NO_ACCESS")

	bobs := watch(replica, bob, site)
	bob.Call("deleteProject", apitest.V{"id": site.ID}).OK()
	bobs.isShutOut("NO_ACCESS")
}

func TestAccessEndsWithAMandate(t *testing.T) {
	w := apitest.New(t)
	replica, staff, ada := w.Replica(), w.Staff("staff"), w.SignUp("ada")
	acme := ada.CreateOrganization("Acme")
	site := ada.CreateProject(acme, "Website")
	pat, dev := w.SignUp("pat"), w.SignUp("dev")

	for name, end := range map[string]func(agency *apitest.Organization, mandate string){
		"ended by the client": func(_ *apitest.Organization, mandate string) {
			ada.Call("endMandate", apitest.V{"organizationId": acme.ID, "id": mandate}).OK()
		},
		"ended by the partner": func(agency *apitest.Organization, mandate string) {
			pat.Call("endMandate", apitest.V{"organizationId": agency.ID, "id": mandate}).OK()
		},
		"out of the program": func(agency *apitest.Organization, _ string) {
			staff.Call("setPartnerStatus", apitest.V{"slug": agency.Slug, "partner": false}).OK()
		},
		"demoted": func(agency *apitest.Organization, _ string) {
			pat.Call("changeMemberRole", apitest.V{"membershipId": agency.MembershipOf(dev), "role": "VIEWER"}).OK()
		},
		"partner deleted": func(agency *apitest.Organization, _ string) {
			pat.Call("deleteOrganization", apitest.V{"id": agency.ID}).OK()
		},
	} {
		t.Log(name)
		agency := pat.CreateOrganization(name).AsPartner(staff).WithMember(dev, "DEVELOPER")
		mandate := agency.MandateFrom(acme)
		devs := watch(replica, dev, site)
		end(agency, mandate)
		devs.isShutOut("NO_ACCESS")
	}
}

func TestAccessFollowsATransferToItsNewMandates(t *testing.T) {
	w := apitest.New(t)
	replica, ada, pat := w.Replica(), w.SignUp("ada"), w.SignUp("pat")
	agency := pat.CreateOrganization("Agency").AsPartner(w.Staff("staff")).WithOwner(ada)
	acme := ada.CreateOrganization("Acme")
	mandate := agency.MandateFrom(acme)
	site := pat.CreateProject(agency, "Website")
	pats := watch(replica, pat, site)

	ada.Call("transferProject", apitest.V{"id": site.ID, "toScopeId": acme.ID}).OK()
	pats.entersVia("MANDATE")
	ada.Call("endMandate", apitest.V{"organizationId": acme.ID, "id": mandate}).OK()
	pats.isShutOut("NO_ACCESS")
}

func TestAccessChangesWithTwoFactor(t *testing.T) {
	w := apitest.New(t)
	replica, ada, bob := w.Replica(), w.SignUp("ada").EnableTwoFactor(), w.SignUp("bob")
	site := ada.CreateProject(ada, "Website").WithCollaborator(bob, "Editor")

	bobs := watch(replica, bob, site)
	ada.Call("updateProject", apitest.V{"id": site.ID, "requiresTwoFactor": true}).OK()
	bobs.isShutOut("TWO_FACTOR_REQUIRED")

	bobs = watch(replica, bob, site)
	bob.EnableTwoFactor()
	bobs.entersVia("COLLABORATOR")
	bob.Call("disableTwoFactor", apitest.V{"password": bob.Password, "code": bob.Code()}).OK()
	bobs.isShutOut("TWO_FACTOR_REQUIRED")
}
