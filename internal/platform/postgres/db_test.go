package postgres_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestABusyDatabaseIsNotCalledUnreachable(t *testing.T) {
	t.Parallel()
	db, err := postgres.Open(t.Context(), apitest.EmptyDatabase(t)+"&pool_max_conns=1", postgres.Options{})
	require.NoError(t, err)
	defer db.Close()
	only, err := db.Pool.Acquire(t.Context())
	require.NoError(t, err)
	defer only.Release()

	for name, run := range map[string]func(context.Context) error{
		"waiting for a connection": db.Pool.Ping,
		"waiting for a statement": func(ctx context.Context) error {
			_, err := only.Exec(ctx, "SELECT pg_sleep(5)")
			return err
		},
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		err := run(ctx)
		cancel()
		require.ErrorIs(t, err, context.DeadlineExceeded, name)
		require.False(t, postgres.Unreachable(err), name)
	}
}
