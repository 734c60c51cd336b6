package project_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func ownerOf(project *apitest.Project, seenBy *apitest.Person) string {
	return seenBy.Node(project.ID, "Project", "owner { id }").Get("owner").ID()
}

func TestATransferKeepsTheIDTheRolesAndTheCollaborators(t *testing.T) {
	w := apitest.New(t)
	founder, former, current, editor := w.SignUp("founder"), w.SignUp("former"), w.SignUp("current"), w.SignUp("editor")
	old := founder.CreateOrganization("Old").WithOwner(former)
	acme := founder.CreateOrganization("Acme").WithOwner(current)
	site := founder.CreateProject(old, "Website").
		WithRole("Architect", "schema:edit").WithCollaborator(editor, "Architect")
	const kept = "id name roles { id name permissions } collaborators { nodes { id role { id } } }"
	before := founder.Node(site.ID, "Project", kept)

	founder.Call("transferProject", V{"id": site.ID, "toScopeId": old.ID}).Fails(fault.BadInput, "toScopeId")
	former.Call("transferProject", V{"id": site.ID, "toScopeId": acme.ID}).Fails(fault.NotFound, "toScopeId")
	moved := founder.Call("transferProject", V{"id": site.ID, "toScopeId": acme.ID}, "owner { id }").OK()

	require.Equal(t, acme.ID, moved.Get("owner").ID())
	former.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
	away := former.Node(old.ID, "Organization", `auditLog(action: "project.transferred_away") { totalCount }`)
	require.Equal(t, 1, away.Get("auditLog.totalCount").Int())
	arrived := current.Node(acme.ID, "Organization", `auditLog(action: "project.transferred") { totalCount }`)
	require.Equal(t, 1, arrived.Get("auditLog.totalCount").Int())

	founder.Call("deleteOrganization", V{"id": old.ID}).OK()
	require.Equal(t, before, current.Node(site.ID, "Project", kept))
	require.Equal(t, []string{"schema:edit"}, editor.Enter(site).Permissions)
}

func TestAViewerCannotBringAProjectIntoTheOrganization(t *testing.T) {
	w := apitest.New(t)
	viewer := w.SignUp("viewer")
	acme := w.SignUp("founder").CreateOrganization("Acme").WithViewer(viewer)

	viewer.Call("transferProject", V{"id": viewer.CreateProject(viewer, "Diary").ID, "toScopeId": acme.ID}).
		Fails(fault.Forbidden)
}

func TestTheDestinationNeedsRoomForTheProjectAndItsSeats(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	large, small := founder.CreateOrganization("Large").Unlimited(w.Staff("staff")), founder.CreateOrganization("Small")
	site := founder.CreateProject(large, "Website").WithCollaborator(founder, "Read-only")
	for i := range 3 {
		founder.CreateProject(founder, fmt.Sprint("Diary ", i))
		site.Invite(fmt.Sprintf("guest%d@example.com", i), "Editor")
	}
	diary := founder.Me("projects { nodes { id } }").Get("projects.nodes.0").ID()

	noProject := founder.Call("transferProject", V{"id": site.ID, "toScopeId": founder.ID}).Fails(fault.PlanLimit)
	require.Contains(t, noProject.Message, "projects")
	noSeat := founder.Call("transferProject", V{"id": site.ID, "toScopeId": small.ID}).Fails(fault.PlanLimit)
	require.Contains(t, noSeat.Message, "collaborators")
	require.Equal(t, large.ID, ownerOf(site, founder))
	require.Equal(t, "COLLABORATOR", founder.Enter(site).Via)

	// In their own scope the founder's collaboration ends, which frees the fourth seat.
	founder.Call("deleteProject", V{"id": diary}).OK()
	founder.Call("transferProject", V{"id": site.ID, "toScopeId": founder.ID}).OK()
	require.Equal(t, "PERSONAL_OWNER", founder.Enter(site).Via)
	require.JSONEq(t, `{"collaborators": {"totalCount": 0}, "invitations": {"totalCount": 3}}`,
		founder.Node(site.ID, "Project", "collaborators { totalCount } invitations { totalCount }").JSON())
}

