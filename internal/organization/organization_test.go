package organization_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestASlugIsMadeFromANameInAnyScript(t *testing.T) {
	founder := apitest.New(t).SignUpUnverified("founder")
	for _, c := range [][2]string{
		{"Acme", "acme"}, {"ACME", "acme-2"}, {"Acme!", "acme-3"},
		{"Café Zoë", "cafe-zoe"}, {"Żółć Sp. z o.o.", "zolc-sp-z-o-o"},
		{"Москва", "moskva"}, {"北京", "bei-jing"}, {"🚀", "organization"},
		{strings.Repeat("a", 100), strings.Repeat("a", 50)},
	} {
		require.Equal(t, c[1], founder.CreateOrganization(c[0]).Slug)
	}
}

func TestASlugThatWasAskedForIsUniqueWhateverItsCase(t *testing.T) {
	w := apitest.New(t)
	founder, rival := w.SignUp("founder"), w.SignUp("rival")
	acme, other := founder.CreateOrganization("Acme"), rival.CreateOrganization("Other")

	rival.Call("createOrganization", V{"name": "Acme", "slug": "ACME"}).Fails(fault.AlreadyExists, "slug")
	rival.Call("renameOrganization", V{"id": other.ID, "name": "Acme", "slug": "Acme"}).
		Fails(fault.AlreadyExists, "slug")
	for _, slug := range []string{"", "two words", "-acme", "é", strings.Repeat("a", 61)} {
		rival.Call("createOrganization", V{"name": "Acme", "slug": slug}).Fails(fault.BadInput, "slug")
	}
	require.Equal(t, "other",
		rival.Call("renameOrganization", V{"id": other.ID, "name": "Acme"}, "slug").OK().Get("slug").Text())

	founder.Call("renameOrganization", V{"id": acme.ID, "name": "Acme", "slug": "Acme-Inc"}).OK()
	require.Equal(t, acme.ID, founder.Call("organization", V{"slug": "ACME-inc"}).OK().ID())
	require.True(t, founder.Call("organization", V{"slug": "acme"}).OK().Null())
}

func TestRacingOrganizationsGetDifferentSlugs(t *testing.T) {
	w := apitest.New(t)
	people, replica := []*apitest.Person{w.SignUp("ann"), w.SignUp("bob"), w.SignUp("eve")}, w.Replica()
	creating := func(args V) (moves []apitest.Move) {
		for _, person := range slices.Repeat(people, 4) {
			moves = append(moves, person.Will("createOrganization", args))
		}
		return moves
	}

	require.Equal(t, map[fault.Code]int{"": 12}, apitest.Codes(w.Race(replica, creating(V{"name": "Acme"})...)))
	require.Equal(t, map[fault.Code]int{"": 1, fault.AlreadyExists: 11},
		apitest.Codes(w.Race(replica, creating(V{"name": "Acme", "slug": "wanted"})...)))
}

func TestOnlyAnOrganizationWithoutProjectsCanBeDeleted(t *testing.T) {
	w := apitest.New(t)
	founder, viewer, guest := w.SignUp("founder"), w.SignUp("viewer"), w.SignUp("guest")
	acme := founder.CreateOrganization("Acme").WithViewer(viewer)
	site, invitation := founder.CreateProject(acme, "Website"), acme.Invite(guest.Email, dbmodels.Owner)

	founder.Call("deleteOrganization", V{"id": acme.ID}).Fails(fault.InUse)
	founder.Call("deleteProject", V{"id": site.ID}).OK()
	founder.Call("deleteOrganization", V{"id": acme.ID}).OK()

	require.Zero(t, viewer.Me("memberships { totalCount }").Get("memberships.totalCount").Int())
	guest.Call("acceptInvitation", V{"id": invitation}).Fails(fault.NotFound)
	require.Equal(t, "acme", viewer.CreateOrganization("Acme").Slug)
}

func TestDeletingAnOrganizationLosesNoProjectThatRacesIn(t *testing.T) {
	w := apitest.New(t)
	founder, guest, replica := w.SignUp("founder"), w.SignUp("guest"), w.Replica()
	for range 8 {
		acme, diary := founder.CreateOrganization("Acme"), founder.CreateProject(founder, "Diary")
		results := w.Race(replica,
			founder.Will("deleteOrganization", V{"id": acme.ID}),
			founder.Will("createProject", V{"scopeId": acme.ID, "name": "New"}),
			founder.Will("transferProject", V{"id": diary.ID, "toScopeId": acme.ID}),
			guest.Will("acceptInvitation", V{"id": acme.Invite(guest.Email, dbmodels.Viewer)}))

		require.Contains(t, [][3]fault.Code{{"", fault.NotFound, fault.NotFound}, {fault.InUse, "", ""}},
			[3]fault.Code{results[0].Code(), results[1].Code(), results[2].Code()})
		founder.Call("deleteProject", V{"id": diary.ID}).OK()
	}
}
