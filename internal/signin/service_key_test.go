package signin_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/limits"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const actorFields = "actor { kind name accountId apiTokenId serviceKeyName }"

func TestAServiceKeyIsShownOnceListedAndRemoved(t *testing.T) {
	w := apitest.New(t)
	token := strings.TrimSpace(w.Command("service-key", "add", "billing script", "--level", "read").Out)
	require.Regexp(t, `^ods_[a-z0-9]{52}$`, token)
	require.Regexp(t, `billing script +read .* never`, w.Command("service-key", "list").Out)

	key := w.Anonymous().WithToken(token)
	key.On(w.Replica()).Call("accounts", nil).OK()
	listed := w.Command("service-key", "list").Out
	require.NotContains(t, listed, "never")
	require.NotContains(t, listed+w.Log.String(), token[4:])
	require.Zero(t, w.Count("SELECT count(*) FROM service_keys AS k WHERE strpos(k::text, ?) > 0", token[4:20]))

	require.Contains(t, w.TryCommand("service-key", "add", "billing script", "--level", "write").Err, "already named")
	require.Contains(t, w.TryCommand("service-key", "add", "other").Err, "--level")
	mistake := w.TryCommand("service-key", "remove", token)
	require.Equal(t, 1, mistake.Code)
	require.NotContains(t, mistake.Err, token)

	w.Command("service-key", "remove", "billing script")
	key.Call("accounts", nil).Fails(fault.Unauthenticated)
	require.NotContains(t, w.Command("service-key", "list").Out, "billing script")
	w.Command("service-key", "add", "billing script", "--level", "check") // The name is free again.
}

func TestWhatTheAuditLogShowsOfAKeyIsNoKey(t *testing.T) {
	w := apitest.New(t)
	key := w.ServiceKey(dbmodels.LevelRead)
	for _, token := range []string{key.ID, "ods_" + key.ID[4:], "ods_", key.Token() + "a"} {
		key.WithToken(token).Call("accounts", nil).Fails(fault.Unauthenticated)
	}
}

func TestAKeyIsNobodyAndIsToldOfTheHeader(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)
	acme := ada.CreateOrganization("Acme")
	site := ada.CreateProject(acme, "Website")

	for _, refused := range []*apitest.Result{
		key.Call("me", nil),
		key.Call("project", V{"id": site.ID}, "myAccess { allowed }"),
		key.Call("enterProject", V{"id": site.ID}),
		key.Call("createOrganization", V{"name": "Mine"}),
		key.Call("inviteMember", V{"organizationId": acme.ID, "email": "bob@example.com", "role": "OWNER"}),
		key.Call("offerProject", V{"id": site.ID, "email": "bob@example.com"}),
	} {
		require.Contains(t, refused.Fails(fault.Forbidden).Message, "Orgdeck-Account")
	}
	require.False(t, key.Call("project", V{"id": site.ID}, "canLeave").OK().Get("canLeave").Bool())
	require.NotContains(t, key.Node(acme.ID, "Scope", "myPermissions").JSON(), "ENTER_ALL_PROJECTS")
}

func TestTheRulesOfTheDataBindAKeyButNotThoseOfTwoFactor(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)
	acme := ada.CreateOrganization("Acme")
	site := key.CreateProject(acme, "Website")

	refusal := key.Call("removeMember", V{"membershipId": acme.MembershipOf(ada)}).Fails(fault.LastOwner)
	require.Contains(t, refusal.Message, "ada is the only member of Acme")
	key.Call("deleteOrganization", V{"id": acme.ID}).Fails(fault.InUse)
	key.CreateProject(acme, "Second")
	key.CreateProject(acme, "Third")
	key.Call("createProject", V{"scopeId": acme.ID, "name": "Fourth"}).Fails(fault.PlanLimit)

	key.Call("updateProject", V{"id": site.ID, "requiresTwoFactor": true}).OK()
	key.ActingFor(ada.ID).Call("enterProject", V{"id": site.ID}).Fails(fault.TwoFactorRequired)
}

