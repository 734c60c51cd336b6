package organization_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func rolesIn(organization *apitest.Organization, seenBy *apitest.Person) []string {
	return seenBy.Node(organization.ID, "Organization", "members { nodes { role } }").Get("members.nodes").Texts("role")
}

// waysOut returns every call with which an Owner can give up that role.
func waysOut(organization *apitest.Organization, owner *apitest.Person) []apitest.Move {
	membership := organization.MembershipOf(owner)
	return []apitest.Move{
		owner.Will("leaveOrganization", V{"id": organization.ID}),
		owner.Will("removeMember", V{"membershipId": membership}),
		owner.Will("changeMemberRole", V{"membershipId": membership, "role": dbmodels.Viewer}),
		owner.Will("deleteAccount", V{"password": owner.Password}),
	}
}

func TestTheLastOwnerStaysAndIsToldWhatToDo(t *testing.T) {
	w := apitest.New(t)
	founder, second := w.SignUp("founder"), w.SignUp("second")
	acme := founder.CreateOrganization("Acme")
	acme.Invite("pending@example.com", dbmodels.Owner)
	requireRefused := func(advice string) {
		for _, move := range waysOut(acme, founder) {
			require.Contains(t, founder.Call(move.Field, move.Args).Fails(fault.LastOwner).Message, advice)
		}
		require.True(t, founder.Node(acme.ID, "Organization", "needsSecondOwner").Get("needsSecondOwner").Bool())
	}

	requireRefused("Delete the organization")
	acme.WithViewer(second)
	requireRefused("Make another member an owner")

	founder.Call("changeMemberRole", V{"membershipId": acme.MembershipOf(second), "role": dbmodels.Owner}).OK()
	require.Equal(t, []string{"OWNER", "OWNER"}, rolesIn(acme, founder))
	require.False(t, founder.Node(acme.ID, "Organization", "needsSecondOwner").Get("needsSecondOwner").Bool())
	require.Equal(t, acme.MembershipOf(founder), founder.Call("leaveOrganization", V{"id": acme.ID}).OK().Text())
	require.Equal(t, []string{"OWNER"}, rolesIn(acme, second))
}

func TestAnOwnerRemainsWhenAllGoAtOnce(t *testing.T) {
	w := apitest.New(t)
	replica := w.Replica()
	for round := range 4 {
		var (
			owners []*apitest.Person
			moves  []apitest.Move
		)
		for i := range 4 {
			owners = append(owners, w.SignUp(fmt.Sprintf("owner%d-%d", round, i)))
		}
		acme := owners[0].CreateOrganization("Acme").WithOwner(owners[1]).WithOwner(owners[2]).WithOwner(owners[3])
		for i, owner := range owners {
			// In even rounds all owners leave in the same way, and in odd rounds each in a different
			// one.
			moves = append(moves, waysOut(acme, owner)[(round+i*(round%2))%4])
		}

		require.Equal(t, map[fault.Code]int{"": 3, fault.LastOwner: 1}, apitest.Codes(w.Race(replica, moves...)))
	}
}

func TestOfTwoOwnersWhoRemoveEachOtherOneRemains(t *testing.T) {
	w := apitest.New(t)
	ann, bob, replica := w.SignUp("ann"), w.SignUp("bob"), w.Replica()
	for range 5 {
		acme := ann.CreateOrganization("Acme").WithOwner(bob)
		require.Equal(t, map[fault.Code]int{"": 1, fault.NotFound: 1}, apitest.Codes(w.Race(replica,
			ann.Will("removeMember", V{"membershipId": acme.MembershipOf(bob)}),
			bob.Will("removeMember", V{"membershipId": acme.MembershipOf(ann)}))))

		acme = ann.CreateOrganization("Acme").WithOwner(bob)
		require.Equal(t, map[fault.Code]int{"": 1, fault.Forbidden: 1}, apitest.Codes(w.Race(replica,
			ann.Will("changeMemberRole", V{"membershipId": acme.MembershipOf(bob), "role": dbmodels.Viewer}),
			bob.Will("changeMemberRole", V{"membershipId": acme.MembershipOf(ann), "role": dbmodels.Viewer}))))
		require.ElementsMatch(t, []string{"OWNER", "VIEWER"}, rolesIn(acme, ann))
	}
}

func TestTheDatabaseItselfKeepsAnOwner(t *testing.T) {
	w := apitest.New(t)
	w.SignUp("founder").CreateOrganization("Acme")

	for _, sql := range []string{"DELETE FROM memberships", "UPDATE memberships SET role = 'VIEWER'"} {
		_, err := w.DB.ExecContext(t.Context(), sql)
		require.ErrorContains(t, err, "would have no owner")
	}
}

func TestARemovedMemberStaysACollaboratorUnlessRemovedFromProjectsToo(t *testing.T) {
	w := apitest.New(t)
	founder, member := w.SignUp("founder"), w.SignUp("member")
	acme := founder.CreateOrganization("Acme").WithOwner(member)
	site := founder.CreateProject(acme, "Website").WithCollaborator(member, "Editor")
	diary := founder.CreateProject(founder, "Diary").WithCollaborator(member, "Editor")
	invitation := founder.CreateProject(acme, "Wiki").Invite(member.Email, "Admin")

	founder.Call("removeMember", V{"membershipId": acme.MembershipOf(member)}).OK()
	require.Equal(t, "COLLABORATOR", member.Enter(site).Via)
	require.True(t, member.Call("organization", V{"slug": acme.Slug}).OK().Null())
	require.Equal(t, "You were removed from Acme.",
		member.Me("notifications { nodes { message } }").Get("notifications.nodes.0.message").Text())

	founder.Call("removeMember", V{
		"membershipId": acme.WithViewer(member).MembershipOf(member), "fromProjects": true,
	}).OK()
	member.Call("acceptInvitation", V{"id": invitation}).Fails(fault.NotFound)
	require.Equal(t, []string{diary.ID},
		member.Me("enterableProjects { nodes { id } }").Get("enterableProjects.nodes").Texts("id"))
}
