package roster_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestEverythingSurvivesTheRoundTrip(t *testing.T) {
	old, fresh := apitest.New(t), apitest.Start(t)
	ada, bob, cy, staff := old.SignUp("ada"), old.SignUp("bob"), old.SignUp("cy"), old.Staff("loner")
	bob.Call("renameAccount", V{"name": `=HYPERLINK("x"), Bob`}).OK()
	acme := ada.CreateOrganization("Acme").AsPartner(staff).WithViewer(bob).WithMember(cy, dbmodels.Developer)
	site := ada.CreateProject(acme, "Site").WithRole("Guest").
		WithCollaborator(bob, "Guest").WithCollaborator(cy, "Editor")
	permissions := []string{"content:read", "schema:edit"}
	ada.Call("updateProjectRole", V{"id": site.Role("Editor"), "permissions": permissions}).OK()
	ada.CreateProject(acme, "site").WithCollaborator(bob, "Admin")
	ada.CreateProject(acme, "Empty")
	bob.CreateProject(bob.CreateOrganization("Acme"), "Site").WithCollaborator(ada, "Read-only")
	cy.CreateOrganization("ada@example.com")
	cy.CreateProject(cy, "-Notes").WithCollaborator(bob, "Editor")

	path := filepath.Join(t.TempDir(), "export.csv")
	require.Contains(t, old.Command("export", "--password-hashes", path).Err, "Left out:")
	require.Equal(t, [5]int{4, 3, 5, 5, 5}, made(fresh.Command("import", path)))

	// Only the keys of projects that share a name differ, since they are IDs.
	rows := func(w *apitest.World) []string {
		file := regexp.MustCompile(`prj_\w+`).ReplaceAllString(w.Command("export", "--password-hashes").Out, "key")
		return slices.Sorted(strings.Lines(file))
	}
	require.Equal(t, rows(old), rows(fresh))
	moved := fresh.SignIn(ada.Email, ada.Password)
	require.ElementsMatch(t, people(ada, "acme"), people(moved, "acme"))
	require.Contains(t, people(moved, "acme"), "Site: cy COLLABORATOR content:read schema:edit")

	file, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Contains(t, string(file), `"'=HYPERLINK(""x""), Bob"`)
	require.Contains(t, string(file), ",'-Notes,")
}

func TestAnExportOfAnImportAddsNothingToIt(t *testing.T) {
	w := apitest.New(t)
	load(w, company)
	before := size(w)

	require.Empty(t, remarks(load(w, w.Command("export").Out)))
	require.Equal(t, before, size(w))
}

func TestAnExportHoldsHashesOnlyOnRequestAndNeverASquatters(t *testing.T) {
	old, fresh := apitest.New(t), apitest.Start(t)
	old.SignUp("ada")
	squatter := old.SignUpUnverified("bob")

	require.NotContains(t, old.Command("export").Out, "argon2")
	file := old.Command("export", "--password-hashes").Out
	require.Equal(t, 1, strings.Count(file, "argon2"))

	load(fresh, file)
	fresh.Anonymous().Call("signIn", V{"email": squatter.Email, "password": squatter.Password}).
		Fails(fault.InvalidCredentials)
}

func TestAnExportOverwritesNoFile(t *testing.T) {
	w := apitest.New(t)
	path := save(w, company)

	require.Contains(t, w.TryCommand("export", path).Err, "file exists")

	kept, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Equal(t, company, string(kept))
}
