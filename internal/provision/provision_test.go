package provision_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAProductWithItsOwnSignInNeedsNothingButAKey(t *testing.T) {
	b := newBackend(t)
	ada, bob := b.account("u1", "ada").OK(), b.account("u2", "bob").OK()
	require.True(t, ada.Get("emailVerified").Bool())
	acme := b.Call("provisionOrganization", V{"externalId": "u1", "name": "Acme", "ownerId": ada.ID()}).OK().ID()
	site := &apitest.Project{Creator: b.Person}
	site.ID = b.Call("provisionProject", V{"externalId": "u1", "scopeId": acme, "name": "Website"}).OK().ID()
	b.Call("provisionMember", V{"organizationId": acme, "accountId": bob.ID(), "role": "OWNER"}).OK()
	b.Call("provisionCollaborator",
		V{"projectId": site.ID, "accountId": bob.ID(), "roleId": site.Role("Read-only")}).OK()

	require.True(t, b.ActingFor("external:u1").Enter(site).FullPrivileges)
	require.Equal(t, []string{"content:read"}, b.ActingFor("external:u2").Enter(site).Permissions)
	require.Zero(t, b.W.Count("SELECT count(*) FROM river_job WHERE queue = 'mail'"))

	b.Call("signIn", V{"email": "ada@example.com", "password": ""}).Fails(fault.InvalidCredentials)
	b.Call("requestPasswordReset", V{"email": "ada@example.com"}).OK()
	b.Call("resetPassword",
		V{"token": b.W.Mail.Take("ada@example.com", "Reset").Token(), "password": "a long password"}).OK()
	require.Equal(t, ada.ID(), b.W.SignIn("ada@example.com", "a long password").ID)
}

func TestProvisioningThatIsRacedOrRepeatedHappensOnce(t *testing.T) {
	b := newBackend(t)
	replica := b.W.Replica()
	once := func(field string, args V, events int) string {
		t.Helper()
		before := b.events()
		results := b.W.Race(replica, slices.Repeat([]apitest.Move{b.Will(field, args)}, 8)...)
		results = append(results, b.Call(field, args))
		for _, result := range results {
			require.Equal(t, results[0].OK().ID(), result.OK().ID(), field)
		}
		require.Equal(t, events, b.events()-before, field)
		return results[0].Data.ID()
	}
	for i := range 3 {
		n := strconv.Itoa(i)
		ada := once("provisionAccount", V{"externalId": "a" + n, "email": n + "ada@example.com", "name": "Ada"}, 2)
		bob := once("provisionAccount", V{"externalId": "b" + n, "email": n + "bob@example.com", "name": "Bob"}, 2)
		acme := once("provisionOrganization", V{"externalId": n, "name": "Acme", "slug": "acme" + n, "ownerId": ada}, 2)
		site := once("provisionProject", V{"externalId": n, "name": "Website", "scopeId": acme}, 1)
		role := (&apitest.Project{ID: site, Creator: b.Person}).Role("Editor")
		once("provisionMember", V{"organizationId": acme, "accountId": bob, "role": "VIEWER"}, 1)
		once("provisionMember", V{"organizationId": acme, "accountId": bob, "role": "OWNER"}, 1)
		once("provisionCollaborator", V{"projectId": site, "accountId": bob, "roleId": role}, 1)
	}
}

func TestAKnownExternalIDOnlyRenames(t *testing.T) {
	b := newBackend(t)
	ada, bob := b.account("u1", "ada").OK().ID(), b.account("u2", "bob").OK().ID()
	b.Call("provisionOrganization", V{"externalId": "o", "name": "Acme", "ownerId": ada}).OK()
	b.Call("provisionProject", V{"externalId": "p", "name": "Website", "scopeId": ada}).OK()

	acme := b.Call("provisionOrganization", V{"externalId": "o", "name": "Acme Ltd", "ownerId": bob},
		"name slug members { nodes { account { id } } }").OK()
	require.Equal(t, "Acme Ltd acme", acme.Get("name").Text()+" "+acme.Get("slug").Text())
	require.Equal(t, []string{ada}, acme.Get("members.nodes").Texts("account.id"))
	site := b.Call("provisionProject", V{"externalId": "p", "name": "Shop", "scopeId": bob}, "name owner { id }").OK()
	require.Equal(t, "Shop "+ada, site.Get("name").Text()+" "+site.Get("owner").ID())
}

func TestANewEmailAddressTakesEffectAtOnceAndVoidsLinksToTheOldOne(t *testing.T) {
	b := newBackend(t)
	id := b.account("u1", "ada").OK().ID()
	b.account("u2", "bob").OK()
	b.Call("requestPasswordReset", V{"email": "ada@example.com"}).OK()
	link := b.W.Mail.Take("ada@example.com", "Reset").Token()

	b.account("u1", "bob").Fails(fault.AlreadyExists, "email")
	require.Equal(t, "ada", b.Node(id, "Account", "name").Get("name").Text())
	updated := b.account("u1", "lovelace").OK()
	require.Equal(t, id+" lovelace@example.com", updated.ID()+" "+updated.Get("email").Text())
	b.Call("resetPassword", V{"token": link, "password": "a long password"}).Fails(fault.InvalidToken)

	b.Call("setExternalId", V{"id": b.W.Staff("sam").ID, "externalId": "u3"}).OK()
	b.account("u3", "sam").OK()
	b.account("u3", "mallory").Fails(fault.Forbidden, "email")
}

