package organization_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestMemberListShowsTheAccountAsItIsWhateverIsSelected(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	acme := ada.CreateOrganization("Acme")
	site := ada.CreateProject(acme, "Website")
	ada.Call("renameAccount", V{"name": "ADA"}).OK()
	ada.Call("changeEmail", V{"email": "countess@example.com", "password": ada.Password}).OK()
	ada.Call("verifyEmail", V{"token": w.Mail.Take("countess@example.com", "Verify").Token()}).OK()
	ada.EnableTwoFactor()
	member := func(selection string) apitest.Value {
		members := `members(search: "countess") { nodes { ` + selection + " } }"
		return ada.Node(acme.ID, "Organization", members).Get("members.nodes.0")
	}

	for _, field := range []string{"id", "name", "email", "createdAt", "emailVerified", "staff"} {
		require.Equal(t, ada.Me(field), member("... on Membership { account { "+field+" } }").Get("account"), field)
	}
	require.True(t, member("twoFactorEnabled").Get("twoFactorEnabled").Bool())
	require.Equal(t, 1,
		ada.Node(site.ID, "Project", `people(search: "countess") { totalCount }`).Get("people.totalCount").Int())

	merged := ada.Call("organization", V{"slug": acme.Slug},
		"members { nodes { id } } members { nodes { twoFactorEnabled } }").OK()
	require.True(t, merged.Get("members.nodes.0.twoFactorEnabled").Bool())
}
