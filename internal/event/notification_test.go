package event_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func unread(p *apitest.Person) apitest.Value {
	p.W.T.Helper()
	return p.Me("notifications(unreadOnly: true) { nodes { id kind message subject { id } } }").
		Get("notifications.nodes")
}

func TestInvitationsAndRoleChangesNotifyThoseConcernedButNotTheActor(t *testing.T) {
	w := apitest.New(t)
	founder, ada := w.SignUp("founder"), w.SignUp("ada")
	org := founder.CreateOrganization("Acme")

	invitation := org.Invite(ada.Email, dbmodels.Viewer)
	require.Equal(t, []string{invitation}, unread(ada).Texts("subject.id"))
	ada.Call("acceptInvitation", V{"id": invitation}).OK()
	founder.Call("changeMemberRole", V{"membershipId": org.MembershipOf(ada), "role": "OWNER"}).OK()
	founder.Call("changeMemberRole", V{"membershipId": org.MembershipOf(founder), "role": "VIEWER"}).OK()

	require.Equal(t, []string{"member.role_changed", "invitation.sent"}, unread(ada).Texts("kind"))
	require.Equal(t, "Your role in Acme is now Owner.", unread(ada).Get("0.message").Text())
	require.Equal(t, []string{"member.joined"}, unread(founder).Texts("kind"))
}

func TestUnverifiedAccountIsNotNotifiedOfInvitations(t *testing.T) {
	w := apitest.New(t)
	founder, squatter := w.SignUp("founder"), w.SignUpUnverified("ada")
	founder.CreateOrganization("Acme").Invite(squatter.Email, dbmodels.Owner)
	require.Empty(t, unread(squatter).List())
}

func TestNotificationLeadsNowhereOnceItsSubjectIsOutOfSight(t *testing.T) {
	w := apitest.New(t)
	founder, ada, bob := w.SignUp("founder"), w.SignUp("ada"), w.SignUp("bob")
	org := founder.CreateOrganization("Acme").WithOwner(bob)
	org.WithViewer(ada)
	require.False(t, unread(founder).Get("0.subject").Null())

	founder.Call("leaveOrganization", V{"id": org.ID}).OK()

	require.Equal(t, "ada joined Acme as Viewer.", unread(founder).Get("0.message").Text())
	require.True(t, unread(founder).Get("0.subject").Null())
}

func TestOnlyOnesOwnNotificationsCanBeMarkedRead(t *testing.T) {
	w := apitest.New(t)
	founder, ada := w.SignUp("founder"), w.SignUp("ada")
	founder.CreateOrganization("Acme").WithViewer(ada)
	founder.CreateOrganization("Other").WithViewer(ada)
	own, foreign := unread(ada).Texts("id"), unread(founder).Texts("id")
	mark := func(ids ...string) *apitest.Result {
		return ada.Call("markNotificationsRead", V{"ids": append([]string{}, ids...)})
	}

	mark(own[0], foreign[0]).Fails(fault.NotFound, "ids")
	mark().OK()
	require.Equal(t, own, unread(ada).Texts("id"))

	mark(own[0], own[0]).OK()
	require.Equal(t, own[1:], unread(ada).Texts("id"))
	require.False(t, ada.Node(own[0], "Notification", "readAt").Get("readAt").Null())

	ada.Call("markNotificationsRead", nil).OK()
	require.Empty(t, unread(ada).List())
	require.Equal(t, 2, ada.Me("notifications { totalCount }").Get("notifications.totalCount").Int())
	require.Equal(t, foreign, unread(founder).Texts("id"))
}
