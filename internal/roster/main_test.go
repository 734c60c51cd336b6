package roster_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/bcrypt"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestMain(m *testing.M) { apitest.Main(m) }

type V = apitest.V

const (
	header  = "organization,project,email,name,role\n"
	company = header + `Café Acme,,ada@example.com,Ada Müller,Owner
Café Acme,,bob@example.com,"O’Baker, Bob",Owner
Café Acme,,cy@example.com,Cy,Viewer
Café Acme,Website,bob@example.com,"O’Baker, Bob",Read-only
Café Acme,Website,cy@example.com,Cy,Admin
Café Acme,Shop,dee@example.com,Dee,Editor
ada@example.com,Notebook,dee@example.com,Dee,Read-only
`
	chosen = "a password of their own"
)

func save(w *apitest.World, text string) string {
	path := filepath.Join(w.T.TempDir(), "roster.csv")
	require.NoError(w.T, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func load(w *apitest.World, text string) apitest.Output {
	w.T.Helper()
	return w.Command("import", save(w, text))
}

// refused requires that an import fails and leaves no trace, and returns its lines' faults.
func refused(w *apitest.World, text string) []string {
	w.T.Helper()
	before := size(w)
	output := w.TryCommand("import", save(w, text))
	require.Equal(w.T, 1, output.Code, output.Out)
	require.Equal(w.T, before, size(w))
	return remarks(output)
}

func remarks(output apitest.Output) (lines []string) {
	for line := range strings.Lines(output.Err) {
		if strings.HasPrefix(line, "line ") {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

// size counts the rows of every table that an import writes.
func size(w *apitest.World) map[string]int {
	counts := map[string]int{}
	const tables = "scopes accounts organizations memberships projects project_roles collaborators events imported"
	for table := range strings.FieldsSeq(tables) {
		counts[table] = w.Count("SELECT count(*) FROM " + table)
	}
	return counts
}

// made reads the counts that an import printed, from accounts to collaborators.
func made(output apitest.Output) (counts [5]int) {
	_, table, _ := strings.Cut(output.Out, "\n")
	_, _ = fmt.Sscanf(strings.Join(strings.Fields(table), " "),
		"accounts %d organizations %d projects %d memberships %d collaborators %d",
		&counts[0], &counts[1], &counts[2], &counts[3], &counts[4])
	return counts
}

// claim signs in to an imported account as its owner would, after a password reset.
func claim(w *apitest.World, name string) *apitest.Person {
	w.T.Helper()
	email, someone := name+"@example.com", w.Anonymous()
	someone.Call("requestPasswordReset", V{"email": email}).OK()
	someone.Call("resetPassword", V{"token": w.Mail.Take(email, "Reset").Token(), "password": chosen}).OK()
	return w.SignIn(email, chosen)
}

func hashOf(t *testing.T, password string) string {
	hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
	require.NoError(t, err)
	return string(hash)
}

func organization(p *apitest.Person, slug string) *apitest.Organization {
	return &apitest.Organization{ID: p.Call("organization", V{"slug": slug}).OK().ID(), Slug: slug, Founder: p}
}

func project(p *apitest.Person, slug, name string) *apitest.Project {
	p.W.T.Helper()
	found := p.Call("organization", V{"slug": slug}, "projects { nodes { id name } }").OK()
	for _, node := range found.Get("projects.nodes").List() {
		if node.Get("name").Text() == name {
			return &apitest.Project{ID: node.ID(), Creator: p}
		}
	}
	p.W.T.Fatalf("%s has no project %s", slug, name)
	return nil
}

// people lists who enters each of an organization's projects, as "project: name via permissions".
func people(p *apitest.Person, slug string) (ways []string) {
	p.W.T.Helper()
	selection := "projects { nodes { name people { nodes { account { name } via fullPrivileges permissions } } } }"
	for _, node := range p.Call("organization", V{"slug": slug}, selection).OK().Get("projects.nodes").List() {
		for _, way := range node.Get("people.nodes").List() {
			with := strings.Join(way.Get("permissions").Texts(), " ")
			if way.Get("fullPrivileges").Bool() {
				with = "full"
			}
			ways = append(ways, fmt.Sprintf("%s: %s %s %s",
				node.Get("name").Text(), way.Get("account.name").Text(), way.Get("via").Text(), with))
		}
	}
	return ways
}
