package roster_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/roster"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const (
	kimAlone = header + ",,kim@example.com,Kim,\n"
	// kimEverywhere gives Kim something of every kind, in lines 3 to 6.
	kimEverywhere = header + `Acme,,ada@example.com,Ada,Owner
Acme,,kim@example.com,Kim,Viewer
Acme,Site,kim@example.com,Kim,Admin
kim@example.com,Diary,,,
kim@example.com,Notes,ada@example.com,Ada,Editor
`
	emailChanged = "the account of kim@example.com has changed its email address, and no verified account has it now"
)

func changeEmail(p *apitest.Person, to string) {
	p.W.T.Helper()
	p.Call("changeEmail", V{"email": to, "password": p.Password}).OK()
	p.Call("verifyEmail", V{"token": p.W.Mail.Take(to, "Verify").Token()}).OK()
	p.Email = to
}

// importThenChangeEmail imports a file, and returns Kim once she has changed her email address.
func importThenChangeEmail(w *apitest.World, file string) *apitest.Person {
	load(w, file)
	kim := claim(w, "kim")
	changeEmail(kim, "kimberly@example.com")
	return kim
}

func skipped(cause string, lines ...int) (notes []string) {
	for _, line := range lines {
		notes = append(notes, fmt.Sprintf("line %d: Skipped: %s.", line, cause))
	}
	return notes
}

// holdings are a person's roles in organizations, their personal projects, and all the projects that they can enter.
type holdings struct{ roles, owns, enters []string }

var allOfKimsRows = holdings{[]string{"VIEWER"}, []string{"Diary", "Notes"}, []string{"Diary", "Notes", "Site"}}

func holdingsOf(p *apitest.Person) holdings {
	me := p.Me("memberships { nodes { role } } projects { nodes { name } } enterableProjects { nodes { name } }")
	sorted := func(list, field string) []string {
		return slices.Sorted(slices.Values(me.Get(list + ".nodes").Texts(field)))
	}
	return holdings{sorted("memberships", "role"), sorted("projects", "name"), sorted("enterableProjects", "name")}
}

func TestAnAccountGainsNothingFromAnEmailAddressThatItGaveUp(t *testing.T) {
	w := apitest.New(t)
	kim := importThenChangeEmail(w, kimAlone)

	output := load(w, kimEverywhere)

	require.Zero(t, holdingsOf(kim))
	require.Equal(t, skipped(emailChanged, 3, 4, 5, 6), remarks(output))
	require.Equal(t, [5]int{1, 1, 1, 1, 0}, made(output))
	require.Contains(t, output.Out, "Rows skipped, each for the reason above: 4.")
}

func TestSkippedRowsApplyOnceAVerifiedAccountHasTheEmailAddress(t *testing.T) {
	w := apitest.New(t)
	kim := importThenChangeEmail(w, kimAlone)
	load(w, kimEverywhere)

	successor := w.SignUpUnverified("kim")
	require.Equal(t, skipped(emailChanged, 3, 4, 5, 6), remarks(load(w, kimEverywhere)))
	require.Zero(t, holdingsOf(successor))

	successor.Call("verifyEmail", V{"token": w.Mail.Take(successor.Email, "Verify").Token()}).OK()
	require.Empty(t, remarks(load(w, kimEverywhere)))
	require.Equal(t, allOfKimsRows, holdingsOf(successor))
	require.Zero(t, holdingsOf(kim))
}

func TestWhatTheFormerHolderHasByOtherMeansDoesNotUseUpARow(t *testing.T) {
	w := apitest.New(t)
	kim := importThenChangeEmail(w, kimAlone)
	kim.CreateProject(kim, "Diary")
	kim.CreateProject(kim, "Notes")
	kim.CreateProject(kim, "Notes")
	load(w, header+"Acme,,ada@example.com,Ada,Owner\nAcme,,kimberly@example.com,Kim,Viewer")

	require.Equal(t, skipped(emailChanged, 3, 4, 5, 6), remarks(load(w, kimEverywhere)))

	successor := w.SignUp("kim")
	require.Empty(t, remarks(load(w, kimEverywhere)))
	require.Equal(t, allOfKimsRows, holdingsOf(successor))
}

