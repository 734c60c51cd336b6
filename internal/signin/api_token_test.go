package signin_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAPITokenIsRecognizableAndActsUntilRevoked(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	made := ada.Call("createApiToken", V{"name": " Deploy "}, "token apiToken { id name prefix expiresAt }").OK()
	ci, listed := ada.WithToken(made.Get("token").Text()), made.Get("apiToken")

	require.Regexp(t, `^odk_[a-z2-7]{52}$`, ci.Token())
	require.Equal(t, ci.Token()[:10], listed.Get("prefix").Text())
	require.Equal(t, "Deploy", listed.Get("name").Text())
	require.WithinDuration(t, w.Clock.Now().Add(90*day), listed.Get("expiresAt").Time(), time.Second)

	org := ci.CreateOrganization("Acme")
	actor := ada.Node(org.ID, "Organization", "auditLog { nodes { actor { apiTokenId } } }").
		Get("auditLog.nodes.0.actor")
	require.Equal(t, listed.ID(), actor.Get("apiTokenId").Text())

	bob.Call("revokeApiToken", V{"id": listed.ID()}).Fails(fault.NotFound)
	ada.Call("signOut", nil).OK()
	ci.Me("id")
	ada.NewSession().Call("revokeApiToken", V{"id": listed.ID()}).OK()
	requireSignedOut(t, ci)
}

func TestAPITokenExpires(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	for _, days := range []int{0, -1, 366} {
		ada.Call("createApiToken", V{"name": "CI", "expiresInDays": days}).Fails(fault.BadInput, "expiresInDays")
	}
	ci := script(ada, V{"expiresInDays": 2})

	w.Clock.Advance(2*day - time.Hour)
	ci.Me("id")
	w.Clock.Advance(time.Hour)
	requireSignedOut(t, ci)
	require.Empty(t, ada.Me("apiTokens { nodes { id } }").Get("apiTokens.nodes").List())
}

func TestAPITokenShowsWhenItWasLastUsed(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUp("ada")
	ci := script(ada, V{})
	lastUsed := func() apitest.Value {
		return ada.Me("apiTokens { nodes { lastUsedAt } }").Get("apiTokens.nodes.0.lastUsedAt")
	}
	require.True(t, lastUsed().Null())

	for range 2 {
		w.Clock.Advance(time.Hour)
		ci.Me("id")
		require.WithinDuration(t, w.Clock.Now(), lastUsed().Time(), time.Second)
	}
}

func TestReadOnlyAPITokenChangesNothing(t *testing.T) {
	ada := apitest.New(t).SignUp("ada")
	org := ada.CreateOrganization("Acme")
	site, ci := ada.CreateProject(org, "Website"), script(ada, V{"readOnly": true})

	require.True(t, ci.AccessTo(site).Allowed)
	for field, args := range map[string]V{
		"renameAccount": {"name": "Eve"}, "createOrganization": {"name": "Other"}, "markNotificationsRead": {},
		"createProject": {"scopeId": org.ID, "name": "Shop"},
		"deleteProject": {"id": site.ID}, "enterProject": {"id": site.ID},
	} {
		require.Contains(t, ci.Call(field, args).Fails(fault.Forbidden).Message, "read-only", field)
	}
}

func TestBoundAPITokenReachesOnlyItsScope(t *testing.T) {
	ada := apitest.New(t).SignUp("ada")
	acme, other := ada.CreateOrganization("Acme"), ada.CreateOrganization("Other")
	site := ada.CreateProject(acme, "Website")
	shop, diary := ada.CreateProject(other, "Shop"), ada.CreateProject(ada, "Diary")
	ci := script(ada, V{"scopeId": acme.ID})

	require.True(t, ci.Enter(site).FullPrivileges)
	ci.CreateProject(acme, "Blog")

	for _, id := range []string{other.ID, shop.ID, diary.ID} {
		require.True(t, ci.Call("node", V{"id": id}).OK().Null())
	}
	require.True(t, ci.Call("organization", V{"slug": other.Slug}).OK().Null())
	ci.Call("enterProject", V{"id": shop.ID}).Fails(fault.NotFound)
	ci.Call("transferProject", V{"id": site.ID, "toScopeId": other.ID}).Fails(fault.NotFound, "toScopeId")
	ci.Call("createOrganization", V{"name": "Third"}).Fails(fault.Forbidden)
	lists := []string{
		"projects", "memberships", "enterableProjects", "notifications", "sessions", "apiTokens", "auditLog",
	}
	for _, list := range lists {
		ci.Call("me", nil, list, "{ totalCount }").Fails(fault.Forbidden)
	}

	personal := script(ada, V{"scopeId": ada.ID})
	require.True(t, personal.Enter(diary).FullPrivileges)
	personal.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
	personal.Call("convertAccountToOrganization", V{"name": "Third"}).Fails(fault.Forbidden)
}

