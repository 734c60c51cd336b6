package erasure_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestErasureSparesANamesakeAndWhatIsNamedLikeThePerson(t *testing.T) {
	w := apitest.New(t)
	ada, kim, namesake := w.SignUp("ada"), rename(w.SignUp("kim"), "Kim"), rename(w.SignUp("other"), "Kim")
	organization := ada.CreateOrganization("Kim").WithOwner(kim).WithOwner(namesake)
	project := kim.CreateProject(organization, "Kim")
	kim.Enter(project)
	namesake.Enter(project)
	ada.Call("changeMemberRole", V{"membershipId": organization.MembershipOf(kim), "role": dbmodels.Viewer}).OK()
	personal := namesake.CreateProject(namesake, "Kim")
	namesake.Call("transferProject", V{"id": personal.ID, "toScopeId": organization.ID}).OK()
	details := V{"name": "Kim", "email": namesake.Email, "address": "1 High Street", "country": "IE"}
	namesake.Call("updateBillingDetails", V{"scopeId": organization.ID, "details": details}).OK()
	const untouched = "SELECT hashtext(string_agg(events::text, '' ORDER BY id)) FROM events WHERE actor_id = ?"
	before := w.Count(untouched, namesake.ID)

	erase(w, kim.ID).OK()

	require.Equal(t, before, w.Count(untouched, namesake.ID))
	require.Equal(t, []string{"Kim joined Kim as Owner.", "[erased] joined Kim as Owner."}, notificationsOf(ada))
	require.Equal(t, []string{"[erased]: Kim, Kim, false"}, logOf(ada, organization, "project.created"))
	const entered = ": Kim, true, ORGANIZATION_ROLE"
	require.Equal(t, []string{"[erased]" + entered, "Kim" + entered}, logOf(ada, organization, "project.entered"))
	changed := ada.Node(organization.ID, "Organization",
		`auditLog(action: "member.role_changed") { nodes { subjectName ipAddress actor { email } } }`)
	require.JSONEq(t, `[{"subjectName": "[erased]", "ipAddress": "`+ada.IP+`", "actor": {"email": "ada@example.com"}}]`,
		changed.Get("auditLog.nodes").JSON())
}

func TestErasureSparesWhoeverHadAnEmailAddressBeforeOrAfterThePerson(t *testing.T) {
	const shared = "office@example.com"
	w := apitest.New(t)
	ada, earlier, kim, later := w.SignUp("ada"), w.SignUp("earlier"), w.SignUp("kim"), w.SignUp("later")
	acme := ada.CreateOrganization("Acme")
	for _, p := range []*apitest.Person{earlier, kim, later} {
		own, invitation := p.Email, acme.Invite(shared, dbmodels.Viewer) // Nobody has the address at this moment.
		changeEmail(p, shared).Call("declineInvitation", V{"id": invitation}).OK()
		if p != later {
			changeEmail(p, own)
		}
	}
	pending := acme.Invite(shared, dbmodels.Viewer)
	later.WithToken("").Call("signIn", V{"email": shared, "password": "wrong"}).Fails(fault.InvalidCredentials)
	w.Mail.Drain()

	erase(w, kim.ID).OK()

	const theirs = "ada: " + shared + ", Viewer"
	require.Equal(t, []string{theirs, "ada: [erased], Viewer", theirs, theirs}, logOf(ada, acme, "invitation.sent"))
	const declined = shared + ": " + shared + ", Viewer"
	require.Equal(t, []string{declined, "[erased]: [erased], Viewer", declined},
		logOf(ada, acme, "invitation.declined"))
	require.Equal(t, 2, w.Count("SELECT count(*) FROM notifications WHERE starts_with(message, ?)", shared))
	require.Equal(t, 2, w.Count("SELECT count(*) FROM throttles WHERE strpos(key, ?) > 0", shared))
	require.Contains(t, placesOf(w, shared), sealedMail)
	later.Call("acceptInvitation", V{"id": pending}).OK()
}

