package access_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestEachRoleHoldsThePermissionsOfTheTable(t *testing.T) {
	w := apitest.New(t)
	founder, member := w.SignUp("founder"), w.SignUp("member")
	agency := founder.CreateOrganization("Agency").AsPartner(w.Staff("staff")).WithViewer(member)
	const all = "READ ENTER_ALL_PROJECTS MANAGE_PROJECTS TRANSFER_PROJECTS " +
		"MANAGE_MEMBERS MANAGE_BILLING MANAGE_ORGANIZATION"

	for role, want := range map[dbmodels.OrganizationRole]string{
		dbmodels.Owner:           all,
		dbmodels.Viewer:          "READ",
		dbmodels.ProjectsManager: "READ ENTER_ALL_PROJECTS MANAGE_PROJECTS TRANSFER_PROJECTS",
		dbmodels.Developer:       "READ ENTER_ALL_PROJECTS",
	} {
		founder.Call("changeMemberRole", V{"membershipId": agency.MembershipOf(member), "role": role}).OK()
		seen := member.Node(agency.ID, "Organization", "myRole myPermissions")
		require.Equal(t, string(role), seen.Get("myRole").Text())
		require.Equal(t, strings.Fields(want), seen.Get("myPermissions").Texts())
	}
	accounts := member.Node(agency.ID, "Organization", "members { nodes { account { myPermissions } } }").
		Get("members.nodes")
	require.Empty(t, accounts.Get("0.account.myPermissions").Texts())
	require.Equal(t, strings.Fields(all), accounts.Get("1.account.myPermissions").Texts())
}

func TestAChangeOfRightsHoldsAtOnceOnEveryReplica(t *testing.T) {
	w := apitest.New(t)
	founder, second := w.SignUp("founder"), w.SignUp("second")
	acme := founder.CreateOrganization("Acme").WithOwner(second)
	site := founder.CreateProject(acme, "Website")
	membership, elsewhere := acme.MembershipOf(second), second.On(w.Replica())
	token := elsewhere.ProjectToken(site)

	founder.Call("changeMemberRole", V{"membershipId": membership, "role": "VIEWER"}).OK()
	elsewhere.Call("enterProject", V{"id": site.ID}).Fails(fault.Forbidden)
	require.True(t, elsewhere.Call("verifyProjectToken", V{"token": token}).OK().Null())

	founder.Call("removeMember", V{"membershipId": membership}).OK()
	elsewhere.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
}

func TestAWriteIsCheckedAgainOnceItHasTheLock(t *testing.T) {
	w := apitest.New(t)
	founder, second := w.SignUp("founder"), w.SignUp("second")
	acme := founder.CreateOrganization("Acme").WithOwner(second)

	// The demotion is made by hand, so that it can hold the lock until the write is waiting.
	demotion, err := w.DB.Pool.Begin(t.Context())
	require.NoError(t, err)
	defer demotion.Rollback(t.Context()) //nolint:errcheck // It is committed below.
	_, err = demotion.Exec(t.Context(), `WITH locked AS (SELECT FROM scopes WHERE id = $1 FOR UPDATE)
		UPDATE memberships SET role = 'VIEWER' FROM locked WHERE account_id = $2`, acme.ID, second.ID)
	require.NoError(t, err)

	write := make(chan *apitest.Result, 1)
	go func() { write <- second.Call("renameOrganization", V{"id": acme.ID, "name": "Mine"}) }()
	w.AwaitLockWaiter()
	require.NoError(t, demotion.Commit(t.Context()))

	(<-write).Fails(fault.Forbidden)
}

