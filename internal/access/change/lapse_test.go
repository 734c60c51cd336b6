package change_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func askToChangeEmail(p *apitest.Person, email string) apitest.Move {
	p.Call("changeEmail", V{"email": email, "password": p.Password}).OK()
	return p.Will("verifyEmail", V{"token": p.W.Mail.Take(email, "Verify").Token()})
}

func pending(p *apitest.Person, id, typeName string) []string {
	return p.Node(id, typeName, "invitations { nodes { email } }").Get("invitations.nodes").Texts("email")
}

func lapsed(p *apitest.Person, scopeID string) []string {
	log := p.Node(scopeID, "Scope", `auditLog(action: "invitation.lapsed") { nodes { subjectName } }`)
	return log.Get("auditLog.nodes").Texts("subjectName")
}

func TestTakingAnInvitedEmailAddressEndsOnlyTheInvitationsThatLeadWhereOneIs(t *testing.T) {
	const next = "next@example.com"
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme, other := ada.CreateOrganization("Acme").WithViewer(bob), ada.CreateOrganization("Other")
	site := ada.CreateProject(acme, "Website").WithCollaborator(bob, "Read-only")
	shop, diary := ada.CreateProject(acme, "Shop"), bob.CreateProject(bob, "Diary")
	acme.Invite(next, dbmodels.Owner)
	site.Invite(next, "Admin")
	diary.Invite(next, "Editor")
	toShop, toOther := shop.Invite(next, "Editor"), other.Invite(next, dbmodels.Viewer)
	site.Invite("carol@example.com", "Editor")
	seats := func() int {
		return ada.Billing(acme, "usage { collaboratorsInFullestProject }").
			Get("usage.collaboratorsInFullestProject").Int()
	}
	require.Equal(t, 3, seats())

	verify := askToChangeEmail(bob, next)
	bob.Call(verify.Field, verify.Args).OK()

	require.Equal(t, 2, seats())
	require.Empty(t, pending(ada, acme.ID, "Organization"))
	require.Equal(t, []string{"carol@example.com"}, pending(ada, site.ID, "Project"))
	require.Empty(t, pending(bob, diary.ID, "Project"))
	require.ElementsMatch(t, []string{toShop, toOther},
		bob.Me("invitations { nodes { id } }").Get("invitations.nodes").Texts("id"))
	require.Equal(t, []string{next, next}, lapsed(ada, acme.ID))
	require.False(t, bob.Enter(site).FullPrivileges)
}

func TestAnInvitationThatRacesAChangeOfEmailAddressIsRefusedOrEnds(t *testing.T) {
	w := apitest.New(t)
	replica, ada, bob := w.Replica(), w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme").WithViewer(bob)
	for _, name := range []string{"a", "b", "c", "d", "e"} {
		email := name + "@example.com"
		invite := ada.Will("inviteMember", V{"organizationId": acme.ID, "email": email, "role": "OWNER"})

		results := w.Race(replica, askToChangeEmail(bob, email), invite)

		results[0].OK()
		require.Contains(t, []fault.Code{"", fault.AlreadyExists}, results[1].Code())
		require.Empty(t, pending(ada, acme.ID, "Organization"))
	}
}

func TestAnImportEndsTheInvitationsOfThoseWhomItAdds(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	site := ada.CreateProject(ada, "Website")
	for _, email := range []string{bob.Email, "new@example.com", "other@example.com"} {
		site.Invite(email, "Editor")
	}
	file := filepath.Join(t.TempDir(), "people.csv")
	require.NoError(t, os.WriteFile(file, []byte("organization,project,email,name,role\n"+
		"ada@example.com,Website,bob@example.com,Bob,Admin\n"+
		"ada@example.com,Website,new@example.com,New,Admin\n"), 0o600))

	w.Command("import", file)

	require.Equal(t, []string{"other@example.com"}, pending(ada, site.ID, "Project"))
	require.ElementsMatch(t, []string{bob.Email, "new@example.com"}, lapsed(ada, ada.ID))
}

func TestTheInvitationsOfADeletedAccountLapseInTheLog(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme").WithOwner(bob)
	bob.Call("inviteMember", V{"organizationId": acme.ID, "email": "carol@example.com", "role": "OWNER"}).OK()

	bob.Call("deleteAccount", V{"password": bob.Password}).OK()

	require.Equal(t, []string{"carol@example.com"}, lapsed(ada, acme.ID))
}
