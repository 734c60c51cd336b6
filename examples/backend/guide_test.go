package main

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../..", path))
	require.NoError(t, err)
	return string(text)
}

// blocks returns the guide's code blocks in a language.
func blocks(t *testing.T, language string) (found []string) {
	t.Helper()
	pattern := regexp.MustCompile("(?s)```" + language + "\n(.*?)```")
	for _, block := range pattern.FindAllStringSubmatch(read(t, "docs/backend.md"), -1) {
		found = append(found, block[1])
	}
	require.NotEmpty(t, found)
	return found
}

// A block's first line is a comment that names a file. The rest is whole lines of that file, in one
// piece, but perhaps less indented.
func TestTheGuidesCodeIsTheExamples(t *testing.T) {
	unindent := func(code string) string { return "\n" + regexp.MustCompile(`(?m)^[ \t]+`).ReplaceAllString(code, "") }
	inGo, inTypeScript := blocks(t, "go"), blocks(t, "ts")
	require.Len(t, inTypeScript, len(inGo))
	for _, block := range slices.Concat(inGo, inTypeScript) {
		comment, code, _ := strings.Cut(block, "\n")
		file := strings.TrimPrefix(comment, "// ")
		require.True(t, strings.Contains(unindent(read(t, file)), unindent(code)),
			"docs/backend.md shows code that %s does not have:\n%s", file, code)
	}
}

func TestTheGuidesOperationsRunAndItsTableHasEveryClaim(t *testing.T) {
	w := apitest.New(t)
	b, operations := serve(t, w), blocks(t, "graphql")
	require.Len(t, operations, 2)
	// A token has every claim when a key acts for a collaborator, and both have external IDs.
	blog, alan := &apitest.Project{ID: b.find("projects", "blog"), Creator: b.key}, b.find("accounts", "alan")
	b.key.Call("provisionCollaborator",
		apitest.V{"projectId": blog.ID, "accountId": alan, "roleId": blog.Role("Editor")}).OK()

	entered := b.key.ActingFor(alan).Do(operations[0], apitest.V{"projectId": blog.ID}).OK()
	token := entered.Get("enterProject.token").Text()
	verified := w.Anonymous().Do(operations[1], apitest.V{"token": token}).OK()
	require.Equal(t, blog.ID, verified.Get("verifyProjectToken.projectId").Text())

	issued := jwt.MapClaims{}
	_, _, err := jwt.NewParser().ParseUnverified(token, issued)
	require.NoError(t, err)
	_, table, _ := strings.Cut(read(t, "docs/backend.md"), "| Claim |")
	table, _, _ = strings.Cut(table, "\n\n")
	var listed []string
	for _, cell := range regexp.MustCompile("(?m)^\\| `([^|]*)` \\|").FindAllStringSubmatch(table, -1) {
		listed = append(listed, strings.Split(cell[1], "`, `")...)
	}
	require.ElementsMatch(t, slices.Collect(maps.Keys(issued)), listed)
}
