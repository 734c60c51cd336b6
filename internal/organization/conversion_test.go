package organization_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const holdings = `
	projects { nodes {
		id roles { id } collaborators { nodes { id role { id } } } invitations { nodes { id } } offer { id }
	} }
	billing {
		plan { key } interval periodEndsAt details { name } paymentMethod { last4 }
		invoices { nodes { id number total { amount } } }
	}`

func TestConversionMovesEverythingAndChargesNothing(t *testing.T) {
	w := apitest.New(t)
	founder, editor, guest := w.SignUp("founder"), w.SignUp("editor"), w.SignUp("guest")
	empty := founder.Me(holdings)
	details := V{"name": "Ada", "email": founder.Email, "address": "Via Roma 1", "country": "IT"}
	founder.Call("updateBillingDetails", V{"scopeId": founder.ID, "details": details}).OK()
	founder.Call("setPaymentMethod", V{"scopeId": founder.ID, "token": "pm_card_visa"}).OK()
	founder.Call("changePlan", V{"scopeId": founder.ID, "plan": "professional"}).OK()
	for range 3 {
		founder.CreateProject(founder, "Diary")
	}
	site := founder.CreateProject(founder, "Website").WithCollaborator(editor, "Editor")
	invitation := site.Invite(guest.Email, "Admin")
	founder.Call("offerProject", V{"id": site.ID, "email": "buyer@example.com"}).OK()
	before := founder.Me(holdings)

	// It is one transaction, so a refusal moves nothing.
	founder.Call("convertAccountToOrganization", V{"name": "Acme", "slug": editor.CreateOrganization("Taken").Slug}).
		Fails(fault.AlreadyExists, "slug")
	require.Equal(t, before, founder.Me(holdings))

	acme := founder.Call("convertAccountToOrganization", V{"name": "Acme"}, "id myRole").OK()

	require.Equal(t, "OWNER", acme.Get("myRole").Text())
	require.Equal(t, before, founder.Node(acme.ID(), "Organization", holdings))
	require.Equal(t, empty, founder.Me(holdings))
	require.Equal(t, "ORGANIZATION_ROLE", founder.Enter(site).Via)
	require.Equal(t, "COLLABORATOR", editor.Enter(site).Via)
	guest.Call("acceptInvitation", V{"id": invitation}).OK()

	later := founder.CreateProject(founder, "Later")
	again := founder.Call("convertAccountToOrganization", V{"name": "Acme"},
		"projects { nodes { id } } billing { plan { key } }").OK()
	require.Equal(t, []string{later.ID}, again.Get("projects.nodes").Texts("id"))
	require.Equal(t, "developer", again.Get("billing.plan.key").Text())
}

func TestConversionLosesNothingThatRacesIt(t *testing.T) {
	w := apitest.New(t)
	founder, admin, guest, replica := w.SignUp("founder"), w.SignUp("admin"), w.SignUp("guest"), w.Replica()
	for round := 1; round <= 5; round++ {
		site := founder.CreateProject(founder, "Website").WithCollaborator(admin, "Admin")
		results := w.Race(replica,
			founder.Will("convertAccountToOrganization", V{"name": "Acme"}),
			founder.Will("createProject", V{"scopeId": founder.ID, "name": "New"}),
			guest.Will("acceptInvitation", V{"id": site.Invite(guest.Email, "Editor")}),
			founder.Will("convertAccountToOrganization", V{"name": "Acme"}),
			admin.Will("inviteCollaborator",
				V{"projectId": site.ID, "email": "new@example.com", "roleId": site.Role("Editor")}))

		require.Equal(t, map[fault.Code]int{"": 5}, apitest.Codes(results))
		require.Equal(t, 2*round,
			founder.Me("enterableProjects { totalCount }").Get("enterableProjects.totalCount").Int())
		require.JSONEq(t,
			`{"owner": {"name": "Acme"}, "collaborators": {"totalCount": 2}, "invitations": {"totalCount": 1}}`,
			founder.Node(site.ID, "Project",
				"owner { name } collaborators { totalCount } invitations { totalCount }").JSON())
	}
}
