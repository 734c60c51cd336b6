package access_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestWritesQueuedOnOneScopeLeaveConnectionsForOtherCustomers(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme")
	writes := 2 * int(w.DB.Pool.Config().MaxConns)
	waiting := func() int {
		return w.Count("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")
	}

	renamed := make(chan []*apitest.Result)
	require.NoError(t, w.DB.InTx(t.Context(), func(tx *postgres.Tx) error {
		require.NoError(t, access.Lock(t.Context(), tx, acme.ID))
		go func() {
			renamed <- apitest.Together(writes, func(int) *apitest.Result { return ada.Call("renameOrganization", V{"id": acme.ID, "name": "Apex"}) })
		}()
		require.Eventually(t, func() bool { return waiting() >= 2 }, apitest.Patience, 10*time.Millisecond)

		bob.CreateProject(bob, "Website")
		require.Equal(t, 2, waiting())
		return nil
	}))
	require.Equal(t, map[fault.Code]int{"": writes}, apitest.Codes(<-renamed))
}