func TestCollaboratorRoleTakesPrecedenceOnlyForEntry(t *testing.T) {
	w := apitest.New(t)
	founder, lead := w.SignUp("founder"), w.SignUp("lead")
	acme := founder.CreateOrganization("Acme").WithViewer(lead)
	site := founder.CreateProject(acme, "Website").
		WithCollaborator(founder, "Read-only").WithCollaborator(lead, "Admin")

	require.Equal(t, readOnly, founder.Enter(site))
	founder.Call("updateProject", V{"id": site.ID, "name": "Site"}).OK()
	site.Invite("new@example.com", "Admin")

	require.Equal(t, full("COLLABORATOR"), lead.Enter(site))
	lead.Call("updateProject", V{"id": site.ID, "name": "Mine"}).Fails(fault.Forbidden)
	lead.Call("createProject", V{"scopeId": acme.ID, "name": "Mine"}).Fails(fault.Forbidden)

	founder.Call("leaveProject", V{"id": site.ID}).OK()
	require.Equal(t, full("ORGANIZATION_ROLE"), founder.Enter(site))
}

func TestAProjectThatRequiresTwoFactorRefusesEveryoneWithoutIt(t *testing.T) {
	w := apitest.New(t)
	founder, second, lead := w.SignUp("founder"), w.SignUp("second"), w.SignUp("lead")
	site := founder.CreateProject(founder.CreateOrganization("Acme").WithOwner(second), "Website").
		WithCollaborator(lead, "Admin")
	token, requirement := second.ProjectToken(site), V{"id": site.ID, "requiresTwoFactor": true}

	founder.Call("updateProject", requirement).Fails(fault.TwoFactorRequired, "requiresTwoFactor")
	founder.EnableTwoFactor().Call("updateProject", requirement).OK()

	require.True(t, founder.Enter(site).Allowed)
	for person, via := range map[*apitest.Person]string{second: "ORGANIZATION_ROLE", lead: "COLLABORATOR"} {
		person.Call("enterProject", V{"id": site.ID}).Fails(fault.TwoFactorRequired)
		require.Equal(t, apitest.Access{Via: via, Denial: "TWO_FACTOR_REQUIRED", Permissions: []string{}},
			person.AccessTo(site))
	}
	require.True(t, w.Anonymous().Call("verifyProjectToken", V{"token": token}).OK().Null())
	require.JSONEq(t, `[{"allowed": true}, {"allowed": false}, {"allowed": false}]`,
		second.Node(site.ID, "Project", "people { nodes { allowed } }").Get("people.nodes").JSON())
	lead.Call("createProjectRole", V{"projectId": site.ID, "name": "New", "permissions": []string{}}).
		Fails(fault.TwoFactorRequired)
	require.True(t, lead.EnableTwoFactor().Enter(site).Allowed)
}

func TestLiftingATwoFactorRequirementNeedsTwoFactor(t *testing.T) {
	w := apitest.New(t)
	founder, second := w.SignUp("founder").EnableTwoFactor(), w.SignUp("second")
	site := founder.CreateProject(founder.CreateOrganization("Acme").WithOwner(second), "Website")
	founder.Call("updateProject", V{"id": site.ID, "requiresTwoFactor": true}).OK()
	lift := V{"id": site.ID, "name": "Open", "requiresTwoFactor": false}

	second.Call("updateProject", lift).Fails(fault.TwoFactorRequired, "requiresTwoFactor")
	second.Call("enterProject", V{"id": site.ID}).Fails(fault.TwoFactorRequired)
	require.Equal(t, "Website", second.Node(site.ID, "Project", "name").Get("name").Text())

	// The requirement also outlasts a transfer, and the other settings can still be changed.
	second.Call("transferProject", V{"id": site.ID, "toScopeId": second.ID}).OK()
	second.Call("updateProject", V{"id": site.ID, "name": "Site", "requiresTwoFactor": true}).OK()
	second.Call("enterProject", V{"id": site.ID}).Fails(fault.TwoFactorRequired)

	second.EnableTwoFactor().Call("updateProject", lift).OK()
	require.False(t, second.Node(site.ID, "Project", "requiresTwoFactor").Get("requiresTwoFactor").Bool())
}
