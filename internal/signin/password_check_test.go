package signin_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/bcrypt"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func guessPassword(from *apitest.Person, email string, times int) {
	from.W.T.Helper()
	for range times {
		signIn(from, email, "a wrong guess").Fails(fault.InvalidCredentials)
	}
}

func TestWrongPasswordAndUnknownEmailAddressAnswerAlike(t *testing.T) {
	w := apitest.New(t)
	ada, stranger := w.SignUpUnverified("ada"), w.Anonymous()
	for i := range 11 {
		want := fault.InvalidCredentials
		if i == 10 {
			want = fault.RateLimited
		}
		known := signIn(stranger, ada.Email, "a wrong guess").Fails(want)
		unknown := signIn(stranger, "nobody@example.com", "a wrong guess").Fails(want)
		require.Equal(t, known.Message, unknown.Message)
		require.Equal(t, known.Extensions.Field, unknown.Extensions.Field)
	}
}

func TestOneClientGetsTenWrongPasswordsInFifteenMinutes(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada, stranger := w.SignUpUnverified("ada"), w.Anonymous()
	guessPassword(stranger, ada.Email, 9)
	signIn(stranger, ada.Email, ada.Password).OK()
	guessPassword(stranger, "ADA <Ada@example.com>", 1)

	wait := signIn(stranger, ada.Email, ada.Password).Fails(fault.RateLimited).Extensions.RetryAfter
	require.Equal(t, 15*60, wait)
	signIn(ada, ada.Email, ada.Password).OK()

	w.Clock.Advance(time.Duration(wait) * time.Second)
	signIn(stranger, ada.Email, ada.Password).OK()
}

func TestPasswordsGuessedTogetherGetNoExtraTries(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	results := overTwoReplicas(w.Anonymous(), 40, func(p *apitest.Person, _ int) *apitest.Result {
		return signIn(p, ada.Email, "a wrong guess")
	})
	require.Equal(t, outcomes{fault.InvalidCredentials: 10, fault.RateLimited: 30}, apitest.Codes(results))
}

func TestRightPasswordsSentTogetherAreNotGuesses(t *testing.T) {
	ada := apitest.New(t).SignUpUnverified("ada")
	results := apitest.Together(20, func(int) *apitest.Result { return signIn(ada, ada.Email, ada.Password) })
	require.Equal(t, outcomes{"": 20}, apitest.Codes(results))
}

func TestEveryFieldThatTakesThePasswordSharesTheCount(t *testing.T) {
	ada := apitest.New(t).SignUp("ada")
	fields := map[string]V{
		"changePassword":        {"newPassword": "a new password"},
		"changeEmail":           {"email": "new@example.com"},
		"deleteAccount":         {},
		"startTwoFactorSetup":   {},
		"disableTwoFactor":      {"code": "1"},
		"regenerateBackupCodes": {"code": "1"},
	}
	for field, args := range fields {
		args["password"] = "a wrong guess"
		ada.Call(field, args).Fails(fault.InvalidCredentials, "password")
	}
	aliased := ada.Do(`mutation {
		a: signIn(email: "ada@example.com", password: "a") { __typename } b: deleteAccount(password: "b")
		c: deleteAccount(password: "c") d: deleteAccount(password: "d") e: deleteAccount(password: "e") }`, nil)
	require.Len(t, aliased.Errors, 5)
	require.Equal(t, fault.InvalidCredentials, aliased.Errors[3].Extensions.Code)
	require.Equal(t, fault.RateLimited, aliased.Errors[4].Extensions.Code)

	for field, args := range fields {
		args["password"] = ada.Password
		ada.Call(field, args).Fails(fault.RateLimited)
	}
}

func TestStrangersCannotKeepTheOwnerOut(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	guessPassword(ada, ada.Email, 10)
	for range 9 {
		guessPassword(w.Anonymous(), ada.Email, 10)
	}
	signIn(w.Anonymous(), ada.Email, ada.Password).Fails(fault.RateLimited)

	resetPassword(ada, resetLink(ada), "a new password").OK()

	signIn(ada, ada.Email, "a new password").OK()
	signIn(w.Anonymous(), ada.Email, "a new password").Fails(fault.RateLimited)
	guessPassword(ada, ada.Email, 10)
	signIn(ada, ada.Email, "a new password").Fails(fault.RateLimited)
}

func TestImportedHashIsUpgradedAtTheFirstSignIn(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	imported, err := bcrypt.GenerateFromPassword([]byte("old"), bcrypt.MinCost)
	require.NoError(t, err)
	_, err = w.DB.ExecContext(t.Context(), "UPDATE credentials SET password_hash = ?", string(imported))
	require.NoError(t, err)

	guessPassword(ada, ada.Email, 1)
	results := apitest.Together(4, func(int) *apitest.Result { return signIn(ada, ada.Email, "old") })

	require.Equal(t, outcomes{"": 4}, apitest.Codes(results))
	require.Equal(t, 1, w.Count("SELECT count(*) FROM credentials WHERE password_hash LIKE '$argon2id$%'"))
}
