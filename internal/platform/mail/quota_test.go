package mail_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func withRateLimits(c *server.Config) { c.RateLimits = "on" }

func askForResets(w *apitest.World, email string, n int) map[fault.Code]int {
	return apitest.Codes(apitest.Together(n, func(int) *apitest.Result {
		return w.Anonymous().Call("requestPasswordReset", V{"email": email})
	}))
}

// useUp counts mail as sent just now, which is quicker than sending it.
func useUp(w *apitest.World, key string, n int) {
	w.T.Helper()
	_, err := w.DB.ExecContext(w.T.Context(), `
		INSERT INTO throttles VALUES (?0, array_fill(?1::timestamptz, ARRAY[?2]), ?1)
		ON CONFLICT (key) DO UPDATE SET hits = excluded.hits`, key, w.DB.Now(), n)
	require.NoError(w.T, err)
}

func TestAnEmailAddressGetsFiveResetLinksAnHourWithOrWithoutAnAccount(t *testing.T) {
	w := apitest.New(t, withRateLimits)
	ada := w.SignUp("ada")
	for _, email := range []string{ada.Email, "nobody@example.com"} {
		require.Equal(t, map[fault.Code]int{"": 5, fault.RateLimited: 3}, askForResets(w, email, 8))
	}
	require.Len(t, w.Mail.Drain(), 5)

	w.Clock.Advance(time.Hour)
	require.Equal(t, map[fault.Code]int{"": 1}, askForResets(w, ada.Email, 1))
}

func TestRateLimitsOffLiftsTheQuotas(t *testing.T) {
	require.Equal(t, map[fault.Code]int{"": 8}, askForResets(apitest.New(t), "nobody@example.com", 8))
}

func TestOtherMailNeverCrowdsOutAResetLinkOrASecurityReport(t *testing.T) {
	w := apitest.New(t, withRateLimits)
	stranger, ada := w.SignUp("stranger"), w.SignUpUnverified("ada")
	org := stranger.CreateOrganization("Spam")
	for range 50 {
		org.Invite(ada.Email, dbmodels.Viewer)
	}
	refusal := stranger.Call("inviteMember", V{"organizationId": org.ID, "email": ada.Email, "role": "OWNER"}).
		Fails(fault.RateLimited)
	require.Positive(t, refusal.Extensions.RetryAfter)
	for range 9 {
		ada.Call("resendVerificationEmail", nil).OK()
	}
	ada.Call("resendVerificationEmail", nil).Fails(fault.RateLimited)
	useUp(w, "mail notices "+ada.Email, 100)

	ada.Call("requestPasswordReset", V{"email": ada.Email}).OK()
	ada.Call("resetPassword", V{"token": w.Mail.Take(ada.Email, "Reset").Token(), "password": "a new password"}).OK()

	w.Mail.Take(ada.Email, "password was changed")
	require.Len(t, w.Mail.Drain(), 50+10)
}

func TestFullQuotaDropsAReportButNotItsChange(t *testing.T) {
	w := apitest.New(t, withRateLimits)
	ada := w.SignUp("ada")
	useUp(w, "mail reports "+ada.Email, 100)

	ada.Call("changePassword", V{"password": ada.Password, "newPassword": "a new password"}).OK()

	w.SignIn(ada.Email, "a new password")
	require.Empty(t, w.Mail.Drain())
	require.Contains(t, w.Log.String(), "dropped mail")
}

func TestAnAccountSendsTwoThousandEmailsADay(t *testing.T) {
	w := apitest.New(t, withRateLimits)
	founder := w.SignUp("founder")
	org := founder.CreateOrganization("Acme")
	useUp(w, "mail from "+founder.ID, 1999)

	org.Invite("ada@example.com", dbmodels.Viewer)
	founder.Call("inviteMember", V{"organizationId": org.ID, "email": "bob@example.com", "role": "VIEWER"}).
		Fails(fault.RateLimited)

	invited := founder.Node(org.ID, "Organization", "invitations { nodes { email } }").Get("invitations.nodes")
	require.Equal(t, []string{"ada@example.com"}, invited.Texts("email"))
	w.Clock.Advance(24 * time.Hour)
	org.Invite("bob@example.com", dbmodels.Viewer)
}
