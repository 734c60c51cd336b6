package signin_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func verify(p *apitest.Person, token string) *apitest.Result {
	return p.Call("verifyEmail", V{"token": token})
}

func changeLink(p *apitest.Person, to string) string {
	p.W.T.Helper()
	p.Call("changeEmail", V{"email": to, "password": p.Password}).OK()
	return p.W.Mail.Take(to, "Verify").Token()
}

func TestVerificationTokenWorksOnceAndOnlyForTheAccountThatAsked(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUpUnverified("ada"), w.SignUpUnverified("bob")
	token := w.Mail.Take(ada.Email, "Verify").Token()

	verify(w.Anonymous(), token).Fails(fault.Unauthenticated)
	verify(bob, token).Fails(fault.InvalidToken, "token")
	resetPassword(ada, token, "a new password").Fails(fault.InvalidToken)
	require.False(t, ada.Me("emailVerified").Get("emailVerified").Bool())

	results := apitest.Together(5, func(int) *apitest.Result { return verify(ada, token) })
	require.Equal(t, outcomes{"": 1, fault.InvalidToken: 4}, apitest.Codes(results))
	require.True(t, ada.Me("emailVerified").Get("emailVerified").Bool())
	require.False(t, bob.Me("emailVerified").Get("emailVerified").Bool())
}

func TestVerificationLinkLastsADayAndCanBeSentAgain(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	w.Clock.Advance(24 * time.Hour)
	verify(ada, w.Mail.Take(ada.Email, "Verify").Token()).Fails(fault.InvalidToken)

	ada.Call("resendVerificationEmail", nil).OK()
	w.Clock.Advance(23 * time.Hour)
	verify(ada, w.Mail.Take(ada.Email, "Verify").Token()).OK()

	ada.Call("resendVerificationEmail", nil).OK()
	require.Empty(t, w.Mail.Drain())
}

func TestOpeningAMailedLinkChangesNothing(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	ada.Call("requestPasswordReset", V{"email": ada.Email}).OK()
	verification, reset := w.Mail.Take(ada.Email, "Verify"), w.Mail.Take(ada.Email, "Reset")

	for _, link := range []string{verification.Link(), reset.Link()} {
		for _, method := range []string{http.MethodHead, http.MethodGet} {
			request, err := http.NewRequestWithContext(t.Context(), method, link, nil)
			require.NoError(t, err)
			response, err := http.DefaultClient.Do(request)
			require.NoError(t, err)
			require.NoError(t, response.Body.Close())
			require.Equal(t, http.StatusOK, response.StatusCode, link)
		}
	}
	require.False(t, ada.Me("emailVerified").Get("emailVerified").Bool())
	verify(ada, verification.Token()).OK()
	resetPassword(ada, reset.Token(), "a new password").OK()
}

func TestNewEmailAddressTakesEffectByItsLinkAndIsReportedToTheOld(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	ada.Call("changeEmail", V{"email": "new@example.com", "password": "not the password"}).
		Fails(fault.InvalidCredentials, "password")
	reset, typo, token := resetLink(ada), changeLink(ada, "typo@example.com"), changeLink(ada, "new@example.com")
	signIn(w.Anonymous(), "new@example.com", ada.Password).Fails(fault.InvalidCredentials)

	verify(ada, typo).Fails(fault.InvalidToken)
	verify(ada, token).OK()

	require.Equal(t, ada.ID, w.SignIn("new@example.com", ada.Password).ID)
	signIn(w.Anonymous(), ada.Email, ada.Password).Fails(fault.InvalidCredentials)
	resetPassword(ada, reset, "a new password").Fails(fault.InvalidToken)
	require.Contains(t, w.Mail.Take(ada.Email, "address was changed").Text, "new@example.com")
}

func TestLinkToAFormerEmailAddressDoesNotBringItBack(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	former := w.Mail.Take(ada.Email, "Verify").Token()
	verify(ada, changeLink(ada, "new@example.com")).OK()
	verify(ada, former).Fails(fault.InvalidToken)
}

func TestEmailAddressOfAnotherAccountCannotBeTaken(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	token := changeLink(ada, "bob@example.com")
	bob := w.SignUpUnverified("bob")

	verify(ada, token).Fails(fault.AlreadyExists)
	ada.Call("changeEmail", V{"email": bob.Email, "password": ada.Password}).Fails(fault.AlreadyExists, "email")
	ada.Call("changeEmail", V{"email": ada.Email, "password": ada.Password}).Fails(fault.BadInput, "email")
	require.Equal(t, ada.Email, ada.Me("email").Get("email").Text())
}
