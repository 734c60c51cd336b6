package suspension_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

type V = apitest.V

func TestMain(m *testing.M) { apitest.Main(m) }

const reason = "Chargeback 4711"

type world struct {
	*apitest.World
	key *apitest.Person
}

func newWorld(t *testing.T) world {
	w := apitest.New(t)
	return world{w, w.ServiceKey(dbmodels.LevelWrite)}
}

func (w world) suspend(scope apitest.Scope) {
	w.T.Helper()
	w.key.Call("suspend", V{"scopeId": scope.ScopeID(), "reason": reason}).OK()
}

func (w world) unsuspend(scope apitest.Scope) {
	w.T.Helper()
	w.key.Call("unsuspend", V{"scopeId": scope.ScopeID()}).OK()
}

func (w world) check(p *apitest.Person, project *apitest.Project) (access apitest.Access) {
	w.T.Helper()
	w.key.Call("check", V{"questions": []V{{"accountId": p.ID, "projectId": project.ID}}},
		"access {", apitest.AccessFields, "}").OK().Get("0.access").Into(&access)
	return access
}

func shut(via string) apitest.Access {
	return apitest.Access{Via: via, Denial: "SUSPENDED", Permissions: []string{}}
}

func TestASuspendedAccountLosesItsCredentialsAndEntersNothing(t *testing.T) {
	w := newWorld(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	site := bob.CreateProject(bob.CreateOrganization("Acme").WithOwner(ada), "Website")
	diary := ada.CreateProject(ada, "Diary").WithCollaborator(bob, "Editor")
	script := ada.WithToken(ada.Call("createApiToken", V{"name": "CI"}, "token").OK().Get("token").Text())
	tokens := []string{ada.ProjectToken(site), w.key.ActingFor(ada.ID).ProjectToken(site), bob.ProjectToken(diary)}
	bobs := bob.Subscribe(apitest.WebSocket,
		"subscription($id: ID!) { projectAccessChanged(projectId: $id) { denial } }", V{"id": diary.ID})

	w.suspend(ada)

	require.Equal(t, "SUSPENDED", bobs.Next().OK().Get("projectAccessChanged.denial").Text())
	require.Equal(t, shut("ORGANIZATION_ROLE"), w.check(ada, site))
	require.Equal(t, shut("COLLABORATOR"), bob.AccessTo(diary))
	bob.Call("enterProject", V{"id": diary.ID}).Fails(fault.Suspended)
	w.key.ActingFor(ada.ID).Call("me", nil).Fails(fault.Suspended)
	for _, token := range tokens {
		require.True(t, bob.Call("verifyProjectToken", V{"token": token}).OK().Null())
	}

	w.unsuspend(ada)

	ada.Call("me", nil).Fails(fault.Unauthenticated)
	script.Call("me", nil).Fails(fault.Unauthenticated)
	require.True(t, ada.NewSession().Enter(site).Allowed)
	require.True(t, bob.Enter(diary).Allowed)
}

func TestOnlyWhoProvesWhoTheyAreLearnsOfTheSuspension(t *testing.T) {
	w := newWorld(t)
	ada, visitor := w.SignUp("ada").EnableTwoFactor(), w.Anonymous()
	challenge := ada.Challenge()
	_, link, _ := strings.Cut(w.key.Call("createDashboardLink", V{"accountId": ada.ID}).OK().Text(), "token=")

	w.suspend(ada)

	visitor.Call("signIn", V{"email": ada.Email, "password": "wrong"}).Fails(fault.InvalidCredentials)
	visitor.Call("requestPasswordReset", V{"email": ada.Email}).OK()
	for field, args := range map[string]V{
		"signIn":                {"email": ada.Email, "password": ada.Password},
		"signInWithLink":        {"token": link},
		"completeSignIn":        {"challenge": challenge, "code": ada.Code()},
		"requestTwoFactorReset": {"challenge": challenge},
		"resetPassword":         {"token": w.Mail.Take(ada.Email, "Reset").Token(), "password": "a new password"},
	} {
		assert.Equal(t, fault.Suspended, visitor.Call(field, args).Code(), field)
	}
	w.key.Call("createDashboardLink", V{"accountId": ada.ID}).Fails(fault.Suspended)
}

func TestNoSessionSurvivesASuspensionThatItRaces(t *testing.T) {
	w := newWorld(t)
	ada, replica := w.SignUp("ada"), w.Replica()
	signIn := w.Anonymous().Will("signIn", V{"email": ada.Email, "password": ada.Password})
	for range 5 {
		w.Race(replica, signIn, signIn, w.key.Will("suspend", V{"scopeId": ada.ID, "reason": reason}), signIn, signIn)
		require.Zero(t, w.Count("SELECT count(*) FROM sessions"))
		w.unsuspend(ada)
	}
}

func TestASuspendedOrganizationIsShutToAllAndGivesNoWayInAsAPartner(t *testing.T) {
	w := newWorld(t)
	ada, paula, eve := w.SignUp("ada").EnableTwoFactor(), w.SignUp("paula"), w.SignUp("eve")
	acme, agency := ada.CreateOrganization("Acme"), paula.CreateOrganization("Agency").AsPartner(w.key)
	agency.MandateFrom(acme)
	site := ada.CreateProject(acme, "Website")
	paulas := paula.Subscribe(apitest.EventStream,
		"subscription($id: ID!) { projectAccessChanged(projectId: $id) { denial } }", V{"id": site.ID})

	w.suspend(agency)
	require.Equal(t, "NO_ACCESS", paulas.Next().OK().Get("projectAccessChanged.denial").Text())
	require.Equal(t, 1, ada.Node(site.ID, "Project", "people { totalCount }").Get("people.totalCount").Int())
	require.Empty(t, paula.Me("enterableProjects { nodes { id } }").Get("enterableProjects.nodes").List())
	require.Equal(t, "Agency", ada.LastEvent(acme.ID, "mandate.suspended", "subjectName").Get("subjectName").Text())
	w.unsuspend(agency)
	require.True(t, paula.Enter(site).Allowed)

	ada.Call("updateProject", V{"id": site.ID, "requiresTwoFactor": true}).OK()
	w.suspend(acme)
	require.Equal(t, shut("ORGANIZATION_ROLE"), ada.NewSession().AccessTo(site))
	require.Equal(t, shut("MANDATE"), w.check(paula, site), "a suspension comes before two-factor")
	require.Equal(t, "NO_ACCESS", w.check(eve, site).Denial)
	eve.Call("updateProject", V{"id": site.ID, "name": "Mine"}).Fails(fault.NotFound)
	review := ada.Node(acme.ID, "Organization", "accessReview { nodes { access { denial } } }")
	require.Equal(t, []string{"SUSPENDED", "SUSPENDED"}, review.Get("accessReview.nodes").Texts("access.denial"))

	diary := ada.CreateProject(ada, "Diary")
	ada.Call("transferProject", V{"id": diary.ID, "toScopeId": acme.ID}).Fails(fault.Suspended)
}

func TestAPartnersSuspensionDoesNotFreeAMemberWhoIsHeldToARole(t *testing.T) {
	w := newWorld(t)
	ada, paula := w.SignUp("ada"), w.SignUp("paula")
	acme, agency := ada.CreateOrganization("Acme"), paula.CreateOrganization("Agency").AsPartner(w.key)
	agency.MandateFrom(acme)
	site := ada.CreateProject(acme, "Website").WithCollaborator(paula, "Read-only")

	w.suspend(agency)

	paula.Call("leaveProject", V{"id": site.ID}).Fails(fault.Forbidden)
	require.Equal(t, "COLLABORATOR", paula.Enter(site).Via)
}

func TestInvitationsAndOffersWaitForTheEndOfASuspension(t *testing.T) {
	for _, suspended := range []string{"organization", "sender"} {
		t.Run(suspended, func(t *testing.T) {
			w := newWorld(t)
			ada, dee, bob := w.SignUp("ada"), w.SignUp("dee"), w.SignUp("bob")
			acme := ada.CreateOrganization("Acme")
			site := ada.CreateProject(acme, "Website").WithCollaborator(dee, "Admin")
			wiki := ada.CreateProject(acme, "Wiki")
			byDelegate := &apitest.Project{ID: site.ID, Creator: dee}
			answers := []apitest.Move{
				bob.Will("acceptInvitation", V{"id": acme.Invite(bob.Email, dbmodels.Viewer)}),
				bob.Will("acceptInvitation", V{"id": byDelegate.Invite(bob.Email, "Editor")}),
				bob.Will("acceptProjectOffer", V{
					"id": ada.Call("offerProject", V{"id": wiki.ID, "email": bob.Email}).OK().ID(), "scopeId": bob.ID,
				}),
			}
			scopes := map[string][]apitest.Scope{"organization": {acme}, "sender": {ada, dee}}[suspended]

			for _, scope := range scopes {
				w.suspend(scope)
			}
			w.key.Call("updateProject", V{"id": site.ID, "name": "Site"}).OK() // This looks for lapsed invitations.
			for _, answer := range answers {
				bob.Call(answer.Field, answer.Args).Fails(fault.Suspended)
			}
			for _, scope := range scopes {
				w.unsuspend(scope)
			}
			for _, answer := range answers {
				bob.Call(answer.Field, answer.Args).OK()
			}
		})
	}
}

func TestTheReasonIsForKeysAlone(t *testing.T) {
	w := newWorld(t)
	ada := w.SignUp("ada")
	acme := ada.CreateOrganization("Acme")
	w.key.Call("suspend", V{"scopeId": acme.ID, "reason": " "}).Fails(fault.BadInput, "reason")
	w.key.Call("suspend", V{"scopeId": acme.ID, "reason": "At first"}).OK()
	since := ada.Node(acme.ID, "Organization", "suspension { since }").Get("suspension.since")

	w.suspend(acme)
	require.JSONEq(t, fmt.Sprintf(`{"since": %s, "reason": %q}`, since, reason),
		w.key.Node(acme.ID, "Organization", "suspension { since reason }").Get("suspension").JSON())
	w.unsuspend(acme)
	w.unsuspend(acme)

	require.True(t, ada.Node(acme.ID, "Organization", "suspension { since }").Get("suspension").Null())
	require.Equal(t, 2, w.Count("SELECT count(*) FROM events WHERE action LIKE '%suspended'"))
	require.Zero(t, w.Count("SELECT count(*) FROM events AS e WHERE e::text ~ 'At first|Chargeback'"))
}
