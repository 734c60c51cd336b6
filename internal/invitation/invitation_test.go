package invitation_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const week = 7 * 24 * time.Hour

// inviteTarget is an organization or a project. Invitations to both follow the same rules.
type inviteTarget struct {
	*apitest.World
	host                 *apitest.Person
	name, role, revoking string
	send                 func(email string) *apitest.Result
	// inside lists the IDs of the members besides the host, or of the collaborators.
	inside func() []string
	remove func(id string) apitest.Move
}

func forBothTargets(t *testing.T, test func(*testing.T, inviteTarget)) {
	t.Parallel()
	t.Run("organization", func(t *testing.T) {
		host := apitest.New(t).SignUp("host")
		acme := host.CreateOrganization("Acme")
		test(t, inviteTarget{
			World: host.W, host: host, name: "Acme", role: "Viewer", revoking: "revokeMemberInvitation",
			send: func(email string) *apitest.Result {
				return host.Call("inviteMember", V{"organizationId": acme.ID, "email": email, "role": "VIEWER"})
			},
			inside: func() []string {
				return host.Node(acme.ID, "Organization", "members { nodes { id } }").
					Get("members.nodes").Texts("id")[1:]
			},
			remove: func(id string) apitest.Move { return host.Will("removeMember", V{"membershipId": id}) },
		})
	})
	t.Run("project", func(t *testing.T) {
		host := apitest.New(t).SignUp("host")
		site := host.CreateProject(host, "Website")
		test(t, inviteTarget{
			World: host.W, host: host, name: "Website", role: "Editor", revoking: "revokeCollaboratorInvitation",
			send: func(email string) *apitest.Result {
				return host.Call("inviteCollaborator", V{
					"projectId": site.ID, "email": email, "roleId": site.Role("Editor"),
				})
			},
			inside: func() []string {
				return host.Node(site.ID, "Project", "collaborators { nodes { id } }").
					Get("collaborators.nodes").Texts("id")
			},
			remove: func(id string) apitest.Move { return host.Will("removeCollaborator", V{"collaboratorId": id}) },
		})
	})
}

// invite returns the arguments that accept the invitation: its ID, and the token from its mail.
func (d inviteTarget) invite(email string) V {
	d.T.Helper()
	return V{"id": d.send(email).OK().ID(), "token": d.Mail.Take(email, "invited you to "+d.name).Token()}
}

func (d inviteTarget) preview(invitation V) apitest.Value {
	return d.Anonymous().Call("invitationPreview", V{"token": invitation["token"]},
		"invitationId email inviterName targetName roleName").OK()
}

func invitationsOf(p *apitest.Person) []string {
	return p.Me("invitations { nodes { id } }").Get("invitations.nodes").Texts("id")
}

func TestAnEmailAddressWithoutAnAccountGetsInByTheTokenWhichVerifiesIt(t *testing.T) {
	forBothTargets(t, func(t *testing.T, d inviteTarget) {
		id := d.send("Guest <GUEST@example.com>").OK().ID()
		invitation := V{"id": id, "token": d.Mail.Take("guest@example.com", "invited you").Token()}
		var preview map[string]string
		d.preview(invitation).Into(&preview)
		require.Equal(t, map[string]string{
			"invitationId": id, "email": "guest@example.com",
			"inviterName": "host", "targetName": d.name, "roleName": d.role,
		}, preview)
		require.Zero(t, d.Count("SELECT count(*) FROM invitations WHERE strpos(encode(token_hash, 'escape'), ?) > 0",
			invitation["token"]))

		guest := d.SignUpUnverified("guest")
		require.Empty(t, invitationsOf(guest))
		require.True(t, guest.Call("node", V{"id": id}).OK().Null())
		for _, answer := range []string{"acceptInvitation", "declineInvitation"} {
			guest.Call(answer, V{"id": id}).Fails(fault.NotFound, "id")
			guest.Call(answer, V{"id": id, "token": "guessed"}).Fails(fault.NotFound, "id")
		}

		require.True(t, guest.Call("acceptInvitation", invitation, "emailVerified").OK().Get("emailVerified").Bool())
		require.Len(t, d.inside(), 1)
		require.True(t, d.preview(invitation).Null())
		require.Equal(t, []string{"guest joined " + d.name + " as " + d.role + "."},
			d.host.Me("notifications { nodes { message } }").Get("notifications.nodes").Texts("message"))
	})
}

func TestAForwardedInvitationLetsNobodyElseInAndStaysUsable(t *testing.T) {
	forBothTargets(t, func(t *testing.T, d inviteTarget) {
		guest := d.SignUp("guest")
		invitation := d.invite(guest.Email)

		for _, other := range []*apitest.Person{d.SignUp("guest+tag"), d.SignUpUnverified("squatter"), d.host} {
			other.Call("acceptInvitation", invitation).Fails(fault.NotFound, "id")
			other.Call("declineInvitation", invitation).Fails(fault.NotFound, "id")
		}

		require.Equal(t, []string{invitation["id"].(string)}, invitationsOf(guest))
		guest.Call("acceptInvitation", V{"id": invitation["id"]}).OK()
	})
}

