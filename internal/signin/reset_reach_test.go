package signin_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAnOrganizationsResetIsReportedToTheOwnersOfOtherProjectsThatItOpens(t *testing.T) {
	w := apitest.New(t)
	boss, dev := w.SignUp("boss"), w.SignUp("dev").EnableTwoFactor()
	friend, client, clientsViewer := w.SignUp("friend"), w.SignUp("client"), w.SignUp("viewer")
	withoutProjects, undecided := w.SignUp("empty"), w.SignUp("undecided")
	agency := boss.CreateOrganization("Agency").AsPartner(w.Staff("sam")).WithMember(dev, dbmodels.Developer)
	boss.CreateProject(agency, "Portfolio")
	friend.CreateProject(friend, "Diary").WithCollaborator(dev, "Editor")
	friend.CreateProject(friend, "Notes").WithCollaborator(dev, "Editor")
	acme := client.CreateOrganization("Acme").WithViewer(clientsViewer)
	client.CreateProject(acme, "Website")
	agency.MandateFrom(acme)
	agency.MandateFrom(withoutProjects.CreateOrganization("Empty"))
	asked := undecided.CreateOrganization("Undecided")
	undecided.CreateProject(asked, "Shop")
	boss.Call("requestMandate", V{"partnerId": agency.ID, "clientSlug": asked.Slug}).OK()
	decide := func(field string) {
		w.Anonymous().Call("requestTwoFactorReset", V{"challenge": dev.Challenge()}).OK()
		boss.Call(field, V{"id": w.Mail.Take(boss.Email, "asks for a two-factor reset").Token()}).OK()
	}
	told := func() (emails []string) {
		for _, letter := range w.Mail.Drain() {
			if letter.Subject == "Two-factor authentication was reset for dev" {
				emails = append(emails, letter.To)
			}
		}
		return emails
	}

	decide("refuseTwoFactorReset")
	require.Empty(t, told())
	decide("approveTwoFactorReset")
	require.ElementsMatch(t, []string{friend.Email, client.Email}, told())

	const news = "An owner of Agency turned off two-factor authentication for dev (dev@example.com), who has access to "
	require.Equal(t, news+"your personal projects.", unread(friend).Get("0.message").Text())
	require.Equal(t, news+"the projects of Acme.", unread(client).Get("0.message").Text())
	for _, untold := range []*apitest.Person{clientsViewer, withoutProjects, undecided, boss} {
		require.NotContains(t, unread(untold).Texts("kind"), "two_factor_reset.approved", untold.Name)
	}
	// The friend has no part in the agency, and so learns nothing of the Owner who approved.
	require.JSONEq(t, `[{"action": "two_factor_reset.approved", "subjectName": "dev", "ipAddress": null,
		"actor": {"name": "Agency", "email": null, "accountId": null}}]`,
		friend.Me("auditLog(first: 1) { nodes { action subjectName ipAddress actor { name email accountId } } }").
			Get("auditLog.nodes").JSON())
}
