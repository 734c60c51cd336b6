package webhook_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAWebhookSaysWhoChangedWhat(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme")
	site := ada.CreateProject(acme, "Site").WithCollaborator(bob, "Editor")
	collaborator := site.CollaboratorOf(bob)
	b := newBackend(w)

	ada.Call("changeCollaboratorRole", V{"collaboratorId": collaborator, "roleId": site.Role("Read-only")}).OK()

	logged := ada.Node(acme.ID, "Organization", "auditLog { nodes { id createdAt } }").Get("auditLog.nodes.0")
	data := map[string]string{}
	for _, h := range b.all() {
		require.WithinDuration(t, logged.Get("createdAt").Time(), h.body.Get("timestamp").Time(), time.Second)
		data[h.body.Get("type").Text()] = h.body.Get("data").JSON()
	}
	require.Len(t, data, 2)
	require.JSONEq(t, fmt.Sprintf(`{
		"eventId": %q, "scopeId": %q, "projectId": %q, "accountId": %q,
		"subject": {"id": %q, "name": "bob"}, "actor": {"kind": "ACCOUNT", "id": %q},
		"before": {"role": "Editor"}, "after": {"role": "Read-only"}}`,
		logged.ID(), acme.ID, site.ID, bob.ID, collaborator, ada.ID), data["collaborator.role_changed"])
	require.JSONEq(t, fmt.Sprintf(`{
		"eventId": %q, "cause": "collaborator.role_changed", "scopeId": null, "projectId": %q, "accountId": %q}`,
		logged.ID(), site.ID, bob.ID), data["access.changed"])
}

func TestAnEndpointGetsOnlyItsTypesAndOnlyWhatHappened(t *testing.T) {
	w := apitest.New(t)
	b := newBackend(w, "project.*", "plan.changed")
	ada := w.SignUp("ada")
	acme := ada.CreateOrganization("Acme").Unlimited(w.Staff("sam"))
	site := ada.CreateProject(ada, "Site")
	ada.Enter(site)
	ada.Call("transferProject", V{"id": site.ID, "toScopeId": acme.ID}).OK()
	ada.Call("deleteProject", V{"id": site.ID}).OK()
	ada.Call("createProject", V{"scopeId": ada.ID, "name": ""}).Fails(fault.BadInput)

	var got []string
	for _, h := range b.all() {
		before, after := h.body.Get("data.before").JSON(), h.body.Get("data.after").JSON()
		got = append(got, h.body.Get("type").Text()+" "+before+" "+after)
	}
	const settings = `{"name":"Site","requiresTwoFactor":"false"}`
	require.ElementsMatch(t, []string{
		`plan.changed {"plan":"developer"} {"granted":"true","plan":"enterprise"}`,
		"project.created {} " + settings,
		fmt.Sprintf(`project.transferred {"owner":"ada","scopeId":%q} {"owner":"Acme","scopeId":%q}`, ada.ID, acme.ID),
		"project.deleted " + settings + " {}",
	}, got)
}

// A backend that clears the cache entries which access.changed names must never be left with a stale
// one.
func TestAccessChangedNamesEveryChangeOfAccess(t *testing.T) {
	w := apitest.New(t)
	ada, bob, cy, dev, staff := w.SignUp("ada"), w.SignUp("bob"), w.SignUp("cy"), w.SignUp("dev"), w.Staff("sam")
	acme, agency := ada.EnableTwoFactor().CreateOrganization("Acme"), cy.CreateOrganization("Agency").AsPartner(staff)
	site, owner := ada.CreateProject(acme, "Site"), acme.ID
	b := newBackend(w, "access.changed")

	known := map[*apitest.Person]apitest.Access{}
	for _, p := range []*apitest.Person{ada, bob, cy, dev} {
		known[p] = p.AccessTo(site)
	}
	step := func(name string, change func()) {
		change()
		hooks, changed := b.all(), 0
		for p, before := range known {
			if known[p] = p.AccessTo(site); fmt.Sprint(known[p]) == fmt.Sprint(before) {
				continue
			}
			changed++
			named := false
			for _, h := range hooks {
				is := func(field, id string) bool { return h.body.Get(field).Null() || h.body.Get(field).Text() == id }
				if is("data.accountId", p.ID) && is("data.projectId", site.ID) && is("data.scopeId", owner) {
					named = true
				}
			}
			require.True(t, named, "%s: nothing names %s", name, p.Name)
		}
		require.NotZero(t, changed, name)
	}
	call := func(p *apitest.Person, field string, args V) func() { return func() { p.Call(field, args).OK() } }

	step("joining", func() { acme.WithOwner(bob) })
	step("collaborating", func() { site.WithCollaborator(bob, "Editor") })
	step("editing a role", call(ada, "updateProjectRole", V{"id": site.Role("Editor"), "permissions": []string{}}))
	step("leaving the project", call(bob, "leaveProject", V{"id": site.ID}))
	step("a mandate", func() { agency.MandateFrom(acme) })
	step("joining the partner", func() { agency.WithMember(dev, dbmodels.Developer) })
	step("requiring two-factor", call(ada, "updateProject", V{"id": site.ID, "requiresTwoFactor": true}))
	step("turning it on", func() { bob.EnableTwoFactor() })
	step("turning it off", func() {
		bob.Call("disableTwoFactor", V{"password": bob.Password, "code": bob.Code()}).OK()
	})
	step("leaving the program", call(staff, "setPartnerStatus", V{"slug": agency.Slug, "partner": false}))
	step("another mandate", func() { agency.AsPartner(staff).MandateFrom(acme) })
	step("deleting the partner", call(cy, "deleteOrganization", V{"id": agency.ID}))
	step("a transfer", call(ada, "transferProject", V{"id": site.ID, "toScopeId": ada.ID}))
	step("deleting the project", call(ada, "deleteProject", V{"id": site.ID}))
}

func TestTheManualListsExactlyTheTypesThatActionsSend(t *testing.T) {
	w := apitest.New(t)
	var actions, types []string
	require.NoError(t, w.DB.NewRaw("SELECT DISTINCT action FROM webhook_types").Scan(t.Context(), &actions))
	require.NoError(t, w.DB.NewRaw("SELECT DISTINCT type FROM webhook_types").Scan(t.Context(), &types))
	require.Subset(t, event.Actions(), actions)

	manual, err := os.ReadFile("../../../docs/webhooks.md")
	require.NoError(t, err)
	var listed []string
	for _, cell := range regexp.MustCompile("(?m)^\\| `(\\w+\\.[^|]*)` \\|").FindAllStringSubmatch(string(manual), -1) {
		listed = append(listed, strings.Split(cell[1], "`, `")...)
	}
	require.ElementsMatch(t, types, listed)
}
