package invitation_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAPendingInvitationHoldsASeatThatIsItsOwn(t *testing.T) {
	w := apitest.New(t)
	founder, guest := w.SignUp("founder"), w.SignUp("guest")
	site := founder.CreateProject(founder, "Website")
	for _, email := range []string{"one@example.com", "two@example.com", guest.Email} {
		site.Invite(email, "Editor")
	}
	fourth := V{"projectId": site.ID, "email": "four@example.com", "roleId": site.Role("Editor")}

	founder.Call("inviteCollaborator", fourth).Fails(fault.PlanLimit)
	site.WithCollaborator(guest, "Admin") // replaces an invitation, and accepts it
	founder.Call("inviteCollaborator", fourth).Fails(fault.PlanLimit)

	w.Clock.Advance(week)
	founder.Call("inviteCollaborator", fourth).OK()
}

func TestSeatsHoldHoweverInvitationsRace(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	site := founder.CreateProject(founder, "Website")
	var moves []apitest.Move
	for i := range 12 {
		args := V{"projectId": site.ID, "email": fmt.Sprintf("guest%d@example.com", i), "roleId": site.Role("Editor")}
		moves = append(moves, founder.Will("inviteCollaborator", args))
	}
	w.Mail.Drain()

	require.Equal(t, map[fault.Code]int{"": 3, fault.PlanLimit: 9}, apitest.Codes(w.Race(w.Replica(), moves...)))
	require.Len(t, w.Mail.Drain(), 3)
}

func TestAfterADowngradeOnlyThoseWhoStillFitGetIn(t *testing.T) {
	w := apitest.New(t)
	founder, staff := w.SignUp("founder"), w.Staff("staff")
	acme := founder.CreateOrganization("Acme").Unlimited(staff)
	site := founder.CreateProject(acme, "Website")
	var moves []apitest.Move
	for i := range 6 {
		guest := w.SignUp(fmt.Sprint("guest", i))
		moves = append(moves, guest.Will("acceptInvitation", V{"id": site.Invite(guest.Email, "Editor")}))
	}
	staff.Call("grantPlan", V{"scope": acme.Slug, "plan": "developer"}).OK()

	require.Equal(t, map[fault.Code]int{"": 3, fault.PlanLimit: 3}, apitest.Codes(w.Race(w.Replica(), moves...)))
	require.JSONEq(t, `{"collaborators": {"totalCount": 3}, "invitations": {"totalCount": 3}}`,
		founder.Node(site.ID, "Project", "collaborators { totalCount } invitations { totalCount }").JSON())
}
