package server_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// upgradeFromFirstRelease loads the database of release 0.1.0, changes it as that release could have, and migrates it.
func upgradeFromFirstRelease(t *testing.T, statements string) *postgres.DB {
	t.Parallel()
	url := loadDump(t, releases+"/0.1.0.sql", backendURL)
	execute(t, url, statements)
	db, err := postgres.Open(t.Context(), url, postgres.Options{})
	require.NoError(t, err)
	t.Cleanup(db.Close)
	require.NoError(t, db.Migrate(t.Context()))
	return db
}

func TestAnUpgradeEndsTheInvitationsOfPeopleWhoAreAlreadyThere(t *testing.T) {
	db := upgradeFromFirstRelease(t,
		"UPDATE invitations SET email = 'bob@example.com' WHERE email = 'carol@example.com'")

	var left []string
	require.NoError(t, db.NewRaw("SELECT email FROM invitations").Scan(t.Context(), &left))
	require.Equal(t, []string{"dave@example.com"}, left)
}

func TestAReplicaOfTheFirstReleaseStillSendsAccessChangedDuringAnUpgrade(t *testing.T) {
	db := upgradeFromFirstRelease(t, "DELETE FROM webhook_deliveries")

	// That release does not know the column changes_access.
	_, err := db.ExecContext(t.Context(), `
		INSERT INTO events (id, action, scope_id, subject_id, subject_name, actor_kind, actor_name, created_at)
		VALUES ('evt_old', 'member.removed', 'org_old', 'mem_old', 'Bob', 'ACCOUNT', 'Ada', now())`)
	require.NoError(t, err)

	var types []string
	require.NoError(t, db.NewRaw("SELECT type FROM webhook_deliveries").Scan(t.Context(), &types))
	require.ElementsMatch(t, []string{"member.removed", "access.changed"}, types)
}
