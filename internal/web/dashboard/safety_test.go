package dashboard_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestSessionCookiesAreClosedToScriptsAndOtherSites(t *testing.T) {
	for publicURL, secure := range map[string]bool{"": false, "https://accounts.example.com": true} {
		t.Run(publicURL, func(t *testing.T) {
			w := apitest.New(t, func(c *server.Config) { c.PublicURL = publicURL })
			b := signedIn(w.SignUp("ada"))

			require.Len(t, b.cookies, 2)
			for name, c := range b.cookies {
				require.True(t, c.HttpOnly)
				require.Equal(t, http.SameSiteLaxMode, c.SameSite)
				require.Equal(t, secure, c.Secure)
				require.Equal(t, secure, strings.HasPrefix(name, "__Host-"))
				require.NotContains(t, b.get("/account/settings").body, c.Value)
			}
		})
	}
}

func TestPostsFromOtherSitesAreRefused(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	b := signedIn(ada)

	for _, header := range []http.Header{
		{"Sec-Fetch-Site": {"cross-site"}},
		{"Sec-Fetch-Site": {"same-site"}},
		{"Origin": {"https://elsewhere.example"}},
		{"Origin": {"null"}},
	} {
		b.header = header
		require.Equal(t, http.StatusForbidden, b.post("/account/settings", "rename", "name", "Changed").status, header)
		signIn := b.post("/sign-in", "sign-in", "email", ada.Email, "password", ada.Password)
		require.Equal(t, http.StatusForbidden, signIn.status, header)
	}
	require.Equal(t, "ada", ada.Me("name").Get("name").Text())

	b.header = http.Header{"Origin": {w.URL}}
	b.do("/account/settings", "rename", "name", "Changed")
	require.Equal(t, "Changed", ada.Me("name").Get("name").Text())
}

func TestSigningInContinuesOnlyOnOurOwnPages(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	landing := func(next string) string {
		path := "/sign-in?next=" + url.QueryEscape(next)
		return newBrowser(w).post(path, "sign-in", "email", ada.Email, "password", ada.Password).location()
	}

	require.Equal(t, "/sign-in?next=%2Fnotifications%3Fa%3Db", newBrowser(w).get("/notifications?a=b").location())
	require.Equal(t, "/notifications?a=b", landing("/notifications?a=b"))
	for _, next := range []string{
		"https://elsewhere.example", "//elsewhere.example", `/\elsewhere.example`, "/\t/elsewhere.example",
		"javascript:0",
	} {
		require.Equal(t, "/account/projects", landing(next), next)
	}
}

func TestEveryPageIsGuardedAndNoGETChangesAnything(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	acme := ada.CreateOrganization("Acme").WithViewer(w.SignUp("bruno"))
	site := ada.CreateProject(acme, "Website")
	ada.Buy(acme, "professional")
	acme.Invite("new@example.com", dbmodels.Viewer)
	invitation := strings.TrimPrefix(w.Mail.Take("new@example.com", "").Link(), w.URL)
	newcomer := w.SignUpUnverified("new")
	verification := strings.TrimPrefix(w.Mail.Take(newcomer.Email, "Verify").Link(), w.URL)
	owner, invitee := signedIn(ada), signedIn(newcomer)
	before := w.Count("SELECT count(*) FROM events")

	pages := owner.crawl("/", "/")
	require.Contains(t, pages, "/projects/"+site.ID+"/roles")
	for _, path := range []string{
		"/sign-out?do=sign-out",
		"/projects/" + site.ID + "/settings?do=delete",
		"/projects/" + site.ID + "/enter?do=enter",
	} {
		pages[path] = owner.get(path)
	}
	for _, link := range []string{invitation, verification} {
		pages[link] = invitee.get(link)
		require.Equal(t, http.StatusOK, pages[link].status)
	}

	require.Equal(t, before, w.Count("SELECT count(*) FROM events"))
	require.Equal(t, http.StatusOK, owner.get("/projects/"+site.ID).status)
	require.False(t, newcomer.Me("emailVerified").Get("emailVerified").Bool())
	for path, page := range pages {
		if strings.HasPrefix(path, "/invoices/") || strings.HasPrefix(path, "/access-reviews/") {
			require.Contains(t, page.header.Get("Cache-Control"), "no-store", path)
			continue // These are files from the API, and not pages.
		}
		require.Contains(t, page.header.Get("Content-Security-Policy"), "default-src 'none'", path)
		require.NotContains(t, page.header.Get("Content-Security-Policy"), "unsafe", path)
		require.Equal(t, "strict-origin", page.header.Get("Referrer-Policy"), path)
		require.Equal(t, "no-store", page.header.Get("Cache-Control"), path)
	}
}

func TestParallelTabsSurviveARefresh(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	b := signedIn(w.SignUp("ada"))
	w.Clock.Advance(20 * time.Minute)

	tabs := apitest.Together(6, func(int) *browser {
		tab := b.tab()
		tab.get("/account/projects")
		return tab
	})

	// A real browser keeps the cookies of whichever response came last, so every tab's must work.
	for _, tab := range tabs {
		require.NotEqual(t, b.cookies["orgdeck_access"].Value, tab.cookies["orgdeck_access"].Value)
		require.Equal(t, http.StatusOK, tab.get("/account/projects").status)
	}
	w.Clock.Advance(20 * time.Minute)
	require.Contains(t, tabs[3].do("/account/projects", "create", "name", "Website"), "The project is ready.")
}

func TestSigningOutEndsTheSessionItself(t *testing.T) {
	w := apitest.New(t)
	b := signedIn(w.SignUp("ada"))
	copied := b.tab()

	b.do("/sign-out", "sign-out")

	require.Empty(t, b.cookies)
	require.Equal(t, "/sign-in", copied.get("/account/projects").location())
	require.Empty(t, copied.cookies)
}

func TestARefusedFormKeepsWhatWasTypedButNoPassword(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")

	page := newBrowser(w).post("/sign-up", "sign-up",
		"name", "<b>Ada</b>", "email", ada.Email, "password", "never sent back")

	require.Equal(t, http.StatusUnprocessableEntity, page.status)
	require.Len(t, page.all(errorPattern), 1)
	require.Contains(t, page.body, `class="error" id="sign-up-email-help"`)
	require.Contains(t, page.body, `value="&lt;b&gt;Ada&lt;/b&gt;"`)
	require.NotContains(t, page.body, "never sent back")
}

func TestTheAPIRefusesWhatThePageDoesNotOffer(t *testing.T) {
	w := apitest.New(t)
	ada, viewer := w.SignUp("ada"), w.SignUp("viewer")
	site := ada.CreateProject(ada.CreateOrganization("Acme").WithViewer(viewer), "Website")
	settings := "/projects/" + site.ID + "/settings"

	refused := signedIn(viewer).post(settings, "delete")
	require.Equal(t, http.StatusForbidden, refused.status)
	require.Len(t, refused.all(errorPattern), 1)

	stranger := signedIn(w.SignUp("stranger"))
	require.Equal(t, http.StatusNotFound, stranger.post(settings, "delete").status)
	missing, hidden := stranger.get("/organizations/nobody/members"), stranger.get("/organizations/acme/members")
	require.Equal(t, missing.body, hidden.body)
	require.Equal(t, http.StatusNotFound, stranger.get("/support").status)
	require.True(t, ada.AccessTo(site).Allowed)
}

func TestTheDashboardCanBeTurnedOff(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.Dashboard, c.AppURL = "off", "https://app.example.com" })

	require.Equal(t, http.StatusNotFound, newBrowser(w).get("/sign-in").status)
	w.SignUp("ada")
}
