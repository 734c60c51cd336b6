package dashboard_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAViewerSeesEveryPageAndNoControlButLeaving(t *testing.T) {
	w := apitest.New(t)
	ada, viewer, locked := w.SignUp("ada"), w.SignUp("viewer"), w.SignUp("locked").EnableTwoFactor()
	acme := ada.CreateOrganization("Acme").WithViewer(viewer).WithViewer(locked)
	site := ada.CreateProject(acme, "Website").WithCollaborator(locked, "Editor")
	ada.Buy(acme, "professional")
	acme.Invite("member@example.com", dbmodels.Owner)
	site.Invite("collaborator@example.com", "Editor")
	ada.Call("offerProject", apitest.V{"id": site.ID, "email": "buyer@example.com"}).OK()
	w.Anonymous().Call("requestTwoFactorReset", apitest.V{"challenge": locked.Challenge()}).OK()
	w.SignUp("partner").CreateOrganization("Agency").AsPartner(w.Staff("staff")).MandateFrom(acme)

	pages, everything := signedIn(viewer).crawl("/organizations/acme", "/organizations/acme", "/projects/"), ""
	for _, page := range pages {
		everything += page.body
	}

	require.Equal(t, []string{"leave", "sign-out"}, actionsOn(pages))
	for _, text := range []string{
		"member@", "collaborator@", "Offered to buyer@", "Two-factor reset requests", "Agency", "ending in 4242",
		"content:edit",
	} {
		require.Contains(t, everything, text)
	}
	require.Contains(t, everything, "Mandate approved")
	require.NotRegexp(t, `<ins>org_`, everything, "the audit log shows names, not IDs")
}

func TestACollaboratorIsOfferedOnlyTheRolesThatTheyMayGive(t *testing.T) {
	w := apitest.New(t)
	ada, lead := w.SignUp("ada"), w.SignUp("lead")
	site := ada.CreateProject(ada.CreateOrganization("Acme"), "Website").
		WithRole("Lead", "content:read", "collaborators:manage").WithCollaborator(lead, "Lead")

	pages := signedIn(lead).crawl("/projects/"+site.ID, "/projects/")

	require.Len(t, pages, 3)
	offered := pages["/projects/"+site.ID+"/collaborators"].all(regexp.MustCompile(`<option [^>]*>([^<]*)`))
	require.Equal(t, []string{"Lead", "Read-only"}, slices.Compact(slices.Sorted(slices.Values(offered))))
}

func TestAListPagesBothWaysAndShowsEachItemOnce(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	var want []string
	for i := range 55 {
		want = append(want, ada.CreateOrganization(fmt.Sprintf("Org %02d", i)).Slug)
	}
	b := signedIn(ada)
	link := func(page answer, label string) string {
		href, _, _ := strings.Cut(strings.Join(page.all(regexp.MustCompile(`href="([^"]*)">`+label+`<`)), ""), "#")
		return href
	}

	var got []string
	var pages []answer
	for next := "/organizations"; next != ""; {
		page := b.get(next)
		_, page.body, _ = strings.Cut(page.body, "<main")
		got = append(got, page.all(regexp.MustCompile(`<small>(org-\d+)<`))...)
		pages, next = append(pages, page), link(page, "Next")
	}

	require.Equal(t, want, got)
	require.Equal(t, link(pages[0], "Next"), link(pages[2], "Previous"))
}

func TestAnOwnerManagesMembersAndProjects(t *testing.T) {
	w := apitest.New(t)
	ada, bruno, chiara := w.SignUp("ada"), w.SignUp("bruno"), w.SignUp("chiara")
	acme := ada.CreateOrganization("Acme").WithViewer(bruno)
	site := ada.CreateProject(acme, "Website").WithCollaborator(bruno, "Editor").WithCollaborator(chiara, "Editor")
	b, members, project := signedIn(ada), "/organizations/acme/members", "/projects/"+site.ID

	require.NotContains(t, b.do(members, "revoke", "id", acme.Invite("new@example.com", dbmodels.Viewer)), "new@")
	invitation := site.Invite("new@example.com", "Editor")
	require.NotContains(t, b.do(project+"/collaborators", "revoke", "id", invitation), "new@")

	b.do(project+"/collaborators", "change-role", "id", site.CollaboratorOf(bruno), "roleId", site.Role("Read-only"))
	require.Equal(t, []string{"content:read"}, bruno.Enter(site).Permissions)
	b.do(project+"/roles", "update", "id", site.Role("Read-only"), "name", "Guest")
	require.Empty(t, bruno.Enter(site).Permissions)

	b.do(members, "remove", "id", acme.MembershipOf(bruno), "fromProjects", "yes")
	require.False(t, bruno.AccessTo(site).Allowed)
	signedIn(chiara).do(project, "leave")
	require.False(t, chiara.AccessTo(site).Allowed)
	require.NotContains(t, b.do(project+"/roles", "delete", "id", site.Role("Guest")), "Guest")

	require.Contains(t, b.do(project+"/settings", "update", "name", "Shop"), "<h1>Shop</h1>")
	require.Contains(t, b.do(project+"/settings", "transfer", "toScopeId", ada.ID), "Owned by ada")
	require.Contains(t, b.do("/organizations/acme/settings", "delete"), "Acme is deleted.")
}

func TestSupportGrantsAPlanAndResetsASecondFactor(t *testing.T) {
	w := apitest.New(t)
	ada, b := w.SignUp("ada").EnableTwoFactor(), signedIn(w.Staff("staff"))

	b.do("/support", "grant-plan", "scope", ada.Email, "plan", "enterprise", "endsAt", "2099-12-30")
	b.do("/support", "reset-two-factor", "email", ada.Email, "reason", "Showed a passport")

	ada.TOTPSecret = ""
	own := signedIn(ada)
	require.Contains(t, own.get("/account/billing").body, "Granted by support until 31 Dec 2099")
	require.Contains(t, own.get("/account/audit-log").body, "Showed a passport")
}

func TestAnExpiredChallengeLeadsBackToThePassword(t *testing.T) {
	w := apitest.New(t)
	ada, b := w.SignUp("ada").EnableTwoFactor(), newBrowser(w)
	prompt := b.post("/sign-in?next=/notifications", "sign-in", "email", ada.Email, "password", ada.Password).location()
	require.NotContains(t, b.get("/sign-in/lost-access").body, "Request 2FA reset")
	w.Clock.Advance(10 * time.Minute)

	require.Equal(t, "/sign-in?next=%2Fnotifications", b.post(prompt, "verify", "code", ada.Code()).location())
}

func TestTheAuditLogNamesServiceKeys(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	key := w.ServiceKey(dbmodels.LevelWrite)
	key.CreateProject(ada, "By the key")
	key.ActingFor(ada.ID).CreateProject(ada, "For Ada")

	rows := strings.Split(signedIn(ada).get("/account/audit-log?action=project.created").body, "<tr>")[2:]

	require.Len(t, rows, 2)
	require.Regexp(t, `(?s)For Ada.*ada@example.com.*through the key `+key.Name, rows[0])
	require.Regexp(t, `(?s)By the key.*`+key.Name+`.*Service key`, rows[1])
	require.NotContains(t, rows[0]+rows[1], "API token")
}
