package graph_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const eventFields = `action actor { kind name accountId email apiTokenId } subjectId subjectName projectId projectName
	changes { field before after } ipAddress userAgent createdAt`

// logOf returns a scope's events, newest first.
func logOf(reader *apitest.Person, scope apitest.Scope, filter string) apitest.Value {
	reader.W.T.Helper()
	return reader.Node(scope.ScopeID(), "Scope", "auditLog(first: 100 "+filter+") { nodes { "+eventFields+" } }").
		Get("auditLog.nodes")
}

func TestAuditLogTellsWhoDidWhatFromWhereWithBeforeAndAfter(t *testing.T) {
	w := apitest.New(t)
	founder, auditor, colleague := w.SignUp("founder"), w.SignUp("auditor"), w.SignUp("colleague")
	acme := founder.CreateOrganization("Acme").WithViewer(auditor).WithViewer(colleague)
	made := founder.Call("createApiToken", V{"name": "CI"}, "token apiToken { id }").OK()
	membership := acme.MembershipOf(colleague)

	founder.WithToken(made.Get("token").Text()).
		Call("changeMemberRole", V{"membershipId": membership, "role": "OWNER"}).OK()

	latest := logOf(auditor, acme, "").Get("0")
	require.JSONEq(t, fmt.Sprintf(`{
		"action": "member.role_changed",
		"actor": {
			"kind": "ACCOUNT", "name": "founder", "accountId": %q, "email": "founder@example.com", "apiTokenId": %q
		},
		"subjectId": %q, "subjectName": "colleague", "projectId": null, "projectName": null,
		"changes": [{"field": "role", "before": "Viewer", "after": "Owner"}],
		"ipAddress": %q, "userAgent": "apitest", "createdAt": %s
	}`, founder.ID, made.Get("apiToken").ID(), membership, founder.IP, latest.Get("createdAt")), latest.JSON())
	require.WithinDuration(t, w.Clock.Now(), latest.Get("createdAt").Time(), apitest.Patience)
}

func TestAuditLogFiltersByActorActionProjectAndTime(t *testing.T) {
	w := apitest.New(t)
	founder, second := w.SignUp("founder"), w.SignUp("second")
	acme := founder.CreateOrganization("Acme").WithOwner(second)
	site, wiki := founder.CreateProject(acme, "Website"), second.CreateProject(acme, "Wiki")
	second.Enter(site)
	founder.CreateProject(founder, "Diary")
	created := logOf(founder, acme, `action: "project.created"`)
	require.Equal(t, []string{wiki.ID, site.ID}, created.Texts("subjectId"))

	for filter, want := range map[string][]string{
		fmt.Sprintf("actorId: %q", second.ID): {"project.entered", "project.created", "member.joined"},
		fmt.Sprintf("projectId: %q", site.ID): {"project.entered", "project.created"},

		fmt.Sprintf("projectId: %q actorId: %q", site.ID, second.ID): {"project.entered"},

		fmt.Sprintf("since: %s", created.Get("0.createdAt")): {"project.entered", "project.created"},
		fmt.Sprintf("until: %s", created.Get("1.createdAt")): {
			"member.joined", "invitation.sent", "member.joined", "organization.created",
		},
		`actorId: "' OR true --"`: {},
	} {
		assert.Equal(t, want, logOf(founder, acme, filter).Texts("action"), filter)
	}
	founder.Call("me", nil, `auditLog(action: "project.exploded") { totalCount }`).Fails(fault.BadInput, "action")
	founder.Call("me", nil, `auditLog(since: "yesterday") { totalCount }`).Fails(fault.BadInput, "since")
	require.Subset(t, w.Anonymous().Call("auditActions", nil).OK().Texts(), logOf(founder, acme, "").Texts("action"))
}

func TestAuditLogStaysLegibleAfterItsActorAndProjectAreGone(t *testing.T) {
	w := apitest.New(t)
	founder, leaver := w.SignUp("founder"), w.SignUp("leaver")
	acme := founder.CreateOrganization("Acme").WithOwner(leaver)
	site := leaver.CreateProject(acme, "Website")
	before := logOf(founder, acme, `action: "project.created"`)

	founder.Call("deleteProject", V{"id": site.ID}).OK()
	leaver.Call("deleteAccount", V{"password": leaver.Password}).OK()

	require.Equal(t, before, logOf(founder, acme, `action: "project.created"`))
	require.Equal(t, []string{"leaver@example.com"}, before.Texts("actor.email"))
	require.Equal(t, []string{"Website"}, before.Texts("projectName"))
	require.Equal(t, []string{"member.left", "project.deleted"}, logOf(founder, acme, "").Texts("action")[:2])
}

