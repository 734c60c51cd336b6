package access_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// whileListsHang sends queries that hang in the database, as slow ones would. It requires that
// exactly so many of them hold a connection, before and after it calls meanwhile.
func whileListsHang(w *apitest.World, connections, queries int, send func(i int) *apitest.Result, meanwhile func()) {
	w.T.Helper()
	hanging := func() int {
		return w.Count(
			"SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'relation'")
	}
	answers := make(chan []*apitest.Result)
	require.NoError(w.T, w.DB.InTx(w.T.Context(), func(tx *postgres.Tx) error {
		_, err := tx.ExecContext(w.T.Context(), "LOCK project_entries")
		require.NoError(w.T, err)
		go func() { answers <- apitest.Together(queries, send) }()
		apitest.Eventually(w.T, "the lists hang", func() bool { return hanging() >= connections })
		meanwhile()
		require.Equal(w.T, connections, hanging())
		return nil
	}))
	require.Equal(w.T, map[fault.Code]int{"": queries}, apitest.Codes(<-answers))
}

func readLog(p *apitest.Person, of *apitest.Organization, aliases int) *apitest.Result {
	var fields strings.Builder
	for i := range aliases {
		fmt.Fprintf(&fields, "log%d: auditLog(first: 1) { totalCount } ", i)
	}
	return p.Call("organization", V{"slug": of.Slug}, fields.String())
}

func TestOneScopesSlowListsTakeFewConnectionsAndHoldUpNoAccessCheck(t *testing.T) {
	w := apitest.New(t)
	founder, neighbour := w.SignUp("founder"), w.SignUp("neighbour")
	acme, other := founder.CreateOrganization("Acme"), neighbour.CreateOrganization("Other")
	site := founder.CreateProject(acme, "Website")
	owners := []*apitest.Person{founder}
	for i := range access.ReadersAtOnce() + 1 {
		owners = append(owners, w.SignUp(fmt.Sprint("owner", i)))
		acme.WithOwner(owners[i+1])
	}

	whileListsHang(w, access.ReadersAtOnce(), 3*len(owners),
		func(i int) *apitest.Result { return readLog(owners[i%len(owners)], acme, 10) },
		func() {
			members := neighbour.Node(other.ID, "Organization", "members { totalCount }")
			require.Equal(t, 1, members.Get("members.totalCount").Int())
			require.True(t, founder.AccessTo(site).Allowed)
			require.Equal(t, "Acme", founder.Node(site.ID, "Project", "owner { name }").Get("owner.name").Text())
		})
}

func TestOneAccountsSlowListsTakeFewConnectionsHoweverManyScopesItHas(t *testing.T) {
	w := apitest.New(t)
	ada, neighbour := w.SignUp("ada"), w.SignUp("neighbour")
	var (
		organizations []*apitest.Organization
		devices       []*apitest.Person
	)
	for i := range access.ReadersAtOnce() + 2 {
		organizations = append(organizations, ada.CreateOrganization(fmt.Sprint("Organization ", i)))
		devices = append(devices, ada.NewSession())
	}

	whileListsHang(w, access.ReadersAtOnce(), len(organizations),
		func(i int) *apitest.Result { return readLog(devices[i], organizations[i], 1) },
		func() { require.Equal(t, 1, neighbour.Me("sessions { totalCount }").Get("sessions.totalCount").Int()) })
}

func TestAListThatGetsNoTurnIsRefusedAndCanBeAskedForAgain(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	acme := ada.CreateOrganization("Acme")
	turns := make([]access.Turn, access.ReadersAtOnce())
	for i := range turns {
		turns[i] = w.Server.Services.Gate.NewTurn()
		colleague := access.AsAccount(&dbmodels.Account{Record: dbmodels.Record{ID: fmt.Sprint(i)}})
		require.NoError(t, turns[i].Take(t.Context(), colleague, acme.ID))
	}

	require.Equal(t, 1, readLog(ada, acme, 1).Fails(fault.RateLimited).Extensions.RetryAfter)

	turns[0].Release()
	readLog(ada, acme, 1).OK()
}

func TestAccessChecksAndReadinessAnswerWhileThePoolIsFull(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	site := ada.CreateProject(ada, "Website")
	token := ada.Call("createApiToken", V{"name": "CI"}, "token").OK().Get("token").Text()
	projectToken := ada.ProjectToken(site)
	for range w.DB.Pool.Config().MaxConns {
		conn, err := w.DB.Pool.Acquire(t.Context())
		require.NoError(t, err)
		t.Cleanup(conn.Release)
	}
	w.Clock.Advance(2 * time.Second) // so that the signing keys are read again

	require.True(t, ada.AccessTo(site).Allowed)
	require.True(t, ada.WithToken(token).AccessTo(site).Allowed)
	require.False(t, w.Anonymous().Call("verifyProjectToken", V{"token": projectToken}).OK().Null())
	status, _ := w.Get("/readyz")
	require.Equal(t, http.StatusOK, status)
}

func TestAStandingThatNoDirectiveCheckedIsAnError(t *testing.T) {
	_, err := access.StandingTo(t.Context(), "prj_unchecked")
	require.ErrorContains(t, err, "no directive has checked")
}
