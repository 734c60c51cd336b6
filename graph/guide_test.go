package graph_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestEveryOperationInTheGuideRuns(t *testing.T) {
	w := apitest.New(t)
	guide, err := os.ReadFile("../docs/api.md")
	require.NoError(t, err)
	operations, unused := map[string]string{}, map[string]bool{}
	codeBlock := regexp.MustCompile("(?s)```graphql\n(\\w* ?(\\w*).*?)```")
	for _, block := range codeBlock.FindAllStringSubmatch(string(guide), -1) {
		require.NotContains(t, operations, block[2])
		operations[block[2]], unused[block[2]] = block[1], true
	}
	text := func(name string) string {
		delete(unused, name)
		return operations[name]
	}
	run := func(p *apitest.Person, name string, variables apitest.V, path string) apitest.Value {
		t.Helper()
		return p.Do(text(name), variables).OK().Get(path)
	}

	ada, credentials := w.Anonymous(), apitest.V{"email": "ada@example.com", "password": "a long password"}
	run(ada, "SignUp", credentials, "signUp")
	ada.Hold(run(ada, "SignIn", credentials, "signIn"))
	ada.Hold(run(ada, "Refresh", apitest.V{"refreshToken": ada.RefreshToken()}, "refreshTokens"))
	verification := apitest.V{"token": w.Mail.Take("ada@example.com", "Verify").Token()}
	require.True(t, run(ada, "VerifyEmail", verification, "verifyEmail").Bool())

	bob := w.SignUp("bob").EnableTwoFactor()
	challenge := run(bob, "SignIn", apitest.V{"email": bob.Email, "password": bob.Password}, "signIn.challenge").Text()
	bob.Hold(run(bob, "CompleteSignIn", apitest.V{"challenge": challenge, "code": bob.Code()}, "completeSignIn"))

	acme := run(ada, "CreateOrganization", apitest.V{"name": "Acme"}, "createOrganization")
	slug := acme.Get("slug").Text()
	site := run(ada, "CreateProject", apitest.V{"scopeId": acme.ID(), "name": "Website"}, "createProject").ID()
	page := run(ada, "OrganizationPage", apitest.V{"slug": slug}, "organization")
	require.True(t, page.Get("projects.nodes.0.myAccess.allowed").Bool())

	notifications := subscribe(bob, text("Notifications"), nil)
	run(ada, "Invite", apitest.V{"organizationId": acme.ID(), "email": bob.Email}, "inviteMember")
	require.Contains(t, notifications.nextNotification(), "Acme")
	run(bob, "Accept", apitest.V{"id": run(bob, "Home", nil, "me.invitations.nodes.0").ID()}, "acceptInvitation")

	after := run(ada, "Members", apitest.V{"slug": slug, "first": 1}, "organization.members.pageInfo.endCursor").Text()
	rest := run(ada, "Members", apitest.V{"slug": slug, "after": after}, "organization.members.nodes")
	require.Equal(t, []string{bob.Email}, rest.Texts("account.email"))

	token := apitest.V{"token": run(ada, "Enter", apitest.V{"projectId": site}, "enterProject.token").Text()}
	require.Equal(t, site, run(w.Anonymous(), "Verify", token, "verifyProjectToken.projectId").Text())

	access := subscribe(ada, text("Access"), apitest.V{"projectId": site})
	ada.Call("deleteProject", apitest.V{"id": site}).OK()
	require.False(t, access.nextAccess().Allowed)

	require.Equal(t, []any{"renameAccount"},
		ada.Do(text("Rename"), apitest.V{"name": ""}).Fails(fault.BadInput, "name").Path)

	run(ada, "SignOut", nil, "signOut")
	ada.Do(text("Home"), nil).Fails(fault.Unauthenticated)
	require.Empty(t, unused)
}
