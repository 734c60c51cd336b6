package dashboard_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func suspend(w *apitest.World, scopeID string) {
	w.ServiceKey(dbmodels.LevelWrite).Call("suspend", apitest.V{"scopeId": scopeID, "reason": "Phishing"}).OK()
}

func TestASuspendedOrganizationsPagesSaySoAndOfferWhatStillWorks(t *testing.T) {
	w := apitest.New(t)
	ada, bruno := w.SignUp("ada"), w.SignUp("bruno")
	acme := ada.CreateOrganization("Acme").WithViewer(bruno)
	site := ada.CreateProject(acme, "Website").WithCollaborator(bruno, "Editor")
	ada.Buy(acme, "professional")
	acme.Invite("new@example.com", dbmodels.Viewer)
	suspend(w, acme.ID)
	b := signedIn(ada)

	pages := b.crawl("/organizations/acme", "/organizations/acme", "/projects/")

	for path, page := range pages {
		if strings.HasPrefix(page.body, "<!doctype") {
			require.Contains(t, page.body, "Acme has been suspended since", path)
			require.NotContains(t, page.body, "Phishing", path)
		}
	}
	require.Equal(t,
		[]string{"add-card", "change", "leave", "remove", "remove-card", "save", "sign-out"}, actionsOn(pages))
	require.NotContains(t, pages["/organizations/acme/billing"].body, "Choose Enterprise")
	require.Contains(t, pages["/projects/"+site.ID+"/collaborators"].all(actionPattern), "remove")
	require.Contains(t, pages["/organizations/acme/access-review"].body, "Blocked by suspension")

	refused := b.post("/organizations/acme/projects", "create", "name", "Shop")
	require.Equal(t, http.StatusForbidden, refused.status)
	require.Contains(t, refused.all(errorPattern)[0], "suspended")
}

func TestACollaboratorLearnsThatTheOwnerIsSuspended(t *testing.T) {
	w := apitest.New(t)
	ada, bruno := w.SignUp("ada"), w.SignUp("bruno")
	acme := ada.CreateOrganization("Acme")
	b := signedIn(bruno)

	for _, owner := range []apitest.Scope{acme, ada} {
		project := ada.CreateProject(owner, "Website").WithCollaborator(bruno, "Editor")
		suspend(w, owner.ScopeID())

		page := b.get("/projects/" + project.ID)
		require.Contains(t, page.body, "who owns this project, is suspended")
		require.NotContains(t, page.all(actionPattern), "enter")
	}
	require.Equal(t, 2, strings.Count(b.get("/account/projects").body, "Blocked by suspension"))
}

func TestASuspendedAccountIsToldAtSignIn(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	b := signedIn(ada)
	suspend(w, ada.ID)

	require.Equal(t, "/sign-in", b.get("/account/projects").location())
	page := b.post("/sign-in", "sign-in", "email", ada.Email, "password", ada.Password)

	require.Equal(t, []string{"This account is suspended. Contact support: help@example.com"}, page.all(errorPattern))
	require.Empty(t, b.cookies)
}