func TestAPersonalProjectGainsNoCollaboratorThroughItsOwnersOldEmailAddress(t *testing.T) {
	w := apitest.New(t)
	kim := importThenChangeEmail(w, kimEverywhere)
	bob := w.SignUp("bob")
	const file = header + "kim@example.com,Notes,bob@example.com,Bob,Admin"

	require.Equal(t, skipped(emailChanged, 2), remarks(load(w, file)))

	successor := w.SignUp("kim")
	require.Equal(t, skipped("its project belongs to another account, which had kim@example.com before", 2),
		remarks(load(w, file)))
	require.Zero(t, holdingsOf(bob))

	changeEmail(successor, "successor@example.com")
	changeEmail(kim, "kim@example.com")
	require.Empty(t, remarks(load(w, file)))
	require.Equal(t, holdings{enters: []string{"Notes"}}, holdingsOf(bob))
}

func TestAnAccountGetsNoFirstPasswordThroughItsOldEmailAddress(t *testing.T) {
	w := apitest.New(t)
	load(w, kimAlone)
	// The API asks for a password before it changes an email address, and this account has none.
	_, err := w.DB.ExecContext(t.Context(), "UPDATE accounts SET email = 'kimberly@example.com'")
	require.NoError(t, err)

	output := load(w, "organization,project,email,name,role,password_hash\n,,kim@example.com,Kim,,"+hashOf(t, chosen))

	require.Equal(t, skipped(emailChanged, 2), remarks(output))
	w.Anonymous().Call("signIn", V{"email": "kimberly@example.com", "password": chosen}).Fails(fault.InvalidCredentials)
}

func TestAnOldEmailAddressCannotBeANewOrganizationsOnlyOwner(t *testing.T) {
	w := apitest.New(t)
	importThenChangeEmail(w, kimAlone)

	faults := refused(w, header+"Acme,,kim@example.com,Kim,Owner")

	require.Len(t, faults, 1)
	require.Contains(t, faults[0], `line 2: The organization "Acme" has no Owner.`)
}

func TestRowsWithTheNewEmailAddressApplyBesideThoseWithTheOld(t *testing.T) {
	w := apitest.New(t)
	kim := importThenChangeEmail(w, kimAlone)

	output := load(w, kimEverywhere+`Acme,,kimberly@example.com,Kim,Viewer
Acme,Site,kimberly@example.com,Kim,Editor
kimberly@example.com,Diary,,,
kimberly@example.com,Notes,ada@example.com,Ada,Editor`)

	require.Equal(t, skipped(emailChanged, 3, 4, 5, 6), remarks(output))
	require.Equal(t, allOfKimsRows, holdingsOf(kim))
	require.Contains(t, people(kim, "acme"), "Site: Kim COLLABORATOR content:read content:edit content:publish")
}

func TestAnOldFileChangesNothingAfterAChangeOfEmailAddress(t *testing.T) {
	w := apitest.New(t)
	file := strings.Replace(kimEverywhere, "role\n", "role,password_hash\n", 1) +
		",,kim@example.com,Kim,," + hashOf(t, "from before")
	kim := importThenChangeEmail(w, file)
	before := size(w)

	require.Empty(t, remarks(load(w, file)))
	require.Equal(t, before, size(w))

	successor := w.SignUp("kim")
	before = size(w)
	require.Equal(t, slices.Concat(
		skipped("an earlier import applied it to another account, which had kim@example.com then", 3, 4),
		skipped("its project belongs to another account, which had kim@example.com before", 5, 6),
	), remarks(load(w, file)))
	require.Equal(t, before, size(w))
	require.Zero(t, holdingsOf(successor))
	require.Equal(t, allOfKimsRows, holdingsOf(kim))
}