func TestTheAuditLogNamesTheKeyAndWhomItActedFor(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)
	site := key.CreateProject(ada, "Website")
	key.ActingFor(ada.ID).Call("renameAccount", V{"name": "Ada"}).OK()
	key.ActingFor(ada.ID).Enter(site)
	key.Call("grantPlan", V{"scope": ada.Email, "plan": "enterprise"}).OK()
	w.Command("service-key", "remove", key.ID)

	own := fmt.Sprintf(
		`{"kind": "SERVICE", "name": %[1]q, "accountId": null, "apiTokenId": %q, "serviceKeyName": %[1]q}`,
		key.Name, key.ID)
	for _, action := range []string{"project.created", "plan.changed"} {
		require.JSONEq(t, own, ada.LastEvent(ada.ID, action, actorFields).Get("actor").JSON())
	}
	for action, name := range map[string]string{"account.renamed": "ada", "project.entered": "Ada"} {
		acting := fmt.Sprintf(
			`{"kind": "ACCOUNT", "name": %q, "accountId": %q, "apiTokenId": %q, "serviceKeyName": %q}`,
			name, ada.ID, key.ID, key.Name)
		require.JSONEq(t, acting, ada.LastEvent(ada.ID, action, actorFields).Get("actor").JSON())
	}
}

func TestAKeyActsOnlyForAnAccountThatItClearlyNames(t *testing.T) {
	w := apitest.New(t)
	ada, sam, key := w.SignUp("ada"), w.Staff("sam"), w.ServiceKey(dbmodels.LevelWrite)
	key.Call("setExternalId", V{"id": ada.ID, "externalId": "user|1"}).OK()

	require.Equal(t, ada.ID, key.ActingFor("external:user|1").Me("id").ID())
	key.ActingFor(sam.ID).Call("me", nil).Fails(fault.Forbidden)
	// None of these may fall back to the key's own rights.
	for _, name := range []string{"", "user|1", "external:", "external:USER|1", "\xff", ada.ID + "," + ada.ID, key.ID} {
		key.ActingFor(name).Call("accounts", nil).Fails(fault.NotFound)
	}
}

func TestAnActingKeysStreamAndLinksEndWithTheKey(t *testing.T) {
	w := apitest.New(t)
	ada, bob, key := w.SignUp("ada"), w.SignUp("bob"), w.ServiceKey(dbmodels.LevelRead)
	acme := ada.CreateOrganization("Acme").WithViewer(bob)
	link := func(p *apitest.Person) int {
		url := p.Node(acme.ID, "Organization", "accessReviewCsvUrl").Get("accessReviewCsvUrl").Text()
		ada.Call("removeMember", V{"membershipId": acme.MembershipOf(bob)}).OK()
		defer acme.WithViewer(bob)
		status, _ := w.Get(url)
		return status
	}
	require.Equal(t, http.StatusOK, link(key))
	require.Equal(t, http.StatusNotFound, link(key.ActingFor(bob.ID)), "the link must not gain the key's own rights")

	var streams []*apitest.Stream
	for _, over := range []apitest.Transport{apitest.WebSocket, apitest.EventStream} {
		streams = append(streams,
			key.ActingFor(bob.ID).Subscribe(over, "subscription { notificationAdded { kind } }", nil))
	}
	ada.Call("changeMemberRole", V{"membershipId": acme.MembershipOf(bob), "role": "OWNER"}).OK()
	for _, stream := range streams {
		require.Equal(t, "member.role_changed", stream.Next().OK().Get("notificationAdded.kind").Text())
	}
	w.Command("service-key", "remove", key.Name)
	for _, stream := range streams {
		stream.EndsWith(fault.Unauthenticated)
	}
}

func TestAKeyHasNoRateLimitAndAWrongOneCountsAgainstItsAddress(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.RateLimits = "on" })
	w.Clock.Freeze() // Otherwise the allowance would refill.
	key, script := w.ServiceKey(dbmodels.LevelCheck), w.Anonymous()
	script.IP = key.IP
	from := request.With(t.Context(), request.Info{IP: key.IP})
	for range limits.AddressRate.Max*limits.BurstSeconds - 2 {
		require.True(t, w.Server.API.AllowAddress(from))
	}
	ask := func(p *apitest.Person) *apitest.Result { return p.Call("check", V{"questions": []V{}}) }

	for range 5 {
		ask(key).OK()
		ask(key.ActingFor("acc_unknown")).Fails(fault.Forbidden)
	}
	ask(script.WithToken("ods_wrong")).Fails(fault.Unauthenticated)
	ask(script.WithToken("ods_wrong2")).Fails(fault.Unauthenticated)
	require.Equal(t, "addressRate", ask(script.WithToken("ods_wrong3")).Fails(fault.RateLimited).Extensions.Limit)

	ask(key).OK()
	key.Call("verifyProjectToken", V{"token": "x"}).OK()
	key.Call("signUp", V{"email": "ada@example.com", "password": "a long password", "name": "Ada"}).OK()
	require.Zero(t, w.Count("SELECT count(*) FROM throttles WHERE key LIKE 'sign-up%'"))
}
