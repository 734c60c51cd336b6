package main

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const readBlog, editBlog = "GET /sites/blog/page", "PUT /sites/blog/page"

func TestCheckGuardsASiteByThePresentRights(t *testing.T) {
	w := apitest.New(t)
	b := serve(t, w)
	wrongPassword := "Basic " + base64.StdEncoding.EncodeToString([]byte("grace:wrong"))

	b.answers(http.StatusUnauthorized, readBlog, wrongPassword, "")
	b.answers(http.StatusUnauthorized, readBlog, as("nobody"), "")
	b.answers(http.StatusNoContent, editBlog, as("grace"), "Hello")
	b.answers(http.StatusForbidden, "GET /sites/unknown/page", as("grace"), "")
	b.answers(http.StatusForbidden, readBlog, as("alan"), "")

	blog := &apitest.Project{ID: b.find("projects", "blog"), Creator: b.key}
	b.key.Call("provisionCollaborator", apitest.V{
		"projectId": blog.ID, "accountId": b.find("accounts", "alan"), "roleId": blog.Role("Read-only"),
	}).OK()
	b.answers(http.StatusForbidden, editBlog, as("alan"), "Bye")
	require.Equal(t, "Hello", b.answers(http.StatusOK, readBlog, as("alan"), ""))

	b.key.Call("suspend", apitest.V{"scopeId": b.find("organizations", "northwind"), "reason": "Unpaid"}).OK()
	b.answers(http.StatusForbidden, readBlog, as("grace"), "")
}

func TestNobodyGetsInWhileOrgdeckGivesNoAnswer(t *testing.T) {
	w := apitest.New(t)
	b := serve(t, w)
	b.answers(http.StatusOK, readBlog, as("grace"), "")

	w.Command("service-key", "remove", keyName)
	require.Contains(t, b.answers(http.StatusServiceUnavailable, readBlog, as("grace"), ""), "Try again")
	w.Stop()
	require.Contains(t, b.answers(http.StatusServiceUnavailable, readBlog, as("grace"), ""), "Try again")
}

func TestAnInvitationIsSentWithItsSendersRights(t *testing.T) {
	w := apitest.New(t)
	b, invite := serve(t, w), "POST /invitations"

	b.answers(http.StatusForbidden, invite, as("alan"), "email=joan@example.com")
	b.answers(http.StatusBadRequest, invite, as("grace"), "email=joan")
	b.answers(http.StatusBadRequest, invite, as("grace"), "")
	b.answers(http.StatusNoContent, invite, as("grace"), "email=joan@example.com")

	mail := w.Mail.Drain()
	require.Len(t, mail, 1, "mirroring mails nobody")
	require.Equal(t, "joan@example.com", mail[0].To)
	require.Contains(t, mail[0].Text, "Grace")
}

func TestTheDashboardLinkSignsItsUserIn(t *testing.T) {
	w := apitest.New(t)
	redirect := serve(t, w).send("GET /dashboard", as("alan"), "")
	require.Equal(t, http.StatusSeeOther, redirect.status)
	link, err := url.Parse(redirect.header.Get("Location"))
	require.NoError(t, err)

	alan := w.Anonymous()
	alan.Hold(alan.Call("signInWithLink", apitest.V{"token": link.Query().Get("token")},
		"... on Tokens {"+apitest.TokenFields+"}").OK())
	membership := alan.Me("memberships { nodes { role organization { name } } }").Get("memberships.nodes")
	require.JSONEq(t, `[{"role": "VIEWER", "organization": {"name": "Northwind"}}]`, membership.JSON())
}

func TestAUserIsExportedAndErasedUnlessTheyAreTheLastOwner(t *testing.T) {
	w := apitest.New(t)
	b := serve(t, w)

	require.Contains(t, b.answers(http.StatusOK, "GET /me/data", as("alan"), ""), "alan@example.com")
	b.answers(http.StatusNoContent, "DELETE /me", as("alan"), "")
	b.answers(http.StatusUnauthorized, "GET /me/data", as("alan"), "")
	left := b.key.Call("accounts", nil, "nodes { email }").OK().Get("nodes")
	require.Equal(t, []string{"grace@example.com"}, left.Texts("email"))

	require.Contains(t, b.answers(http.StatusConflict, "DELETE /me", as("grace"), ""), "Northwind")
	b.answers(http.StatusOK, readBlog, as("grace"), "")
}