func TestAPITokenIsBoundOnlyToAScopeOfItsAccountAndEndsWithIt(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUpUnverified("bob")
	acme := ada.CreateOrganization("Acme")
	foreign, diary := bob.CreateOrganization("Other"), ada.CreateProject(ada, "Diary")
	for _, id := range []string{bob.ID, foreign.ID, diary.ID, acme.MembershipOf(ada), "nonsense", ""} {
		ada.Call("createApiToken", V{"name": "CI", "scopeId": id}).Fails(fault.NotFound, "scopeId")
	}

	ci := script(ada, V{"scopeId": acme.ID})
	require.Equal(t, []string{acme.ID},
		ada.Me("apiTokens { nodes { scope { id } } }").Get("apiTokens.nodes").Texts("scope.id"))
	ada.Call("deleteOrganization", V{"id": acme.ID}).OK()
	requireSignedOut(t, ci)
}

func TestAPITokenNeverHoldsMoreThanItsAccountDoesNow(t *testing.T) {
	w := apitest.New(t)
	founder, ada := w.SignUp("founder"), w.SignUp("ada")
	org := founder.CreateOrganization("Acme").WithOwner(ada)
	site, ci := founder.CreateProject(org, "Website"), script(ada, V{"scopeId": org.ID})
	ci.Enter(site)

	founder.Call("changeMemberRole", V{"membershipId": org.MembershipOf(ada), "role": "VIEWER"}).OK()
	ci.Call("enterProject", V{"id": site.ID}).Fails(fault.Forbidden)
	founder.Call("removeMember", V{"membershipId": org.MembershipOf(ada)}).OK()
	ci.Call("enterProject", V{"id": site.ID}).Fails(fault.NotFound)
}

func TestAPITokenCannotChangeCredentialsMakeTokensOrActForSupport(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.Staff("ada"), w.SignUp("bob").EnableTwoFactor()
	ci, code := script(ada, V{}), ada.BackupCodes[0]
	own := ada.Me("sessions { nodes { id } } apiTokens { nodes { id } }")

	for field, args := range map[string]V{
		"createApiToken":        {"name": "Another"},
		"revokeApiToken":        {"id": own.Get("apiTokens.nodes.0").ID()},
		"revokeSession":         {"id": own.Get("sessions.nodes.0").ID()},
		"signOut":               {},
		"verifyEmail":           {"token": "any"},
		"changePassword":        {"password": ada.Password, "code": code, "newPassword": "a new password"},
		"changeEmail":           {"password": ada.Password, "code": code, "email": "new@example.com"},
		"deleteAccount":         {"password": ada.Password, "code": code},
		"disableTwoFactor":      {"password": ada.Password, "code": code},
		"regenerateBackupCodes": {"password": ada.Password, "code": code},
		"startTwoFactorSetup":   {"password": ada.Password},
		"enableTwoFactor":       {"code": code},
		"resetTwoFactor":        {"email": bob.Email, "reason": "Lost phone"},
	} {
		require.Equal(t, fault.Forbidden, ci.Call(field, args).Code(), field)
	}
}

func TestAccountHoldsAtMostAHundredAPITokens(t *testing.T) {
	ada := apitest.New(t).SignUp("ada")
	for range 95 {
		script(ada, V{})
	}
	results := apitest.Together(8, func(int) *apitest.Result { return ada.Call("createApiToken", V{"name": "CI"}) })
	require.Equal(t, outcomes{"": 5, fault.BadInput: 3}, apitest.Codes(results))
}
