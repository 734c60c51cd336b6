package organization_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestPartnerRolesAndMandatesExistOnlyInThePartnerProgram(t *testing.T) {
	w := apitest.New(t)
	founder, member, staff := w.SignUp("founder"), w.SignUp("member"), w.Staff("staff")
	agency, client := founder.CreateOrganization("Agency").WithViewer(member), member.CreateOrganization("Client")

	for _, role := range []dbmodels.OrganizationRole{dbmodels.Developer, dbmodels.ProjectsManager} {
		founder.Call("inviteMember", V{"organizationId": agency.ID, "email": "new@example.com", "role": role}).
			Fails(fault.NotEligible, "role")
		founder.Call("changeMemberRole", V{"membershipId": agency.MembershipOf(member), "role": role}).
			Fails(fault.NotEligible, "role")
	}
	founder.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": client.Slug}).
		Fails(fault.NotEligible, "partnerId")
	staff.Call("setPartnerStatus", V{"slug": "nobody", "partner": true}).Fails(fault.NotFound, "slug")

	agency.AsPartner(staff)
	founder.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": "nobody"}).
		Fails(fault.NotFound, "clientSlug")
	founder.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": agency.Slug}).
		Fails(fault.BadInput, "clientSlug")
	founder.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": "CLIENT"}).OK()
	founder.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": client.Slug}).
		Fails(fault.AlreadyExists, "clientSlug")
}

func TestAMandateLetsAPartnerInFromItsApprovalUntilEitherSideEndsIt(t *testing.T) {
	w := apitest.New(t)
	founder, second, agent := w.SignUp("founder"), w.SignUp("second"), w.SignUp("agent")
	acme := founder.CreateOrganization("Acme").WithOwner(second)
	agency := agent.CreateOrganization("Agency").AsPartner(w.Staff("staff"))
	site := founder.CreateProject(acme, "Website")

	for _, side := range []*apitest.Organization{acme, agency} {
		id := agent.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": acme.Slug}).OK().ID()
		for _, owner := range []*apitest.Person{founder, second} {
			require.Equal(t, id, w.Mail.Take(owner.Email, "Agency asks").Token())
			require.Equal(t, id,
				owner.Me("notifications { nodes { subject { id } } }").Get("notifications.nodes.0.subject").ID())
		}
		agent.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
		agent.Call("approveMandate", V{"id": id}).Fails(fault.Forbidden)

		approvedAt := second.Call("approveMandate", V{"id": id}, "approvedAt").OK().Get("approvedAt").Time()
		require.Equal(t, approvedAt,
			founder.Call("approveMandate", V{"id": id}, "approvedAt").OK().Get("approvedAt").Time())
		require.Equal(t, "MANDATE", agent.Enter(site).Via)
		seats := founder.Node(acme.ID, "Organization", "billing { usage { seats: collaboratorsInFullestProject } }")
		require.Zero(t, seats.Get("billing.usage.seats").Int())

		agent.Call("endMandate", V{"organizationId": agent.CreateOrganization("Third").ID, "id": id}).
			Fails(fault.NotFound, "id")
		side.Founder.Call("endMandate", V{"organizationId": side.ID, "id": id}).OK()
		agent.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
	}

	agency.MandateFrom(acme)
	agent.Call("deleteOrganization", V{"id": agency.ID}).OK()
	agent.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
	require.Equal(t, "mandate.ended",
		founder.Node(acme.ID, "Organization", "auditLog { nodes { action } }").Get("auditLog.nodes.0.action").Text())
}

