package erasure_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// What identifies Kim. No other text in the test contains any of these.
const (
	firstName, secondName     = "Kimberly Quuxley", "Kim Zorbel"
	firstEmail, secondEmail   = "kq-first@example.org", "kq-second@example.org"
	askedEmail, billingEmail  = "kq-asked@example.org", "kq-books@example.org"
	street, taxID             = "7 Wobbly Lane", "IT99887766554"
	ipAddress, browser, ourID = "203.0.113.77", "KimsBrowser/1.0", "customer-4711"
)

var personal = []string{
	firstName, secondName, firstEmail, secondEmail, askedEmail, billingEmail, street, taxID, ipAddress, browser, ourID,
}

// history is a world in which Kim has left a trace wherever the API can leave one.
type history struct {
	*apitest.World
	kim, ada, bob, key *apitest.Person
	acme               *apitest.Organization
}

func newHistory(t *testing.T, options ...apitest.Option) history {
	w := apitest.New(t, append(options, func(c *server.Config) { c.RateLimits = "on" })...)
	h := history{World: w, ada: w.SignUp("ada"), bob: w.SignUp("bob"), key: w.ServiceKey(dbmodels.LevelWrite)}
	h.acme = h.ada.CreateOrganization("Acme")
	h.acme.Invite(firstEmail, dbmodels.Owner) // She has no account yet.

	kim := w.Anonymous()
	kim.Email, kim.Password, kim.IP, kim.Browser = firstEmail, "a password of hers", ipAddress, browser
	kim.Hold(kim.Call("signUp", V{"email": kim.Email, "password": kim.Password, "name": firstName},
		apitest.TokenFields).OK())
	kim.Call("verifyEmail", V{"token": w.Mail.Take(kim.Email, "Verify").Token()}).OK()
	kim.ID, h.kim = kim.Me("id").ID(), kim

	h.joinAndInvite()
	h.loseSecondFactor()
	importFile(w, "Imported,,"+firstEmail+",,Viewer\nImported,,ada@example.com,,Owner\n"+firstEmail+",Notebook,,,\n")
	changeEmail(rename(kim, secondName), secondEmail)
	h.offerAndTransfer()
	h.pay()

	kim.Call("changeEmail", V{"email": askedEmail, "password": kim.Password}).OK()
	kim.Call("createApiToken", V{"name": secondName + "'s laptop"}, "token").OK()
	signedOut := kim.WithToken("")
	signedOut.Call("requestPasswordReset", V{"email": kim.Email}).OK()
	signedOut.Call("signIn", V{"email": kim.Email, "password": "not her password"}).Fails(fault.InvalidCredentials)
	h.key.Call("setExternalId", V{"id": kim.ID, "externalId": ourID}).OK()
	h.key.Call("updateMetadata", V{"id": kim.ID, "patch": V{"nickname": firstName}}).OK()

	later := h.bob.CreateOrganization("Later")
	for _, email := range []string{firstEmail, secondEmail, askedEmail} {
		later.Invite(email, dbmodels.Viewer)
	}
	h.bob.Call("offerProject", V{"id": h.bob.CreateProject(later, "Gift").ID, "email": secondEmail}).OK()
	for _, id := range kim.Me("projects { nodes { id } }").Get("projects.nodes").Texts("id") {
		kim.Call("deleteProject", V{"id": id}).OK()
	}
	h.settle()
	return h
}

// settle waits for the job queue, so that no job adds a row while the tables are searched.
func (h history) settle() {
	apitest.Eventually(h.T, "every job has run", func() bool {
		return h.Count("SELECT count(*) FROM river_job WHERE finalized_at IS NULL") == 0
	})
}

func (h history) joinAndInvite() {
	kim := h.kim
	invitation := kim.Me("invitations { nodes { id } }").Get("invitations.nodes.0")
	kim.Call("acceptInvitation", V{"id": invitation.ID()}).OK()
	site := h.ada.CreateProject(h.acme, "Site")
	kim.Call("declineInvitation", V{"id": site.Invite(kim.Email, "Editor")}).OK()
	h.ada.Call("revokeCollaboratorInvitation", V{"id": site.Invite(kim.Email, "Editor")}).OK()
	site.WithCollaborator(kim, "Editor")
	h.ada.Call("changeCollaboratorRole",
		V{"collaboratorId": site.CollaboratorOf(kim), "roleId": site.Role("Admin")}).OK()
	kim.Enter(site)
	kim.Call("inviteMember", V{"organizationId": h.acme.ID, "email": h.bob.Email, "role": dbmodels.Viewer}).OK()
	h.bob.CreateProject(h.bob, "Diary").WithCollaborator(kim, "Editor")
}

