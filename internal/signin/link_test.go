package signin_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func dashboardLink(key, p *apitest.Person) string {
	key.W.T.Helper()
	_, token, _ := strings.Cut(
		key.Call("createDashboardLink", V{"accountId": p.ID}).OK().Text(), "/sign-in-link?token=")
	return token
}

func signInWithLink(w *apitest.World, token string) *apitest.Result {
	return w.Anonymous().Call("signInWithLink", V{"token": token},
		"... on Tokens {", apitest.TokenFields, "} ... on TwoFactorChallenge { challenge canRequestReset }")
}

func TestADashboardLinkSignsInOnceWithinFiveMinutes(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)

	token := dashboardLink(key, ada)
	require.NotContains(t, w.Log.String(), token)
	resetPassword(ada, token, "a new password").Fails(fault.InvalidToken)
	results := apitest.Together(6, func(int) *apitest.Result { return signInWithLink(w, token) })
	require.Equal(t, outcomes{"": 1, fault.InvalidToken: 5}, apitest.Codes(results))

	visitor := w.Anonymous()
	visitor.Hold(signInWithLink(w, dashboardLink(key, ada)).OK())
	require.Equal(t, ada.ID, visitor.Me("id").ID())

	signInWithLink(w, resetLink(ada)).Fails(fault.InvalidToken, "token")
	token = dashboardLink(key, ada)
	w.Clock.Advance(5 * time.Minute)
	signInWithLink(w, token).Fails(fault.InvalidToken, "token")
}

func TestADashboardLinkEndsWithAPasswordResetAndGivesNoSessionOfStaff(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)

	token := dashboardLink(key, ada)
	resetPassword(ada, resetLink(ada), "a new password").OK()
	signInWithLink(w, token).Fails(fault.InvalidToken)

	token = dashboardLink(key, ada)
	w.Command("staff", "add", ada.Email)
	signInWithLink(w, token).Fails(fault.InvalidToken)
}

func TestADashboardLinkOpensOnlyAPageOfTheDashboard(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)
	create := func(path string) *apitest.Result {
		return key.Call("createDashboardLink", V{"accountId": ada.ID, "path": path})
	}

	link, err := url.Parse(create("/billing?scope=a&b=é#c").OK().Text())
	require.NoError(t, err)
	require.Equal(t, "/billing?scope=a&b=é#c", link.Query().Get("next"))
	for _, path := range []string{
		"", "account", "https://example.com", "//example.com", `/\example.com`, "/\t/example.com",
		"/" + strings.Repeat("a", 2000),
	} {
		create(path).Fails(fault.BadInput, "path")
	}
}

func TestNoDashboardLinkIsMadeForStaffOrAnUnverifiedAccount(t *testing.T) {
	w := apitest.New(t)
	key := w.ServiceKey(dbmodels.LevelWrite)
	key.Call("createDashboardLink", V{"accountId": w.Staff("sam").ID}).Fails(fault.Forbidden, "accountId")
	key.Call("createDashboardLink", V{"accountId": w.SignUpUnverified("eve").ID}).
		Fails(fault.EmailNotVerified, "accountId")
}

func TestADashboardLinkAsksForTheSecondFactorAndCannotRequestItsReset(t *testing.T) {
	l := newLockedOut(t)
	challenged := signInWithLink(l.w, dashboardLink(l.w.ServiceKey(dbmodels.LevelWrite), l.ada)).OK()
	challenge := challenged.Get("challenge").Text()

	require.False(t, challenged.Get("canRequestReset").Bool())
	l.w.Anonymous().Call("requestTwoFactorReset", V{"challenge": challenge}).Fails(fault.NotEligible)
	l.w.Anonymous().Call("requestTwoFactorReset", V{"challenge": l.ada.Challenge()}).OK()
	answer(l.w.Anonymous(), challenge, l.ada.Code()).OK()
}
