package webhook_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// holder is an account with a project token from a second session, and one from an API token.
type holder struct {
	*apitest.Person
	phone, script *apitest.Person
	apiTokenID    string
}

func TestEveryEndOfACredentialSendsAccessChanged(t *testing.T) {
	for name, c := range map[string]struct {
		cause      string
		ofAPIToken bool
		end        func(h holder)
	}{
		"signing out": {cause: "session.ended", end: func(h holder) { h.phone.Call("signOut", nil).OK() }},
		"revoking a session": {cause: "session.ended", end: func(h holder) {
			h.Call("revokeSession", V{"id": h.Me("sessions { nodes { id } }").Get("sessions.nodes.0").ID()}).OK()
		}},
		"replaying a refresh token": {cause: "session.ended", end: func(h holder) {
			replay := V{"refreshToken": h.phone.RefreshToken()}
			h.W.Anonymous().Call("refreshTokens", replay).OK()
			h.W.Clock.Advance(time.Minute)
			h.W.Anonymous().Call("refreshTokens", replay).Fails(fault.InvalidToken)
		}},
		"changing the password": {cause: "password.changed", end: func(h holder) {
			h.Call("changePassword", V{"password": h.Password, "newPassword": "a new password"}).OK()
		}},
		"resetting the password": {cause: "password.reset", ofAPIToken: true, end: func(h holder) {
			h.W.Anonymous().Call("requestPasswordReset", V{"email": h.Email}).OK()
			token := h.W.Mail.Take(h.Email, "Reset your password").Token()
			h.W.Anonymous().Call("resetPassword", V{"token": token, "password": "a new password"}).OK()
		}},
		"turning on two-factor": {cause: "two_factor.enabled", ofAPIToken: true, end: func(h holder) {
			h.EnableTwoFactor()
		}},
		"revoking an API token": {cause: "api_token.revoked", ofAPIToken: true, end: func(h holder) {
			h.Call("revokeApiToken", V{"id": h.apiTokenID}).OK()
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := apitest.New(t)
			h := holder{Person: w.SignUp("ada")}
			site := h.CreateProject(h, "Website")
			made := h.Call("createApiToken", V{"name": "CI"}, "token apiToken { id }").OK()
			h.phone = h.NewSession()
			h.script, h.apiTokenID = h.WithToken(made.Get("token").Text()), made.Get("apiToken").ID()
			token := h.phone.ProjectToken(site)
			if c.ofAPIToken {
				token = h.script.ProjectToken(site)
			}
			b := newBackend(w, "access.changed")

			c.end(h)

			require.True(t, w.Anonymous().Call("verifyProjectToken", V{"token": token}).OK().Null())
			require.Equal(t, []string{c.cause + " " + h.ID}, accountsNamed(b))
		})
	}
}

func TestDeletingAnOrganizationReportsTheAPITokensBoundToIt(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme").WithViewer(bob)
	bob.Call("createApiToken", V{"name": "CI", "scopeId": acme.ID}).OK()
	b := newBackend(w, "access.changed")

	ada.Call("deleteOrganization", V{"id": acme.ID}).OK()

	require.Equal(t, []string{"api_token.revoked " + bob.ID}, accountsNamed(b))
	require.JSONEq(t, `[{"action": "api_token.revoked", "actor": {"name": "Acme", "email": null}, "ipAddress": null}]`,
		bob.Me("auditLog(first: 1) { nodes { action actor { name email } ipAddress } }").Get("auditLog.nodes").JSON())
}