func TestAPendingInvitationStaysWithWhoeverTookOverItsEmailAddress(t *testing.T) {
	w := apitest.New(t)
	ada, kim, later := w.SignUp("ada"), w.SignUp("kim"), w.SignUp("later")
	shared := kim.Email
	invitation := ada.CreateOrganization("Acme").Invite(shared, dbmodels.Viewer)
	changeEmail(kim, "kim@elsewhere.example")
	changeEmail(later, shared)

	erase(w, kim.ID).OK()

	later.Call("acceptInvitation", V{"id": invitation}).OK()
}

func TestAskingForAnEmailAddressGivesNoClaimOnItsHoldersRecords(t *testing.T) {
	w := apitest.New(t)
	ada, kim := w.SignUp("ada"), w.SignUp("kim")
	acme := ada.CreateOrganization("Acme")
	kim.Call("changeEmail", V{"email": "bob@example.com", "password": kim.Password}).OK()
	w.Mail.Take("bob@example.com", "Verify")
	invitation := acme.Invite("bob@example.com", dbmodels.Viewer)
	bob := w.SignUp("bob")

	erase(w, kim.ID).OK()

	require.Equal(t, []string{"ada: bob@example.com, Viewer"}, logOf(ada, acme, "invitation.sent"))
	require.Zero(t, w.Count("SELECT count(*) FROM events WHERE scope_id = ? AND events::text LIKE '%bob@%'", kim.ID))
	bob.Call("acceptInvitation", V{"id": invitation}).OK()
}

func TestTwoPeopleCanBeErasedFromTheSameEventsAtOnce(t *testing.T) {
	w := apitest.New(t)
	ada, people := w.SignUp("ada"), []*apitest.Person{w.SignUp("Zorbel"), w.SignUp("Quuxley")}
	acme := ada.CreateOrganization("Acme").WithOwner(people[0]).WithViewer(people[1])
	for _, role := range []dbmodels.OrganizationRole{dbmodels.Owner, dbmodels.Viewer, dbmodels.Owner} {
		people[0].Call("changeMemberRole", V{"membershipId": acme.MembershipOf(people[1]), "role": role}).OK()
	}
	key := w.ServiceKey(dbmodels.LevelWrite)
	w.Mail.Drain()

	results := apitest.Together(6, func(i int) *apitest.Result {
		return key.Call("eraseAccount", V{"id": people[i%2].ID})
	})

	require.Equal(t, map[fault.Code]int{"": 6}, apitest.Codes(results))
	require.Empty(t, placesOf(w, "Zorbel", "Quuxley"))
	require.Equal(t, 2, w.Count("SELECT count(*) FROM events WHERE action = 'account.erased'"))
}

func TestAnOperatorsReasonGoesOnlyIfItIsAboutThePerson(t *testing.T) {
	w := apitest.New(t)
	olga, kim, namesake := w.Operator("olga"), rename(w.SignUp("kim"), "Kim Lee"), rename(w.SignUp("other"), "Kim Lee")
	start := func(reason string) *apitest.Person {
		w.Clock.Advance(day)
		return olga.WithToken(olga.Call("startOperatorSession", V{"reason": reason}, "token").OK().Get("token").Text())
	}
	start("Mail from <Kim@example.com>.")
	start("Mail from joakim@example.com.")
	start("kim lee cannot see her project.").ActingFor(kim.ID).Me("id")
	start("Kim Lee cannot see his project.").ActingFor(namesake.ID).Me("id")
	start("Mend Kim Lee's metadata.").Call("updateMetadata", V{"id": kim.ID, "patch": V{"a": 1}}).OK()
	deleteAccount(kim)
	key := start("Kim Lee asks to be erased.")

	key.Call("eraseAccount", V{"id": olga.ID}).Fails(fault.Forbidden, "id")
	key.Call("eraseAccount", V{"id": kim.ID}).OK()

	const erased = "olga: olga, [erased]"
	require.Equal(t, []string{
		erased, "olga: olga, Mail from joakim@example.com.",
		erased, "olga: olga, Kim Lee cannot see his project.", erased, erased,
	}, logOf(olga, olga, "operator_session.started"))

	erase(w, olga.ID).OK()
	require.Empty(t, placesOf(w, "olga"))
	require.Equal(t, []string{"[erased]: Kim Lee"}, logOf(namesake, namesake, "operator_session.acted_for"))
}
