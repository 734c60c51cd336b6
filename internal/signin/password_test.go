package signin_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestResetLinkLastsAnHourAndAskingAgainLeavesItValid(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	expired := resetLink(ada)
	w.Clock.Advance(5 * time.Minute)
	earlier, later := resetLink(ada), resetLink(ada)
	w.Clock.Advance(55 * time.Minute)

	resetPassword(ada, expired, "a new password").Fails(fault.InvalidToken, "token")
	resetPassword(ada, earlier, "short").Fails(fault.BadInput, "password")
	resetPassword(ada, earlier, "a new password").OK()
	resetPassword(ada, later, "another password").Fails(fault.InvalidToken)
}

func TestResetLinkWorksOnceHoweverRequestsRace(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	token := resetLink(ada)

	results := overTwoReplicas(ada, 8, func(p *apitest.Person, i int) *apitest.Result {
		return resetPassword(p, token, fmt.Sprint("password ", i))
	})

	require.Equal(t, outcomes{"": 1, fault.InvalidToken: 7}, apitest.Codes(results))
	for i, result := range results {
		require.Equal(t, result.Code() == "", signIn(w.Anonymous(), ada.Email, fmt.Sprint("password ", i)).Code() == "")
	}
}

func TestAskingForAResetAnswersAlikeForAnUnknownEmailAddress(t *testing.T) {
	w := apitest.New(t)
	require.True(t, w.Anonymous().Call("requestPasswordReset", V{"email": "nobody@example.com"}).OK().Bool())
	require.Empty(t, w.Mail.Drain())
}

func TestPasswordResetTakesAnEmailAddressBackFromItsSquatter(t *testing.T) {
	w := apitest.New(t)
	squatter := w.SignUpUnverified("ada")
	escape := changeLink(squatter, "squatter@example.com")

	resetPassword(squatter, resetLink(squatter), "the holder's password").OK()

	requireSignedOut(t, squatter)
	require.Zero(t, w.Count("SELECT count(*) FROM sessions"), "a reset gives no session")
	signIn(w.Anonymous(), squatter.Email, squatter.Password).Fails(fault.InvalidCredentials)
	ada := w.SignIn(squatter.Email, "the holder's password")
	require.True(t, ada.Me("emailVerified").Get("emailVerified").Bool())
	verify(ada, escape).Fails(fault.InvalidToken)
}

func TestPasswordResetEndsSessionsTokensAndChallengesButNotTwoFactor(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada").EnableTwoFactor()
	phone, ci, challenge := ada.NewSession(), script(ada, V{}), ada.Challenge()

	ada.Password = "a new password"
	resetPassword(ada, resetLink(ada), ada.Password).OK()

	requireSignedOut(t, ada, phone, ci)
	answer(ada, challenge, ada.Code()).Fails(fault.InvalidToken)
	requireTwoFactor(t, ada.NewSession(), true, 10)
	require.Contains(t, w.Mail.Take(ada.Email, "password was changed").Text, "help@example.com")
}

func TestChangingThePasswordEndsOtherSessionsAndEarlierLinks(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	phone, ci, reset, change := ada.NewSession(), script(ada, V{}), resetLink(ada), changeLink(ada, "new@example.com")

	ada.Call("changePassword", V{"password": "not the password", "newPassword": "a new password"}).
		Fails(fault.InvalidCredentials, "password")
	ada.Call("changePassword", V{"password": ada.Password, "newPassword": "short"}).Fails(fault.BadInput, "newPassword")
	ada.Call("changePassword", V{"password": ada.Password, "newPassword": "a new password"}).OK()

	requireSignedOut(t, phone)
	ada.Me("id")
	ci.Me("id")
	resetPassword(ada, reset, "another password").Fails(fault.InvalidToken)
	verify(ada, change).Fails(fault.InvalidToken)
	signIn(w.Anonymous(), ada.Email, ada.Password).Fails(fault.InvalidCredentials)
	signIn(w.Anonymous(), ada.Email, "a new password").OK()
	w.Mail.Take(ada.Email, "password was changed")
}

func TestSignInThatRacesAResetKeepsNoSession(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	token := resetLink(ada)

	results := apitest.Together(9, func(i int) *apitest.Result {
		if i == 4 {
			return resetPassword(ada, token, "a new password")
		}
		return signIn(w.Anonymous(), ada.Email, ada.Password)
	})

	results[4].OK()
	require.Zero(t, w.Count("SELECT count(*) FROM sessions"))
}