func TestAnAccountIsAdoptedOnlyOnPurposeAndOnlyIfItIsVerified(t *testing.T) {
	b := newBackend(t)
	ada, squatter := b.W.SignUp("ada"), b.W.SignUpUnverified("bob")
	acme := ada.CreateOrganization("Acme")
	site := ada.CreateProject(acme, "Website")

	require.Contains(t, b.account("u1", "ada").Fails(fault.AlreadyExists, "email").Message, "setExternalId")
	b.Call("setExternalId", V{"id": ada.ID, "externalId": "u1"}).OK()
	require.Equal(t, ada.ID, b.account("u1", "ada").OK().ID())

	b.account("u2", "bob").Fails(fault.AlreadyExists, "email")
	for field, args := range map[string]V{
		"setExternalId":         {"id": squatter.ID, "externalId": "u2"},
		"provisionOrganization": {"externalId": "o", "name": "Theirs", "ownerId": squatter.ID},
		"provisionMember":       {"organizationId": acme.ID, "accountId": squatter.ID, "role": "VIEWER"},
		"provisionCollaborator": {"projectId": site.ID, "accountId": squatter.ID, "roleId": site.Role("Editor")},
	} {
		assert.Equal(t, fault.EmailNotVerified, b.Call(field, args).Code(), field)
	}
}

func TestProvisioningKeepsTheRulesOfRolesAndSeats(t *testing.T) {
	b := newBackend(t)
	ada, bob, cy := b.W.SignUp("ada"), b.W.SignUp("bob"), b.W.SignUp("cy")
	acme, diary := ada.CreateOrganization("Acme"), ada.CreateProject(ada, "Diary")
	member := func(p *apitest.Person, role string) *apitest.Result {
		return b.Call("provisionMember", V{"organizationId": acme.ID, "accountId": p.ID, "role": role})
	}
	collaborator := func(p *apitest.Person, roleID string) *apitest.Result {
		return b.Call("provisionCollaborator",
			V{"projectId": diary.ID, "accountId": p.ID, "roleId": roleID}, "role { name }")
	}

	member(ada, "VIEWER").Fails(fault.LastOwner)
	member(bob, "DEVELOPER").Fails(fault.NotEligible, "role")
	invitation := acme.Invite(bob.Email, dbmodels.Owner)
	member(bob, "VIEWER").OK()
	bob.Call("acceptInvitation", V{"id": invitation}).Fails(fault.NotFound)

	collaborator(ada, diary.Role("Editor")).Fails(fault.AlreadyExists, "accountId")
	collaborator(bob, ada.CreateProject(ada, "Other").Role("Editor")).Fails(fault.NotFound, "roleId")
	for _, email := range []string{"x@example.com", "y@example.com", bob.Email} {
		diary.Invite(email, "Admin")
	}
	collaborator(cy, diary.Role("Editor")).Fails(fault.PlanLimit)
	collaborator(bob, diary.Role("Editor")).OK() // He takes the seat of his own invitation.
	require.Equal(t, "Read-only", collaborator(bob, diary.Role("Read-only")).OK().Get("role.name").Text())
}

func TestExternalIDsAreExactAndUniqueWithinTheirType(t *testing.T) {
	b := newBackend(t)
	ids := []string{"a", "A", " a", "é", "e\u0301", "?0", `'\`, strings.Repeat("𝒜", 255)}
	for i, id := range ids {
		require.Equal(t, id, b.account(id, fmt.Sprint("person", i)).OK().Get("externalId").Text())
	}
	for i, id := range ids {
		found := b.Call("accounts", V{"externalId": id}, "nodes { name }").OK().Get("nodes")
		require.Equal(t, []string{fmt.Sprint("person", i)}, found.Texts("name"))
	}
	b.account("", "new").Fails(fault.BadInput, "externalId")
	require.Contains(t, b.account(strings.Repeat("a", 256), "new").Fails(fault.BadInput, "externalId").Message, "255")

	first, second := b.account("a", "person0").OK().ID(), b.account("A", "person1").OK().ID()
	b.Call("setExternalId", V{"id": second, "externalId": "a"}).Fails(fault.AlreadyExists, "externalId")
	require.True(t,
		b.Call("setExternalId", V{"id": first}, "... on Account { externalId }").OK().Get("externalId").Null())
	b.Call("setExternalId", V{"id": second, "externalId": "a"}).OK()
	before := b.events()
	b.Call("setExternalId", V{"id": second, "externalId": "a"}).OK()
	require.Equal(t, before, b.events())
}

func TestABusyScopeHoldsUpNoOtherScopesProvisioning(t *testing.T) {
	b := newBackend(t)
	busy, bob := b.account("u1", "ada").OK().ID(), b.account("u2", "bob").OK().ID()
	var waiting sync.WaitGroup
	defer waiting.Wait()

	require.NoError(t, b.W.DB.InTx(t.Context(), func(tx *postgres.Tx) error {
		require.NoError(t, access.Lock(t.Context(), tx, busy))
		for range 30 { // These are more than the pool has connections.
			waiting.Go(func() { assert.Empty(t, b.patch(busy, `{"a": 1}`).Errors) })
		}
		apitest.Eventually(t, "two writes wait for the lock", func() bool {
			return b.W.Count(`SELECT count(*) FROM pg_stat_activity
				WHERE datname = current_database() AND wait_event_type = 'Lock'`) >= 2
		})
		b.account("u3", "cy").OK()
		b.patch(bob, `{"a": 1}`).OK()
		b.Call("createDashboardLink", V{"accountId": bob}).OK()
		return nil
	}))
}