func (h history) loseSecondFactor() {
	kim := h.kim.EnableTwoFactor()
	ask := func() { kim.WithToken("").Call("requestTwoFactorReset", V{"challenge": kim.Challenge()}).OK() }
	ask()
	kim.NewSession() // Signing in with a code makes the request lapse.
	h.Mail.Take(h.ada.Email, "asks for a two-factor reset")
	ask()
	h.ada.Call("approveTwoFactorReset", V{"id": h.Mail.Take(h.ada.Email, "asks for a two-factor reset").Token()}).OK()
	kim.TOTPSecret = ""
	*kim = *kim.NewSession()

	kim.EnableTwoFactor()
	h.Staff("sam").Call("resetTwoFactor", V{"email": kim.Email, "reason": firstName + " rang us"}).OK()
	kim.TOTPSecret = ""
	*kim = *kim.NewSession()
}

func (h history) offerAndTransfer() {
	kim, bob := h.kim, h.bob
	offer := func(from *apitest.Person, project *apitest.Project, to *apitest.Person) string {
		return from.Call("offerProject", V{"id": project.ID, "email": to.Email}).OK().ID()
	}
	blog := kim.CreateProject(kim, "Blog")
	kim.Enter(blog)
	bob.Call("acceptProjectOffer", V{"id": offer(kim, blog, bob), "scopeId": bob.ID}).OK()
	kim.Call("declineProjectOffer", V{"id": offer(bob, blog, kim)}).OK()
	kim.Call("acceptProjectOffer", V{"id": offer(bob, blog, kim), "scopeId": kim.ID}).OK()
	kim.Call("transferProject", V{"id": blog.ID, "toScopeId": h.acme.ID}).OK()
	kim.Call("acceptProjectOffer", V{"id": offer(bob, bob.CreateProject(bob, "Shop"), kim), "scopeId": h.acme.ID}).OK()
}

func (h history) pay() {
	kim := h.kim
	details := V{"name": secondName, "email": billingEmail, "address": street, "country": "IT", "taxId": taxID}
	kim.Call("updateBillingDetails", V{"scopeId": kim.ID, "details": details}).OK()
	buyWith := func(card string) *apitest.Result {
		kim.Call("setPaymentMethod", V{"scopeId": kim.ID, "token": card}).OK()
		return kim.Call("changePlan", V{"scopeId": kim.ID, "plan": "professional"})
	}
	buyWith(payment.TokenFailsEachCharge).Fails(fault.PaymentRequired)
	buyWith(payment.TokenPays).OK()

	// She was also Acme's billing contact for a while.
	details["email"] = kim.Email
	kim.Call("updateBillingDetails", V{"scopeId": h.acme.ID, "details": details}).OK()
	h.ada.Call("updateBillingDetails", V{"scopeId": h.acme.ID, "details": apitest.BillingDetails()}).OK()
}

// requireErased requires that nothing of Kim is left, apart from her invoice.
func (h history) requireErased() {
	h.T.Helper()
	for _, text := range personal {
		require.Subset(h.T, []string{"invoices"}, placesOf(h.World, text), text)
	}
	const fingerprints = `SELECT count(*) FROM imported WHERE fingerprint IN (
		SELECT import_fingerprint('role', id, ?0) FROM imported
		UNION SELECT import_fingerprint('account', '', ?0)
		UNION SELECT import_fingerprint('project', ?0, E'notebook\n'))`
	require.Zero(h.T, h.Count(fingerprints, firstEmail))
	require.Zero(h.T, h.Count("SELECT count(fingerprint) FROM project_entry_details WHERE actor_id = ?", h.kim.ID))
}

