package roster_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/roster"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// onLine is a log that calls act once, at the first line that contains the words.
type onLine struct {
	words string
	act   func()
}

func (l *onLine) Write(line []byte) (int, error) {
	if l.act != nil && strings.Contains(string(line), l.words) {
		l.act()
		l.act = nil
	}
	return len(line), nil
}

func TestAnImportStartsAgainWhenAnEmailAddressIsTakenMeanwhile(t *testing.T) {
	w := apitest.New(t)
	var ada *apitest.Person
	log := &onLine{"Writing accounts", func() { ada = w.SignUp("ada") }}

	service := roster.Service{DB: w.DB, Catalog: w.Server.Store.Catalog}
	summary, err := service.Import(t.Context(), strings.NewReader(company), roster.ImportOptions{Log: log})

	require.NoError(t, err)
	require.Equal(t, 3, summary.Accounts)
	require.Contains(t, people(ada, "cafe-acme"), "Shop: ada ORGANIZATION_ROLE full")
}

func TestAnImportWaitsForAWriteInItsScopeAndHeedsIt(t *testing.T) {
	w := apitest.New(t)
	load(w, company)
	ada := claim(w, "ada")
	acme, shop := organization(ada, "cafe-acme"), project(ada, "cafe-acme", "Shop")
	path, done := save(w, header+"Café Acme,Shop,cy@example.com,Cy,Admin"), make(chan apitest.Output)

	require.NoError(t, w.DB.InTx(t.Context(), func(tx *postgres.Tx) error {
		require.NoError(t, access.Lock(t.Context(), tx, acme.ID))
		go func() { done <- w.TryCommand("import", path) }()
		w.AwaitLockWaiter()
		_, err := tx.ExecContext(t.Context(), "UPDATE projects SET scope_id = ? WHERE id = ?", ada.ID, shop.ID)
		return err
	}))

	require.Equal(t, []string{"line 2: Skipped: its project was deleted or transferred after an earlier import."},
		remarks(<-done))
}
