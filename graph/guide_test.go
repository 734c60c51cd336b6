package graph_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// guide holds the GraphQL operations of pages of the manual, by name.
type guide struct {
	operations map[string]string
	unused     map[string]bool
}

// readGuide fails the test, once it is over, if it has not used every operation of the pages.
func readGuide(t *testing.T, pages ...string) guide {
	g := guide{map[string]string{}, map[string]bool{}}
	codeBlock := regexp.MustCompile("(?s)```graphql\n(\\w* ?(\\w*).*?)```")
	for _, page := range pages {
		text, err := os.ReadFile("../docs/" + page)
		require.NoError(t, err)
		for _, block := range codeBlock.FindAllStringSubmatch(string(text), -1) {
			require.NotContains(t, g.operations, block[2])
			g.operations[block[2]], g.unused[block[2]] = block[1], true
		}
	}
	t.Cleanup(func() { assert.Empty(t, g.unused) })
	return g
}

func (g guide) text(name string) string {
	delete(g.unused, name)
	return g.operations[name]
}

func (g guide) run(p *apitest.Person, name string, variables apitest.V, path string) apitest.Value {
	p.W.T.Helper()
	return p.Do(g.text(name), variables).OK().Get(path)
}

func TestEveryOperationInTheGuidesToServiceKeysRuns(t *testing.T) {
	key := apitest.New(t).ServiceKey(dbmodels.LevelWrite)
	g := readGuide(t, "service-keys.md", "suspension.md")

	ada := g.run(key, "Account", nil, "provisionAccount").ID()
	acme := g.run(key, "Organization", V{"owner": ada}, "provisionOrganization").ID()
	site := g.run(key, "Project", V{"scope": acme}, "provisionProject")
	mayEdit := func() bool {
		return g.run(key, "Check", V{"account": "external:user-42", "project": site.ID()}, "check.0.allowed").Bool()
	}
	require.True(t, mayEdit())
	g.run(key, "Suspend", V{"scope": acme}, "suspend")
	require.False(t, mayEdit())
	g.run(key, "Unsuspend", V{"scope": acme}, "unsuspend")
	require.True(t, mayEdit())
	readOnly := V{"project": site.ID(), "account": ada, "role": site.Get("roles.2").ID()}
	g.run(key, "Collaborator", readOnly, "provisionCollaborator")
	require.False(t, mayEdit())

	require.Equal(t, "gold", g.run(key, "Metadata", V{"id": acme}, "updateMetadata.metadata.tier").Text())
	for list, id := range map[string]string{"accounts": ada, "organizations": acme, "projects": site.ID()} {
		require.Equal(t, []string{id}, g.run(key, "Find", nil, list+".nodes").Texts("id"))
	}
	require.Contains(t, g.run(key, "Link", V{"account": ada}, "createDashboardLink").Text(), "/sign-in-link?token=")
}

func TestEveryOperationInTheGuideRuns(t *testing.T) {
	w, g := apitest.New(t), readGuide(t, "api.md")
	text, run := g.text, g.run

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
}