func TestATransferEndsWhatTheFormerOwnersHadSent(t *testing.T) {
	w := apitest.New(t)
	founder, second, guest := w.SignUp("founder"), w.SignUp("second"), w.SignUp("guest")
	acme := founder.CreateOrganization("Acme").WithOwner(second)
	site := second.CreateProject(acme, "Website")
	invitation, offer := site.Invite(guest.Email, "Admin"), offerTo(site, guest)

	founder.Call("transferProject", V{"id": site.ID, "toScopeId": founder.ID}).OK()
	founder.Call("transferProject", V{"id": site.ID, "toScopeId": acme.ID}).OK()

	guest.Call("acceptInvitation", V{"id": invitation}).Fails(fault.NotFound)
	guest.Call("acceptProjectOffer", V{"id": offer, "scopeId": guest.ID}).Fails(fault.NotFound)
}

func TestCreationsAndTransfersRaceForTheLastPlaces(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	acme := founder.CreateOrganization("Acme")
	var moves []apitest.Move
	for range 3 {
		moves = append(moves,
			founder.Will("transferProject", V{"id": founder.CreateProject(founder, "Diary").ID, "toScopeId": acme.ID}),
			founder.Will("createProject", V{"scopeId": acme.ID, "name": "New"}),
			founder.Will("createProject", V{"scopeId": acme.ID, "name": "New"}))
	}

	require.Equal(t, map[fault.Code]int{"": 3, fault.PlanLimit: 6}, apitest.Codes(w.Race(w.Replica(), moves...)))
	require.Equal(t, 3,
		founder.Node(acme.ID, "Organization", "projects { totalCount }").Get("projects.totalCount").Int())
}

func TestWritesFollowProjectsThatMoveBackAndForth(t *testing.T) {
	w := apitest.New(t)
	founder, replica := w.SignUp("founder"), w.Replica()
	left, right := founder.CreateOrganization("Left"), founder.CreateOrganization("Right")
	var moves []apitest.Move
	site, wiki := founder.CreateProject(left, "Website"), founder.CreateProject(right, "Wiki")
	for _, project := range []*apitest.Project{site, wiki} {
		moves = append(moves, founder.Will("updateProject", V{"id": project.ID, "name": "Renamed"}))
		for _, to := range []string{left.ID, right.ID, founder.ID} {
			moves = append(moves, founder.Will("transferProject", V{"id": project.ID, "toScopeId": to}))
		}
	}
	moves = slices.Repeat(moves, 8)

	for range 3 {
		for i, result := range w.Race(replica, moves...) {
			if moves[i].Field == "updateProject" || result.Code() != fault.BadInput { // it was already there
				result.OK()
			}
		}
	}
}

func TestOneOfRacingTransfersAndAcceptancesGetsTheProject(t *testing.T) {
	w := apitest.New(t)
	founder, second := w.SignUp("founder"), w.SignUp("second")
	buyer, staff, replica := w.SignUp("buyer"), w.Staff("staff"), w.Replica()
	acme := founder.CreateOrganization("Acme").WithOwner(second)
	takers := []*apitest.Person{founder, second, buyer, buyer}
	var homes []string
	for _, taker := range takers {
		homes = append(homes, taker.CreateOrganization("Home").Unlimited(staff).ID)
	}
	for range 5 {
		site := founder.CreateProject(acme, "Website")
		offer := offerTo(site, buyer)
		// Neither Owner of Acme may move it out of the other's home.
		results := w.Race(replica,
			founder.Will("transferProject", V{"id": site.ID, "toScopeId": homes[0]}),
			second.Will("transferProject", V{"id": site.ID, "toScopeId": homes[1]}),
			buyer.Will("acceptProjectOffer", V{"id": offer, "scopeId": homes[2]}),
			buyer.Will("acceptProjectOffer", V{"id": offer, "scopeId": homes[3]}))

		require.Equal(t, map[fault.Code]int{"": 1, fault.NotFound: 3}, apitest.Codes(results))
		winner := slices.IndexFunc(results, func(r *apitest.Result) bool { return r.Code() == "" })
		require.Equal(t, homes[winner], ownerOf(site, takers[winner]))
	}
}