func TestAuditLogIsAppendOnlyAndFreeOfSecrets(t *testing.T) {
	c := newCompany(t)
	for table, set := range map[string]string{
		"events": "actor_name = 'nobody'", "project_entries": "details_id = 0",
		"project_entry_details": "actor_name = 'nobody'", "id_numbers": "id = id || '!'",
	} {
		changes := []string{"UPDATE " + table + " SET " + set, "DELETE FROM " + table, "TRUNCATE " + table}
		for _, change := range changes {
			_, err := c.DB.ExecContext(t.Context(), change)
			require.ErrorContains(t, err, "append-only", change)
		}
	}
	const holding = `SELECT count(*) FROM (
		SELECT events::text FROM events UNION ALL SELECT details::text FROM project_entry_details AS details
	) AS log (row) WHERE strpos(log.row, ?) > 0`
	boss := c.callers[owner]
	require.Positive(t, c.Count(holding, boss.Email))
	for _, secret := range []string{
		boss.Password, boss.Token(), boss.RefreshToken(),
		c.callers[fullToken].Token(), "pm_card_visa", c.lockedOut.TOTPSecret,
		c.lockedOut.BackupCodes[0], c.verification, c.passwordReset, c.invitationToken, c.challenge, c.projectToken,
	} {
		assert.Zero(t, c.Count(holding, secret), secret)
	}
}

func TestSupportsAndPartnersActionsShowToTheCustomer(t *testing.T) {
	w := apitest.New(t)
	founder, agent := w.SignUp("founder"), w.SignUp("agent")
	contractor, support := w.SignUp("contractor"), w.Staff("support")
	acme := founder.CreateOrganization("Acme").Unlimited(support)
	agency := agent.CreateOrganization("Agency").AsPartner(support).WithMember(contractor, dbmodels.Developer)
	agency.MandateFrom(acme)
	contractor.Enter(founder.CreateProject(acme, "Website"))

	granted := logOf(founder, acme, `action: "plan.changed"`)
	require.Equal(t, []string{"SUPPORT"}, granted.Texts("actor.kind"))
	require.Equal(t, []string{agent.Email}, logOf(founder, acme, `action: "mandate.requested"`).Texts("actor.email"))
	entered := logOf(founder, acme, `action: "project.entered"`)
	require.Equal(t, []string{contractor.Email}, entered.Texts("actor.email"))
	require.Contains(t, entered.Get("0.changes").Texts("after"), "MANDATE")

	// The partner learns that its client approved, and not who of its members did.
	approved := logOf(agent, agency, `action: "mandate.approved"`).Get("0")
	require.JSONEq(t, `{"kind": "ACCOUNT", "name": "Acme", "accountId": null, "email": null, "apiTokenId": null}`,
		approved.Get("actor").JSON())
	require.True(t, approved.Get("ipAddress").Null())
	require.Equal(t, []string{founder.Email}, logOf(founder, acme, `action: "mandate.approved"`).Texts("actor.email"))

	founder.EnableTwoFactor()
	support.Call("resetTwoFactor", V{"email": founder.Email, "reason": "Showed a passport."}).OK()
	reset := logOf(w.SignIn(founder.Email, founder.Password), founder, `action: "two_factor.reset"`)
	require.Equal(t, []string{"SUPPORT"}, reset.Texts("actor.kind"))
	require.Equal(t, []string{"Showed a passport."}, reset.Get("0.changes").Texts("after"))
}

func TestAuditLogOrdersRacingChangesAsTheyTookEffect(t *testing.T) {
	w := apitest.New(t)
	founder, replicas := w.SignUp("founder"), []*apitest.World{w, w.Replica()}
	acme := founder.CreateOrganization("Acme")

	require.Equal(t, map[fault.Code]int{"": 30}, apitest.Codes(apitest.Together(30, func(i int) *apitest.Result {
		return founder.On(replicas[i%2]).Call("renameOrganization", V{"id": acme.ID, "name": fmt.Sprint("Acme ", i)})
	})))

	name := "Acme"
	for _, renamed := range slices.Backward(logOf(founder, acme, `action: "organization.renamed"`).List()) {
		require.Equal(t, name, renamed.Get("changes.0.before").Text())
		name = renamed.Get("changes.0.after").Text()
	}
	require.Equal(t, name, founder.Node(acme.ID, "Organization", "name").Get("name").Text())
}

func TestAuditLogDoesNotTellWhereAnOutsiderAnsweredFrom(t *testing.T) {
	w := apitest.New(t)
	ada, guest := w.SignUp("ada"), w.SignUp("guest")
	site := ada.CreateProject(ada, "Website")
	offer := func() string { return ada.Call("offerProject", V{"id": site.ID, "email": guest.Email}).OK().ID() }

	guest.Call("declineInvitation", V{"id": site.Invite(guest.Email, "Editor")}).OK()
	guest.Call("declineProjectOffer", V{"id": offer()}).OK()
	guest.Call("acceptProjectOffer", V{"id": offer(), "scopeId": guest.ID}).OK()

	const log = "auditLog { nodes { action ipAddress actor { name } } }"
	require.Contains(t, ada.Me(log).JSON(),
		`{"action":"project.transferred_away","actor":{"name":"guest@example.com"},"ipAddress":null}`)
	require.NotContains(t, ada.Me(log).JSON(), guest.IP)
	require.Contains(t, guest.Me(log).JSON(),
		`{"action":"project.transferred","actor":{"name":"guest"},"ipAddress":"`+guest.IP+`"}`)
}
