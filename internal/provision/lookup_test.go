package provision_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAKeyFindsAccountsOrganizationsAndProjectsInEveryScope(t *testing.T) {
	b := newBackend(t)
	ada, emile := b.W.SignUp("ada"), b.W.SignUp("zola")
	emile.Call("renameAccount", V{"name": "Émile"}).OK()
	b.account("u1", "Bob").OK()
	acme := ada.Call("createOrganization", V{"name": "Acme", "slug": "roadrunner"}).OK().ID()
	emile.CreateOrganization("100% Books")
	ada.CreateProject(ada, "Website")
	b.Call("provisionProject", V{"externalId": "p1", "scopeId": acme, "name": "Web shop"}).OK()

	for _, c := range []struct {
		list string
		args V
		want []string
	}{
		{"accounts", nil, []string{"ada", "Bob", "Émile"}},
		{"accounts", V{"search": "ÉMI"}, []string{"Émile"}},
		{"accounts", V{"search": "zola@"}, []string{"Émile"}},
		{"accounts", V{"email": " BOB@example.com"}, []string{"Bob"}},
		{"accounts", V{"email": "bob"}, []string{}},
		{"accounts", V{"externalId": "u1"}, []string{"Bob"}},
		{"accounts", V{"externalId": ""}, []string{}},
		{"accounts", V{"externalId": "u1", "search": "ada"}, []string{}},
		{"organizations", V{"search": "%"}, []string{"100% Books"}},
		{"organizations", V{"search": "runner"}, []string{"Acme"}},
		{"projects", V{"search": "web"}, []string{"Web shop", "Website"}},
		{"projects", V{"externalId": "p1"}, []string{"Web shop"}},
	} {
		found := b.Call(c.list, c.args, "totalCount nodes { name }").OK()
		assert.Equal(t, c.want, found.Get("nodes").Texts("name"), c)
		assert.Equal(t, len(c.want), found.Get("totalCount").Int(), c)
	}
}