func TestAnInvitationThatHasEndedLetsNobodyInAndBlocksNothing(t *testing.T) {
	forBothTargets(t, func(t *testing.T, d inviteTarget) {
		guest := d.SignUp("guest")
		for how, end := range map[string]func(invitation V){
			"revoked":  func(invitation V) { d.host.Call(d.revoking, V{"id": invitation["id"]}).OK() },
			"declined": func(invitation V) { guest.Call("declineInvitation", V{"id": invitation["id"]}).OK() },
			"replaced": func(V) { d.invite(guest.Email) },
			"expired":  func(V) { d.Clock.Advance(time.Hour) },
		} {
			invitation := d.invite(guest.Email)
			d.Clock.Advance(week - time.Hour)
			require.False(t, d.preview(invitation).Null(), how)

			end(invitation)

			require.True(t, d.preview(invitation).Null(), how)
			require.NotContains(t, invitationsOf(guest), invitation["id"], how)
			guest.Call("acceptInvitation", invitation).Fails(fault.NotFound)
			d.host.Call(d.revoking, V{"id": invitation["id"]}).Fails(fault.NotFound)
		}
		guest.Call("acceptInvitation", d.invite(guest.Email)).OK()
	})
}

func TestNobodyIsInvitedTwiceAndNoEarlierLinkUndoesARemoval(t *testing.T) {
	forBothTargets(t, func(t *testing.T, d inviteTarget) {
		guest := d.SignUp("guest")
		first, toNextAddress := d.invite(guest.Email), d.invite("next@example.com")
		guest.Call("acceptInvitation", first).OK()
		d.send("GUEST@example.com").Fails(fault.AlreadyExists, "email")
		d.send(d.host.Email).Fails(fault.AlreadyExists, "email")
		d.send("not an address").Fails(fault.BadInput, "email")

		guest.Call("changeEmail", V{"email": "next@example.com", "password": guest.Password}).OK()
		guest.Call("verifyEmail", V{"token": d.Mail.Take("next@example.com", "Verify").Token()}).OK()
		guest.Call("acceptInvitation", toNextAddress).Fails(fault.NotFound) // it ended with the change
		removal := d.remove(d.inside()[0])
		d.host.Call(removal.Field, removal.Args).OK()

		guest.Call("acceptInvitation", first).Fails(fault.NotFound)
		guest.Call("acceptInvitation", toNextAddress).Fails(fault.NotFound)
		require.Empty(t, d.inside())
	})
}

func TestInvitingNeedsAVerifiedEmailAddress(t *testing.T) {
	w := apitest.New(t)
	host := w.SignUpUnverified("host")
	acme, site := host.CreateOrganization("Acme"), host.CreateProject(host, "Website")
	w.Mail.Drain()

	host.Call("inviteMember", V{"organizationId": acme.ID, "email": "guest@example.com", "role": dbmodels.Viewer}).
		Fails(fault.EmailNotVerified)
	host.Call("inviteCollaborator", V{
		"projectId": site.ID, "email": "guest@example.com", "roleId": site.Role("Editor"),
	}).Fails(fault.EmailNotVerified)

	require.Empty(t, w.Mail.Drain())
}

func TestAcceptingTwentyTimesAtOnceLetsOneIn(t *testing.T) {
	forBothTargets(t, func(t *testing.T, d inviteTarget) {
		guest := d.SignUp("guest")
		moves := slices.Repeat([]apitest.Move{guest.Will("acceptInvitation", d.invite(guest.Email))}, 20)

		require.Equal(t, map[fault.Code]int{"": 1, fault.NotFound: 19}, apitest.Codes(d.Race(d.Replica(), moves...)))
		require.Len(t, d.inside(), 1)
	})
}

func TestOnlyOneOfAcceptingDecliningAndRevokingHappens(t *testing.T) {
	forBothTargets(t, func(t *testing.T, d inviteTarget) {
		guest, replica := d.SignUp("guest"), d.Replica()
		for range 6 {
			invitation := V{"id": d.send(guest.Email).OK().ID()}

			results := d.Race(replica, guest.Will("acceptInvitation", invitation),
				d.host.Will(d.revoking, invitation), guest.Will("declineInvitation", invitation))

			require.Equal(t, map[fault.Code]int{"": 1, fault.NotFound: 2}, apitest.Codes(results))
			inside := d.inside()
			require.Equal(t, results[0].Code() == "", len(inside) == 1)
			for _, id := range inside {
				require.Equal(t, map[fault.Code]int{"": 1, fault.NotFound: 1},
					apitest.Codes(d.Race(replica, d.remove(id), d.remove(id))))
			}
		}
	})
}

func TestInvitingAnEmailAddressManyTimesAtOnceLeavesOneInvitation(t *testing.T) {
	forBothTargets(t, func(t *testing.T, d inviteTarget) {
		guest := d.SignUp("guest")

		results := apitest.Together(8, func(int) *apitest.Result { return d.send(guest.Email) })
		require.Equal(t, map[fault.Code]int{"": 8}, apitest.Codes(results))
		require.Len(t, invitationsOf(guest), 1)
	})
}