// beforeLocks is a tracer that acts once, when an import has identified its people and is about to lock them.
type beforeLocks struct{ act func() }

func (b *beforeLocks) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	if b.act != nil && strings.Contains(data.SQL, "FOR NO KEY UPDATE") {
		b.act()
		b.act = nil
	}
	return ctx
}

func (*beforeLocks) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}

// loadWithRace imports a file, and calls meanwhile just before the import takes its locks.
func loadWithRace(w *apitest.World, file string, meanwhile func()) apitest.Output {
	tracer := &beforeLocks{meanwhile}
	db, err := postgres.Open(w.T.Context(), w.DB.Pool.Config().ConnString(), postgres.Options{Tracer: tracer})
	require.NoError(w.T, err)
	defer db.Close()

	var log strings.Builder
	service := roster.Service{DB: db, Catalog: w.Server.Store.Catalog}
	_, err = service.Import(w.T.Context(), strings.NewReader(file), roster.ImportOptions{Log: &log})
	require.NoError(w.T, err)
	require.Nil(w.T, tracer.act, "the import took no locks")
	return apitest.Output{Err: log.String()}
}

func TestAnImportHeedsAChangeOfEmailAddressJustBeforeItsLocks(t *testing.T) {
	w := apitest.New(t)
	load(w, kimAlone)
	kim := claim(w, "kim")

	output := loadWithRace(w, kimEverywhere, func() { changeEmail(kim, "kimberly@example.com") })

	require.Equal(t, skipped(emailChanged, 3, 4, 5, 6), remarks(output))
	require.Zero(t, holdingsOf(kim))
}

func TestAnImportHeedsADeletionJustBeforeItsLocks(t *testing.T) {
	w := apitest.New(t)
	load(w, kimAlone)
	kim := claim(w, "kim")

	output := loadWithRace(w, kimEverywhere, func() { kim.Call("deleteAccount", V{"password": chosen}).OK() })

	require.Equal(t, slices.Concat(
		skipped("the account of kim@example.com was deleted after an earlier import", 3, 4),
		skipped("its organization or personal owner was deleted after an earlier import", 5, 6),
	), remarks(output))
}

func TestAnEmailAddressThatIsFreedDuringItsFirstImportGetsANewAccount(t *testing.T) {
	t.Parallel()
	for name, giveUp := range map[string]func(*apitest.Person){
		"changed": func(kim *apitest.Person) { changeEmail(kim, "kimberly@example.com") },
		"deleted": func(kim *apitest.Person) { kim.Call("deleteAccount", V{"password": kim.Password}).OK() },
	} {
		t.Run(name, func(t *testing.T) {
			w := apitest.New(t)
			kim := w.SignUp("kim")

			output := loadWithRace(w, kimEverywhere, func() { giveUp(kim) })

			require.Empty(t, remarks(output))
			successor := claim(w, "kim")
			require.NotEqual(t, kim.ID, successor.ID)
			require.Equal(t, allOfKimsRows, holdingsOf(successor))
		})
	}
}

func TestAChangeOfEmailAddressWaitsForAnImportThatHasLockedTheAccount(t *testing.T) {
	w := apitest.New(t)
	kim := w.SignUp("kim")
	kim.Call("changeEmail", V{"email": "kimberly@example.com", "password": kim.Password}).OK()
	token, verified := w.Mail.Take("kimberly@example.com", "Verify").Token(), make(chan *apitest.Result, 1)
	log := &onLine{"Writing accounts", func() {
		go func() { verified <- kim.Call("verifyEmail", V{"token": token}) }()
		w.AwaitLockWaiter()
	}}

	service := roster.Service{DB: w.DB, Catalog: w.Server.Store.Catalog}
	_, err := service.Import(t.Context(), strings.NewReader(kimEverywhere), roster.ImportOptions{Log: log})

	require.NoError(t, err)
	(<-verified).OK()
	require.Equal(t, allOfKimsRows, holdingsOf(kim))
}
