package signin_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func signUp(from *apitest.Person, email, password, name string) *apitest.Result {
	return from.Call("signUp", V{"email": email, "password": password, "name": name}, apitest.TokenFields)
}

func TestEmailAddressesAreComparedWithoutCaseButWithTagsAndDots(t *testing.T) {
	w := apitest.New(t)
	ada := w.Anonymous()
	ada.Hold(signUp(ada, "  Ada.L@Example.COM ", "long enough", "Ada").OK())
	require.Equal(t, "ada.l@example.com", ada.Me("email").Get("email").Text())

	spellings := []string{"ADA.L@example.com", "Lovelace, Ada <ada.l@example.com>", "mailto:ada.l@example.com"}
	for _, same := range spellings {
		signUp(w.Anonymous(), same, "long enough", "Ada").Fails(fault.AlreadyExists, "email")
		signIn(w.Anonymous(), same, "long enough").OK()
	}
	for _, other := range []string{"adal@example.com", "ada.l+work@example.com"} {
		signUp(w.Anonymous(), other, "long enough", "Ada").OK()
	}
}

func TestSignUpNamesTheFieldAtFaultAndMakesNothing(t *testing.T) {
	w := apitest.New(t)
	for _, bad := range []struct{ field, email, password, name string }{
		{"email", "ada", "long enough", "Ada"},
		{"password", "ada@example.com", "sevenéé", "Ada"},
		{"password", "ada@example.com", strings.Repeat("x", 257), "Ada"},
		{"name", "ada@example.com", "long enough", "  "},
		{"name", "ada@example.com", "long enough", "Ada\nLovelace"},
		{"name", "ada@example.com", "long enough", strings.Repeat("a", 101)},
	} {
		signUp(w.Anonymous(), bad.email, bad.password, bad.name).Fails(fault.BadInput, bad.field)
	}
	require.Zero(t, w.Count("SELECT count(*) FROM accounts"))
	require.Empty(t, w.Mail.Drain())
}

func TestPasswordsHaveNoCompositionRulesAndEveryCharacterCounts(t *testing.T) {
	w := apitest.New(t)
	passwords := map[string]string{"short@example.com": "aaaaaaa ", "long@example.com": strings.Repeat("鍵", 255) + "x"}
	for email, password := range passwords {
		signUp(w.Anonymous(), email, password, "Ada").OK()
		signIn(w.Anonymous(), email, password).OK()
		signIn(w.Anonymous(), email, password[:len(password)-1]).Fails(fault.InvalidCredentials)
	}
	require.Equal(t, 2, w.Count("SELECT count(*) FROM credentials WHERE password_hash LIKE '$argon2id$%'"))
}

func TestNamesAreTrimmedNormalizedAndOtherwiseKept(t *testing.T) {
	ada := apitest.New(t).SignUpUnverified("ada")
	for typed, want := range map[string]string{
		" E\u0301mile ": "\u00c9mile", `O'Brien \ "?0" $1; --`: `O'Brien \ "?0" $1; --`,
		strings.Repeat("名", 100): strings.Repeat("名", 100),
	} {
		ada.Call("renameAccount", V{"name": typed}).OK()
		require.Equal(t, want, ada.Me("name").Get("name").Text())
	}
}

func TestSignUpsThatRaceMakeOneAccount(t *testing.T) {
	w := apitest.New(t)
	results := overTwoReplicas(w.Anonymous(), 10, func(p *apitest.Person, _ int) *apitest.Result {
		return signUp(p, "ada@example.com", "long enough", "Ada")
	})
	require.Equal(t, outcomes{"": 1, fault.AlreadyExists: 9}, apitest.Codes(results))
	require.Len(t, w.Mail.Drain(), 1)
}

func TestUnverifiedAccountCreatesButCannotInvitePayOrLockItself(t *testing.T) {
	squatter := apitest.New(t).SignUpUnverified("ada")
	org := squatter.CreateOrganization("Acme")
	site := squatter.CreateProject(org, "Website")

	for field, args := range map[string]V{
		"inviteMember":            {"organizationId": org.ID, "email": "bob@example.com", "role": "VIEWER"},
		"inviteCollaborator":      {"projectId": site.ID, "email": "bob@example.com", "roleId": site.Role("Editor")},
		"offerProject":            {"id": site.ID, "email": "bob@example.com"},
		"setPaymentMethod":        {"scopeId": org.ID, "token": "pm_card_visa"},
		"startPaymentMethodSetup": {"scopeId": org.ID},
		"startTwoFactorSetup":     {"password": squatter.Password},
		"createApiToken":          {"name": "CI"},
	} {
		require.Equal(t, fault.EmailNotVerified, squatter.Call(field, args).Code(), field)
	}
}

func TestDeletingAnAccountEndsEveryWayInAndFreesItsEmailAddress(t *testing.T) {
	w := apitest.New(t)
	founder, ada := w.SignUp("founder"), w.SignUp("ada")
	org := founder.CreateOrganization("Acme").WithOwner(ada)
	site := founder.CreateProject(org, "Website").WithCollaborator(ada, "Editor")
	phone, ci, link := ada.NewSession(), script(ada, V{}), resetLink(ada)

	ada.Call("deleteAccount", V{"password": "not the password"}).Fails(fault.InvalidCredentials, "password")
	require.Equal(t, ada.ID, ada.Call("deleteAccount", V{"password": ada.Password}).OK().Text())

	requireSignedOut(t, ada, phone, ci)
	resetPassword(ada, link, "a new password").Fails(fault.InvalidToken)
	signIn(w.Anonymous(), ada.Email, ada.Password).Fails(fault.InvalidCredentials)
	w.Mail.Take(ada.Email, "was deleted")
	require.Equal(t, 1, founder.Node(site.ID, "Project", "people { totalCount }").Get("people.totalCount").Int())
	require.Zero(t, w.SignUp("ada").Me("memberships { totalCount }").Get("memberships.totalCount").Int())
}

func TestAccountThatHoldsAProjectOrIsALastOwnerStays(t *testing.T) {
	ada := apitest.New(t).SignUpUnverified("ada")
	diary, org := ada.CreateProject(ada, "Diary"), ada.CreateOrganization("Acme")
	leave := func() *apitest.Result { return ada.Call("deleteAccount", V{"password": ada.Password}) }

	leave().Fails(fault.InUse)
	ada.Call("deleteProject", V{"id": diary.ID}).OK()
	leave().Fails(fault.LastOwner)
	ada.Call("deleteOrganization", V{"id": org.ID}).OK()
	leave().OK()
}
