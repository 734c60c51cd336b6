package signin_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const day = 24 * time.Hour

func TestAccessTokenLastsFifteenMinutes(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUpUnverified("ada")
	tokens := refresh(ada, ada.RefreshToken()).OK()
	holder, end := ada.WithToken(tokens.Get("accessToken").Text()), tokens.Get("expiresAt").Time()
	require.WithinDuration(t, w.Clock.Now().Add(15*time.Minute), end, time.Second)

	w.Clock.Set(end.Add(-time.Second))
	holder.Me("id")
	w.Clock.Set(end)
	requireSignedOut(t, holder)
}

func TestRefreshTokenLastsThirtyDaysAndEachUseStartsThemAgain(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	for range 2 {
		w.Clock.Advance(30*day - time.Hour)
		old := ada.RefreshToken()
		ada.Hold(refresh(ada, old).OK())
		require.NotEqual(t, old, ada.RefreshToken())
		ada.Me("id")
	}
	w.Clock.Advance(30 * day)
	refresh(ada, ada.RefreshToken()).Fails(fault.InvalidToken, "refreshToken")
	require.Equal(t, 1, ada.NewSession().Me("sessions { totalCount }").Get("sessions.totalCount").Int())
}

func TestTabsThatRefreshTogetherAllStaySignedIn(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUpUnverified("ada")
	tabs := overTwoReplicas(ada, 6, func(p *apitest.Person, _ int) *apitest.Result {
		return refresh(p, ada.RefreshToken())
	})

	w.Clock.Advance(10 * time.Minute)
	for _, tab := range tabs {
		ada.Hold(refresh(ada, tab.OK().Get("refreshToken").Text()).OK())
		require.Equal(t, 1, ada.Me("sessions { totalCount }").Get("sessions.totalCount").Int())
	}
}

func TestLateReplayOfARefreshTokenEndsOnlyItsSession(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUpUnverified("ada")
	phone, copied := ada.NewSession(), ada.RefreshToken()
	ada.Hold(refresh(ada, copied).OK())
	w.Clock.Advance(16 * time.Second)
	refresh(ada, copied).OK()

	w.Clock.Advance(15 * time.Second)
	refresh(ada, copied).Fails(fault.InvalidToken)

	requireSignedOut(t, ada)
	phone.Me("id")
}

func TestSigningOutEndsTheTokensAtOnceOnEveryReplica(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	elsewhere := ada.On(w.Replica())
	elsewhere.Me("id")

	result := ada.Do(`mutation { signOut renameAccount(name: "Eve") { id } }`, nil)

	require.Equal(t, []any{"renameAccount"}, result.Fails(fault.Unauthenticated).Path)
	requireSignedOut(t, elsewhere, ada)
}

func TestSessionsAreListedAndRevokedOnlyByTheirAccount(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUpUnverified("ada"), w.SignUpUnverified("bob")
	phone := w.SignIn(ada.Email, ada.Password)

	newest := ada.Me("sessions { nodes { id current ipAddress userAgent } }").Get("sessions.nodes.0")
	require.False(t, newest.Get("current").Bool())
	require.True(t, phone.Node(newest.ID(), "Session", "current").Get("current").Bool())
	require.Equal(t, phone.IP, newest.Get("ipAddress").Text())
	require.Equal(t, "apitest", newest.Get("userAgent").Text())

	bob.Call("revokeSession", V{"id": newest.ID()}).Fails(fault.NotFound)
	phone.Me("id")
	ada.Call("revokeSession", V{"id": newest.ID()}).OK()
	requireSignedOut(t, phone)
	ada.Me("id")
}

func TestNoKindOfTokenStandsInForAnother(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada").EnableTwoFactor()
	ada.Call("changeEmail", V{"email": "new@example.com", "password": ada.Password, "code": ada.Code()}).OK()
	tokens := map[string]string{
		"access": ada.Token(), "api": script(ada, V{}).Token(),
		"refresh": ada.RefreshToken(), "challenge": ada.Challenge(),
		"reset": resetLink(ada), "verify": w.Mail.Take("new@example.com", "Verify").Token(), "empty": "",
	}
	for kind, token := range tokens {
		if kind != "access" && kind != "api" {
			requireSignedOut(t, ada.WithToken(token))
		}
		if kind != "refresh" {
			refresh(ada, token).Fails(fault.InvalidToken)
		}
		if kind != "challenge" {
			answer(ada, token, ada.BackupCodes[0]).Fails(fault.InvalidToken, "challenge")
			askForReset(ada, token).Fails(fault.InvalidToken, "challenge")
		}
		if kind != "reset" {
			resetPassword(ada, token, "a new password").Fails(fault.InvalidToken)
		}
		if kind != "verify" {
			verify(ada, token).Fails(fault.InvalidToken)
		}
	}
}