func TestAMandateDoesNotChainAndDoesNotFollowAProject(t *testing.T) {
	w := apitest.New(t)
	founder, agent := w.SignUp("founder"), w.SignUp("agent")
	subcontractor, staff := w.SignUp("subcontractor"), w.Staff("staff")
	acme, agency := founder.CreateOrganization("Acme"), agent.CreateOrganization("Agency").AsPartner(staff)
	agency.MandateFrom(acme)
	subcontractor.CreateOrganization("Studio").AsPartner(staff).MandateFrom(agency)
	site, portfolio := founder.CreateProject(acme, "Website"), agent.CreateProject(agency, "Portfolio")

	require.Equal(t, []string{portfolio.ID},
		subcontractor.Me("enterableProjects { nodes { id } }").Get("enterableProjects.nodes").Texts("id"))
	subcontractor.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
	founder.Call("enterProject", V{"id": portfolio.ID}).Fails(fault.NotFound)

	require.True(t, agent.Enter(site).FullPrivileges)
	founder.Call("transferProject", V{"id": site.ID, "toScopeId": founder.ID}).OK()
	agent.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
}

func TestLeavingTheProgramEndsItsRolesMandatesAndInvitations(t *testing.T) {
	w := apitest.New(t)
	founder, agent, manager := w.SignUp("founder"), w.SignUp("agent"), w.SignUp("manager")
	developer, staff := w.SignUp("developer"), w.Staff("staff")
	acme := founder.CreateOrganization("Acme").AsPartner(staff)
	agency := agent.CreateOrganization("Agency").AsPartner(staff).
		WithMember(manager, dbmodels.ProjectsManager).WithMember(developer, dbmodels.Developer)
	agency.MandateFrom(acme)
	asClient := acme.MandateFrom(agency)
	agency.Invite("developer2@example.com", dbmodels.Developer)
	asViewer := agency.Invite("viewer@example.com", dbmodels.Viewer)
	portfolio := manager.CreateProject(agency, "Portfolio")
	portfolio.Invite("guest@example.com", "Admin")

	staff.Call("setPartnerStatus", V{"slug": agency.Slug, "partner": false}).OK()
	agency.AsPartner(staff) // brings nothing back

	require.Equal(t, []string{"OWNER", "VIEWER", "VIEWER"}, rolesIn(agency, agent))
	left := agent.Node(agency.ID, "Organization",
		"mandates { nodes { id } } invitations { nodes { id } } projects { nodes { invitations { totalCount } } }")
	require.Equal(t, []string{asClient}, left.Get("mandates.nodes").Texts("id"))
	require.Equal(t, []string{asViewer}, left.Get("invitations.nodes").Texts("id"))
	require.Zero(t, left.Get("projects.nodes.0.invitations.totalCount").Int())
	agent.Call("enterProject", V{"id": founder.CreateProject(acme, "Website").ID}).Fails(fault.NotFound)
}

func TestNoPartnerRoleOrMandateOutlivesARacingExitFromTheProgram(t *testing.T) {
	w := apitest.New(t)
	founder, agent, member := w.SignUp("founder"), w.SignUp("agent"), w.SignUp("member")
	guest, staff, replica := w.SignUp("guest"), w.Staff("staff"), w.Replica()
	asked, next := founder.CreateOrganization("Asked"), founder.CreateOrganization("Next")
	for range 6 {
		agency := agent.CreateOrganization("Agency").AsPartner(staff).WithViewer(member)
		mandate := agent.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": asked.Slug}).OK().ID()
		w.Race(replica,
			staff.Will("setPartnerStatus", V{"slug": agency.Slug, "partner": false}),
			agent.Will("requestMandate", V{"partnerId": agency.ID, "clientSlug": next.Slug}),
			founder.Will("approveMandate", V{"id": mandate}),
			agent.Will("changeMemberRole", V{"membershipId": agency.MembershipOf(member), "role": dbmodels.Developer}),
			guest.Will("acceptInvitation", V{"id": agency.Invite(guest.Email, dbmodels.ProjectsManager)}))[0].OK()

		require.Subset(t, []string{"OWNER", "VIEWER"}, rolesIn(agency, agent))
		require.JSONEq(t, `{"mandates": {"totalCount": 0}, "invitations": {"totalCount": 0}}`,
			agent.Node(agency.ID, "Organization", "mandates { totalCount } invitations { totalCount }").JSON())
	}
}
