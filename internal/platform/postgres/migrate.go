package postgres

import (
	"context"
	"fmt"
	"io/fs"
	"log/slog"
	"path"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"

	"github.com/orgdeck/orgdeck/dbmodels"
)

const (
	minServerVersion = 150000
	// migrationLock is an arbitrary number that names the advisory lock.
	migrationLock = 0x6f7267646563
	noTimeouts    = "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0"
)

// Migrate brings the database up to date. Replicas that start together take
// turns, and a database that a later release has migrated is refused.
func (db *DB) Migrate(ctx context.Context) error {
	// A transaction holds the lock, since a pooler may move a session's.
	return pgx.BeginFunc(ctx, db.Pool, func(lock pgx.Tx) error {
		if err := checkServer(ctx, lock); err != nil {
			return err
		}
		if _, err := lock.Exec(ctx, fmt.Sprintf("%s; SELECT pg_advisory_xact_lock(%d)", noTimeouts, migrationLock)); err != nil {
			return err
		}
		pending, err := db.pendingMigrations(ctx)
		if err != nil {
			return err
		}
		if err := db.migrateJobQueue(ctx); err != nil {
			return fmt.Errorf("migrating the job queue: %w", err)
		}
		for _, file := range pending {
			if err := db.apply(ctx, file); err != nil {
				return fmt.Errorf("migration %s: %w", path.Base(file), err)
			}
		}
		return nil
	})
}

func checkServer(ctx context.Context, tx pgx.Tx) error {
	var (
		version  int
		encoding string
	)
	err := tx.QueryRow(ctx, "SELECT current_setting('server_version_num')::int, current_setting('server_encoding')").
		Scan(&version, &encoding)
	switch {
	case err != nil:
		return err
	case version < minServerVersion:
		return fmt.Errorf("DATABASE_URL leads to PostgreSQL %d; Orgdeck needs 15 or later", version/10000)
	case encoding != "UTF8":
		return fmt.Errorf("DATABASE_URL leads to a database in %s; create one with ENCODING 'UTF8'", encoding)
	}
	return nil
}

func (db *DB) pendingMigrations(ctx context.Context) ([]string, error) {
	_, err := db.Pool.Exec(ctx, `CREATE TABLE IF NOT EXISTS schema_migrations (
		name text PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now())`)
	if err != nil {
		return nil, err
	}
	var applied []string
	if err := db.NewRaw("SELECT name FROM schema_migrations").Scan(ctx, &applied); err != nil {
		return nil, err
	}
	files, err := fs.Glob(dbmodels.Migrations, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	for _, name := range applied {
		i := slices.Index(files, "migrations/"+name)
		if i < 0 {
			return nil, fmt.Errorf("a newer Orgdeck has migrated this database (%s); run that release or a later one", name)
		}
		files = slices.Delete(files, i, i+1)
	}
	return files, nil
}

func (db *DB) apply(ctx context.Context, file string) error {
	statements, err := fs.ReadFile(dbmodels.Migrations, file)
	if err != nil {
		return err
	}
	return pgx.BeginFunc(ctx, db.Pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, noTimeouts+";\n"+string(statements)); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, "INSERT INTO schema_migrations (name) VALUES ($1)", path.Base(file))
		return err
	})
}

func (db *DB) migrateJobQueue(ctx context.Context) error {
	migrator, err := rivermigrate.New(riverpgxv5.New(db.Pool), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	return err
}