func TestErasureLeavesNothingOfAPersonInAnyTableButTheInvoices(t *testing.T) {
	h := newHistory(t)
	for _, text := range personal {
		require.NotEmpty(t, placesOf(h.World, text), text)
	}
	require.ElementsMatch(t, []string{
		"accounts", "api_tokens", "billings", "charges", "events", "former_emails", "invitations", "invoices",
		"memberships", "notifications", "one_time_tokens", "project_entry_details", "project_offers", "river_job",
		"sessions", "throttles", "two_factor_reset_requests", sealedMail,
	}, placesOf(h.World, personal...))
	require.Equal(t, 3, h.Count("SELECT count(*) FROM imported WHERE account_id = ?", h.kim.ID))
	const (
		kept = `SELECT (SELECT count(*) FROM events WHERE ?0 IN (actor_id, account_id) AND created_at <= ?1)
			+ (SELECT count(*) FROM project_entry_events WHERE actor_id = ?0)
			+ (SELECT count(*) FROM notifications WHERE account_id <> ?0)`
		invoices = "SELECT hashtext(string_agg(invoices::text, '')) FROM invoices"
	)
	until := h.Clock.Now()
	rows, invoiced := h.Count(kept, h.kim.ID, until), h.Count(invoices)
	h.Mail.Drain()

	require.Equal(t, h.kim.ID, h.key.Call("eraseAccount", V{"id": h.kim.ID}).OK().Text())

	h.requireErased()
	require.Equal(t, rows, h.Count(kept, h.kim.ID, until), "events and other people's notifications stay")
	require.Equal(t, invoiced, h.Count(invoices))
	require.Empty(t, h.Mail.Drain())
	require.Subset(t, notificationsOf(h.ada), []string{
		"[erased] joined Acme as Owner.", "[erased] joined Site as Editor.",
		"[erased] declined the invitation to Site.",
		"[erased] has lost their second factor, and asks the owners of Acme to turn it off.",
	})
	require.Subset(t, notificationsOf(h.bob), []string{
		"[erased] invited you to Acme as Viewer.", "[erased] offers you the project Blog.",
		"[erased] declined your offer of Blog.", "[erased] accepted your offer of Blog.",
		"An owner of Acme turned off two-factor authentication for [erased], who has access to your personal projects.",
	})
}

func TestErasureIsWholeAfterRetentionHasDeletedTheAccountsEvents(t *testing.T) {
	h := newHistory(t)
	deleteAccount(h.kim)
	h.settle()
	h.Clock.Advance(2 * day)
	retention := h.Replica(func(c *server.Config) { c.AuditRetentionDays = "1" })
	require.NoError(t, retention.Server.Cleanup().Run(t.Context()))
	require.Zero(t, h.Count("SELECT count(*) FROM events"))
	require.Subset(t, placesOf(h.World, personal...), []string{"notifications", "invitations", sealedMail})

	h.key.Call("eraseAccount", V{"id": h.kim.ID}).OK()

	h.requireErased()
}

func TestAWebhookThatIsSentAfterErasureHoldsNothingPersonal(t *testing.T) {
	w := apitest.New(t)
	var (
		up     atomic.Bool
		bodies = make(chan string, 10)
	)
	backend := httptest.NewServer(http.HandlerFunc(func(answer http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); up.Load() {
			bodies <- string(body)
		} else {
			answer.WriteHeader(http.StatusBadGateway)
		}
	}))
	t.Cleanup(backend.Close)
	w.Command("webhook", "add", backend.URL, "--type", "account.created", "--type", "account.erased")
	kim := w.SignUp("Zorbel")
	erase(w, kim.ID).OK()
	apitest.Eventually(t, "both have failed", func() bool {
		return w.Count("SELECT count(*) FROM webhook_deliveries WHERE failures > 0") == 2
	})

	up.Store(true)
	w.Clock.Advance(time.Hour)

	apitest.Eventually(t, "both arrive", func() bool { return len(bodies) == 2 })
	both := <-bodies + <-bodies
	require.NotContains(t, strings.ToLower(both), "zorbel")
	require.Contains(t, both, `"type":"account.erased"`)
	require.Contains(t, both, `"after":{"email":"[erased]","name":"[erased]"}`)
	require.Equal(t, 2, strings.Count(both, `"accountId":"`+kim.ID))
}