func TestExpiredCredentialsAreReportedOnceAndLiveOnesAreKept(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	bob.Call("createApiToken", V{"name": "CI", "expiresInDays": 20}).OK()
	bob.Call("createApiToken", V{"name": "Backup", "expiresInDays": 90}).OK()
	w.Clock.Advance(15 * 24 * time.Hour)
	bob.Me("id") // which renews his session
	w.Clock.Advance(16 * 24 * time.Hour)
	b := newBackend(w, "access.changed")

	w.Stop() // so that the replica becomes the leader, and runs the job
	w = w.Replica(func(c *server.Config) { c.ManualExpiry = false })
	b.w = w
	apitest.Eventually(t, "the job has run", func() bool { return w.Count("SELECT count(*) FROM sessions") == 1 })
	require.NoError(t, w.Server.Services.SignIn.EndExpired(t.Context()))

	require.ElementsMatch(t, []string{"session.ended " + ada.ID, "api_token.expired " + bob.ID}, accountsNamed(b))
	require.Equal(t, []string{"Backup"},
		bob.On(w).Me("apiTokens { nodes { name } }").Get("apiTokens.nodes").Texts("name"))
}

// accountsNamed returns the cause and the account of each webhook, and requires that it is about all projects.
func accountsNamed(b *backend) (named []string) {
	for _, h := range b.all() {
		require.True(b.w.T, h.body.Get("data.projectId").Null() && h.body.Get("data.scopeId").Null())
		named = append(named, h.body.Get("data.cause").Text()+" "+h.body.Get("data.accountId").Text())
	}
	return named
}

func TestEveryWayOfProvingAMailboxSendsEmailVerifiedOnce(t *testing.T) {
	resetPassword := func(p *apitest.Person) {
		p.W.Anonymous().Call("requestPasswordReset", V{"email": p.Email}).OK()
		token := p.W.Mail.Take(p.Email, "Reset your password").Token()
		p.W.Anonymous().Call("resetPassword", V{"token": token, "password": p.Password}).OK()
	}
	for name, prove := range map[string]func(p *apitest.Person, link string){
		"its link": func(p *apitest.Person, link string) { p.Call("verifyEmail", V{"token": link}).OK() },
		"a password reset, and then its link": func(p *apitest.Person, link string) {
			resetPassword(p)
			p.NewSession().Call("verifyEmail", V{"token": link}).OK()
		},
		"an invitation": func(p *apitest.Person, _ string) {
			id := p.W.SignUp("host").CreateOrganization("Acme").Invite(p.Email, "VIEWER")
			p.Call("acceptInvitation", V{"id": id, "token": p.W.Mail.Take(p.Email, "invited you").Token()}).OK()
		},
		"another email address": func(p *apitest.Person, _ string) {
			p.Call("changeEmail", V{"email": "next@example.com", "password": p.Password}).OK()
			p.Email = "next@example.com"
			p.Call("verifyEmail", V{"token": p.W.Mail.Take(p.Email, "Verify").Token()}).OK()
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := apitest.New(t)
			ada := w.SignUpUnverified("ada")
			b := newBackend(w, "email.verified")

			prove(ada, w.Mail.Take(ada.Email, "Verify").Token())
			resetPassword(ada)

			var verified []string
			for _, h := range b.all() {
				if h.body.Get("data.accountId").Text() == ada.ID {
					verified = append(verified, h.body.Get("data.after.email").Text())
					require.Equal(t, ada.ID, h.body.Get("data.actor.id").Text())
				}
			}
			require.Equal(t, []string{ada.Email}, verified)
			log := ada.NewSession().Me(`auditLog(action: "email.verified") { totalCount }`)
			require.Equal(t, 1, log.Get("auditLog.totalCount").Int())
		})
	}
}

func TestRemovingAServiceKeyMayChangeAnyonesAccess(t *testing.T) {
	w := apitest.New(t)
	key, b := w.ServiceKey(dbmodels.LevelWrite), newBackend(w, "access.changed")

	w.Command("service-key", "remove", key.Name)

	data := b.next().body.Get("data")
	require.Equal(t, "service_key.removed", data.Get("cause").Text())
	for _, id := range []string{"accountId", "projectId", "scopeId"} {
		require.True(t, data.Get(id).Null(), id)
	}
}
