package embedded

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Restore loads a backup into the database at databaseURL, embedded or not, all or nothing. The
// database must have no tables, so this comes before the migrations, never after.
func Restore(ctx context.Context, databaseURL, path string) error {
	if err := restore(ctx, databaseURL, path); err != nil {
		return fmt.Errorf("cannot restore %s: %w", path, err)
	}
	return nil
}

func restore(ctx context.Context, databaseURL, path string) error {
	backup, err := openBackup(path)
	if err != nil {
		return err
	}
	defer backup.Close()
	publicURL, secretEnv, err := forLibpq(databaseURL)
	if err != nil {
		return err
	}
	db, err := inspect(ctx, databaseURL)
	if err != nil {
		return err
	}
	if db.tables > 0 {
		return errors.New("the database already holds tables, and a restore overwrites nothing. " +
			"Set DATA_DIR to a new folder, or DATABASE_URL to an empty database, " +
			"and restore before Orgdeck first starts there")
	}
	bin, err := thisMachine(slog.Default()).restorer(ctx, db.major)
	if err != nil {
		return err
	}

	// Owners, grants and comments on extensions are left out: a hosted database's role may set none.
	//nolint:gosec // This runs PostgreSQL's own program, without a shell.
	load := exec.CommandContext(ctx, filepath.Join(bin, "pg_restore"), "--single-transaction", "--exit-on-error",
		"--no-owner", "--no-privileges", "--no-comments", "--no-password", "--dbname", publicURL)
	load.Env = append(os.Environ(), secretEnv...)
	load.Stdin = backup
	if err := run(load); err != nil {
		// Later lines can quote the row that failed, secrets and all.
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return errors.New(cause)
	}
	analyze(ctx, databaseURL)
	return nil
}

func openBackup(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	const signature = "PGDMP"
	if start, _ := io.ReadAll(io.NewSectionReader(file, 0, int64(len(signature)))); string(start) != signature {
		err := errors.New("it is not a file made by `orgdeck backup` or `pg_dump --format=custom`")
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// libpqParameters are those that say where to connect and how safely. libpq refuses pgx's own.
var libpqParameters = []string{
	"host", "port", "user", "dbname", "passfile", "service", "options", "connect_timeout", "target_session_attrs",
	"sslmode", "sslcert", "sslkey", "sslrootcert", "sslsni", "sslnegotiation", "channel_binding", "require_auth",
}

// forLibpq splits a database URL into a URL without the password, and environment variables that carry
// the password. Only the first may go on a command line, which every user of the machine can read.
func forLibpq(databaseURL string) (publicURL string, env []string, err error) {
	u, err := url.Parse(databaseURL)
	if err != nil || (u.Scheme != "postgres" && u.Scheme != "postgresql") {
		// The parser's error would quote the password.
		return "", nil, errors.New("DATABASE_URL must look like postgres://name:password@host/database")
	}
	password, _ := u.User.Password()
	u.User = url.User(u.User.Username())
	var kept []string
	for pair := range strings.SplitSeq(u.RawQuery, "&") {
		name, value, _ := strings.Cut(pair, "=")
		if name == "password" {
			password, _ = url.PathUnescape(value) // If it is malformed, connecting says so.
		} else if slices.Contains(libpqParameters, name) {
			kept = append(kept, pair)
		}
	}
	u.RawQuery = strings.Join(kept, "&")
	if password != "" {
		env = []string{"PGPASSWORD=" + password}
	}
	return u.String(), env, nil
}

type database struct{ major, tables int }

func inspect(ctx context.Context, databaseURL string) (database, error) {
	conn, err := pgx.Connect(ctx, databaseURL)
	if err != nil {
		return database{}, err
	}
	defer conn.Close(ctx)
	// Hosting providers put tables of their own in other schemas, and in extensions.
	var db database
	err = conn.QueryRow(ctx, `
		SELECT current_setting('server_version_num')::int / 10000, count(*)
		FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
		WHERE c.relkind IN ('r', 'p') AND n.nspname IN ('public', current_schema)
		  AND NOT EXISTS (
			SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')`,
	).Scan(&db.major, &db.tables)
	return db, err
}

// analyze gathers the planner's statistics, which a backup lacks. It ignores errors, because
// autovacuum will gather them too, only later.
func analyze(ctx context.Context, databaseURL string) {
	if conn, err := pgx.Connect(ctx, databaseURL); err == nil {
		_, _ = conn.Exec(ctx, "ANALYZE")
		_ = conn.Close(ctx)
	}
}
