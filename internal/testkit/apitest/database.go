package apitest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/embedded"
)

// cluster is the PostgreSQL server that all tests in a binary share. It starts with the first test
// that needs it.
var cluster struct {
	dir      string
	once     sync.Once
	err      error
	postgres *embedded.Postgres
	admin    *postgres.DB
	created  atomic.Int64
}

// Main runs the tests and then stops PostgreSQL. Every package that uses apitest must call it from
// TestMain.
func Main(m *testing.M) {
	dir, err := os.MkdirTemp("", "orgdeck-test-")
	if err != nil {
		panic(err)
	}
	cluster.dir = dir
	code := m.Run()
	if cluster.admin != nil {
		cluster.admin.Close()
	}
	if cluster.postgres != nil {
		_ = cluster.postgres.Stop()
	}
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

func startCluster(ctx context.Context) (err error) {
	if cluster.dir == "" {
		panic("call apitest.Main from TestMain")
	}
	if cluster.postgres, err = embedded.Start(ctx, embedded.Options{Dir: cluster.dir, Throwaway: true}); err != nil {
		return err
	}
	if cluster.admin, err = postgres.Open(ctx, cluster.postgres.URL(), postgres.Options{}); err != nil {
		return err
	}
	if _, err := cluster.admin.ExecContext(ctx, "CREATE DATABASE migrated"); err != nil {
		return err
	}
	template, err := postgres.Open(ctx, databaseURL("migrated"), postgres.Options{})
	if err != nil {
		return err
	}
	defer template.Close()
	return template.Migrate(ctx)
}

// NewDatabase creates a migrated database for this test alone, and returns its URL.
func NewDatabase(t testing.TB) string { return copyDatabase(t, "migrated") }

// EmptyDatabase creates a database without tables, and returns its URL.
func EmptyDatabase(t testing.TB) string { return copyDatabase(t, "template0") }

func copyDatabase(t testing.TB, template string) string {
	t.Helper()
	ctx := context.Background()
	cluster.once.Do(func() { cluster.err = startCluster(ctx) })
	require.NoError(t, cluster.err)

	name := fmt.Sprintf("test_%d", cluster.created.Add(1))
	_, err := cluster.admin.ExecContext(ctx, "CREATE DATABASE "+name+" TEMPLATE "+template)
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = cluster.admin.ExecContext(ctx, "DROP DATABASE "+name+" WITH (FORCE)") })
	return databaseURL(name)
}

func databaseURL(name string) string {
	parsed, _ := url.Parse(cluster.postgres.URL())
	parsed.Path = "/" + name
	return parsed.String()
}
