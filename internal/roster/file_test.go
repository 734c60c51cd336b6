package roster_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestABadFileGetsEveryFaultyLineAndItsCause(t *testing.T) {
	w := apitest.New(t)
	first, second := hashOf(t, "one"), hashOf(t, "two")
	rows := []struct{ row, fault string }{
		{"Acme,,ada@example.com,Ada,Owner," + first, ""},
		{"Acme,,not an address,Bob,Viewer", "not an email address"},
		{"Acme,,bob@example.com,Bob,Boss", `"Boss" is not a member's role`},
		{"Acme,,bob@example.com,Bob,", "The role is empty"},
		{"Acme,,,Bob,Viewer", "The email is empty"},
		{",Site,bob@example.com,Bob,Editor", "The organization is empty"},
		{"Acme,,cy@example.com," + strings.Repeat("y", 101) + ",Viewer", "The name has 101 characters"},
		{"Acme,,cy@example.com,Cy,Viewer,plain secret", "neither bcrypt"},
		{"Acme,,cy@example.com,Cy,Viewer,$argon2id$v=19$m=8,t=1,p=1$secret,,,x", "put quotes around"},
		{"Acme,Site,ada@example.com,Ada,Editor," + second, "Line 2 gives ada@example.com another password hash"},
		{"Acme,,ADA@example.com,Ada,Viewer", "Line 2 gives ada@example.com another role"},
		{"Acme,,ada@example.com,Ada,owner", ""},
		{"Acme,,dee@example.com,Dee,Developer", "partner program"},
		{"Acme,Site,dee@example.com,Dee,Owner", `no role "Owner". Use one of Admin, Editor, Read-only, Tester`},
		{"Acme,Site,eve@example.com,Eve,Tester,,,content:read", ""},
		{"Acme,Site,fay@example.com,Fay,Tester,,,none", `Line 16 gives the role "Tester" other permissions`},
		{"Acme,Site,gus@example.com,Gus,Pilot,,,plane:fly", `no permission "plane:fly"`},
		{"Acme,Site,hal@example.com,Hal,Admin,,,content:read", "Admin has full privileges"},
		{"Headless,,bob@example.com,Bob,Viewer", `"Headless" has no Owner`},
		{"Typo,,bob.example.com,Bob,Owner", "not an email address"},
		{"Typo,,bob@example.com,Bob,Viewer", ""},
		{"ada@example.com,,bob@example.com,Bob,Viewer", "A personal account has no members"},
		{"ada@example.com,Notes,ada@example.com,Ada,Editor", "cannot be its collaborator"},
		{"ada@example.com,Notes,ada@example.com,Ada,Owner", ""},
		{"Twin,,ada@example.com,Ada,Owner,,twin", ""},
		{"Twin,,bob@example.com,Bob,Owner", `"Twin" has a slug in line 26 and none here`},
		{"Other,,bob@example.com,Bob,Owner,,twin", `Line 26 gives the slug twin to "Twin"`},
		{"Slugged,,bob@example.com,Bob,Owner,,no spaces", "A slug has"},
	}
	file, want := "organization,project,email,name,role,password_hash,slug,role_permissions\n", map[int]string{}
	for i, r := range rows {
		if file += r.row + "\n"; r.fault != "" {
			want[i+2] = r.fault
		}
	}

	faults := refused(w, file)

	for _, fault := range faults {
		var line int
		_, err := fmt.Sscanf(fault, "line %d:", &line)
		require.NoError(t, err)
		require.Contains(t, want, line, fault)
		require.Contains(t, fault, want[line])
		require.NotContains(t, fault, "secret")
	}
	require.Len(t, faults, len(want))
}

func TestAFileThatCannotBeReadSaysWhy(t *testing.T) {
	w := apitest.New(t)
	for file, why := range map[string]string{
		"PK\x03\x04":             `save the file as "CSV UTF-8"`,
		header:                   "no rows below its header",
		"organization,email\n":   "line 1: the header has no column named project or name or role",
		company + `Acme,"Site,,`: "line 9: A quote",
	} {
		output := w.TryCommand("import", save(w, file))
		require.Equal(t, 1, output.Code)
		require.Contains(t, output.Err, why)
	}
	require.Zero(t, w.Count("SELECT count(*) FROM accounts"))
}

func TestAProjectGetsNoMoreRolesThanTheAPIAllows(t *testing.T) {
	w := apitest.New(t)
	file := "organization,project,email,name,role,role_permissions\n"
	for i := range 97 {
		file += fmt.Sprintf("ada@example.com,Site,p%d@example.com,Someone,Role %[1]d,none\n", i)
	}
	require.Equal(t, []string{"line 99: A project holds at most 100 roles."},
		refused(w, file+"ada@example.com,Site,q@example.com,Q,Last,none"))
	load(w, file)
}

func TestAMissingOrSecondNameIsReported(t *testing.T) {
	w := apitest.New(t)

	output := load(w, header+`Acme,,ada@example.com,,Owner
Acme,,bob@example.com,Bob,Viewer
Acme,Site,bob@example.com,Robert,Editor`)

	require.Equal(t, []string{
		"line 2: No row gives ada@example.com a name, so the account is named after its address.",
		`line 4: bob@example.com is named "Bob", as in line 3.`,
	}, remarks(output))
	require.Equal(t, "ada", claim(w, "ada").Name)
}

func TestEveryWayOfSavingAFileImportsAlike(t *testing.T) {
	separated := func(by string) string { return strings.NewReplacer(", ", ", ", ",", by).Replace(company) }
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(separated("\t"))
	require.NoError(t, err)
	fromExcel := "sep=;\r\n" + strings.ReplaceAll(separated(";"), "\n", "\r\n")
	western, err := charmap.Windows1252.NewEncoder().String(fromExcel)
	require.NoError(t, err)
	typed := "\ufeffOur customers\r\r Role ,E-mail,Notes,NAME,Project,Organisation\r" +
		strings.ReplaceAll(`OWNER,Ada Müller <Ada@Example.com>,boss,,,Café Acme
owner, bob@example.com ,,"O’Baker, Bob",,café acme
,,,,,
viewer,mailto:cy@example.com,,Cy,,Café Acme
read only,bob@example.com,,,Website,Café Acme
ADMIN,cy@example.com,,Cy,website,Café Acme
editor,dee@example.com,,Dee,Shop,Café Acme
Read-Only,dee@example.com,,Dee,Notebook,ADA@example.com`, "\n", "\r")

	clean := apitest.New(t)
	load(clean, company)
	want := clean.Command("export").Out
	require.Contains(t, want, `Café Acme,Website,bob@example.com,"O’Baker, Bob",Read-only`)
	for name, file := range map[string]string{
		"UTF-16 with tabs": utf16, "Windows-1252 from Excel": western, "typed by hand": typed,
	} {
		t.Run(name, func(t *testing.T) {
			w := apitest.New(t)
			load(w, file)
			require.Equal(t, want, w.Command("export").Out)
		})
	}
}
