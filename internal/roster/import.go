package roster

import (
	"context"
	"crypto/rand"
	"embed"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/access/change"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Each step works on the whole file at once, in temporary tables named file_*.
// So time grows with the rows, and this process's memory does not.
//
//go:embed steps/*.sql
var steps embed.FS

// analyzeAbove is the number of new rows above which an import refreshes the planner's statistics.
const analyzeAbove = 1000

// bulkAbove is the number of new rows past which an event for each would take a
// quarter of the time, and bury webhook endpoints for hours. A test lowers it.
var bulkAbove = 200_000

// ImportOptions say how to import.
type ImportOptions struct {
	// DryRun checks and counts, and writes nothing.
	DryRun bool
	// Log receives the progress, and each line that is faulty or was not applied. It may be nil.
	Log io.Writer
}

// Summary counts the rows that an import read, and what it made of them.
type Summary struct {
	Rows          int
	Accounts      int
	Organizations int
	Projects      int
	Memberships   int
	Collaborators int
	// Passwords counts accounts that existed without one, and got the file's.
	Passwords int
	// Skipped counts rows that were not applied because of a change in Orgdeck, such as a member's removal.
	Skipped int
}

// Import makes what the file lists, except what an earlier import has made. If any line is faulty, it
// makes nothing. It reads the file again if it loses a race with the server.
func (s *Service) Import(ctx context.Context, file io.ReadSeeker, options ImportOptions) (*Summary, error) {
	var im *importer
	changes := change.Recorder{Gate: access.NewGate(s.DB, s.Catalog)}
	err := s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		if im != nil {
			im.say("The data changed meanwhile; starting again")
			if _, err := file.Seek(0, io.SeekStart); err != nil {
				return fmt.Errorf("nothing was imported, since the file cannot be read twice: %w", err)
			}
		}
		im = &importer{ImportOptions: options, tx: tx, catalog: s.Catalog, changes: changes}
		err := im.run(ctx, file)
		if postgres.Violates(err, "accounts_email_is_unique") ||
			postgres.Violates(err, "organizations_slug_is_unique") {
			return postgres.ErrRetry
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return &im.summary, nil
}

// importer is one attempt at an import.
type importer struct {
	ImportOptions
	tx      *postgres.Tx
	catalog *catalog.Catalog
	changes change.Recorder
	summary Summary
}

func (im *importer) run(ctx context.Context, file io.Reader) error {
	if err := im.prepare(ctx); err != nil {
		return err
	}
	complete, err := im.stage(ctx, file)
	if err != nil {
		return err
	}
	if complete {
		im.say("Checking %d rows", im.summary.Rows)
		if err := im.plan(ctx); err != nil {
			return err
		}
	}
	switch faulty, err := im.report(ctx, "file_faults"); {
	case err != nil:
		return err
	case faulty > 0:
		return fmt.Errorf("nothing was imported; faulty lines: %d", faulty)
	}

	if err := im.count(ctx); err != nil {
		return err
	}
	if !im.DryRun {
		if err := im.write(ctx); err != nil {
			return err
		}
	}
	_, err = im.report(ctx, "file_notes")
	return err
}

func (im *importer) prepare(ctx context.Context) error {
	if _, err := im.tx.Pgx.Exec(ctx, noTimeouts); err != nil {
		return err
	}
	if err := im.do(ctx, "prepare"); err != nil {
		return err
	}
	var batch pgx.Batch
	batch.Queue("INSERT INTO file_run VALUES ($1, $2)", im.tx.Now, rand.Text())
	for position, role := range im.catalog.DefaultRoles {
		batch.Queue("INSERT INTO file_default_roles VALUES ($1, $2, $3, $4, coalesce($5::text[], '{}'))",
			position, role.Name, dbmodels.Fold(role.Name), role.FullPrivileges, role.Permissions)
	}
	return im.tx.Pgx.SendBatch(ctx, &batch).Close()
}

// plan decides what to write, and finds the faults that only the whole file shows.
func (im *importer) plan(ctx context.Context) error {
	if err := im.do(ctx, "identify", "plan"); err != nil {
		return err
	}
	// An account may have given up its email address just before it was locked. If no earlier import has
	// named that email address, it is free now, and the next attempt makes a new account for it.
	var outdated bool
	err := im.tx.QueryRowContext(ctx, "SELECT EXISTS (SELECT FROM file_given_up WHERE first_seen)").Scan(&outdated)
	switch {
	case err != nil:
		return err
	case outdated:
		return postgres.ErrRetry
	}
	return im.do(ctx, "check")
}

func (im *importer) count(ctx context.Context) error {
	s := &im.summary
	return im.tx.QueryRowContext(ctx, `SELECT
		(SELECT count(*) FROM file_people WHERE is_new),
		(SELECT count(*) FROM file_new_organizations),
		(SELECT count(*) FROM file_projects WHERE is_new),
		count(*) FILTER (WHERE project_id IS NULL),
		count(project_id),
		(SELECT count(*) FROM file_first_passwords),
		(SELECT count(*) FROM file_settled WHERE note IS NOT NULL)
		FROM file_additions`).
		Scan(&s.Accounts, &s.Organizations, &s.Projects, &s.Memberships, &s.Collaborators, &s.Passwords, &s.Skipped)
}

func (im *importer) write(ctx context.Context) error {
	made := im.summary.Accounts + im.summary.Projects + im.summary.Memberships + im.summary.Collaborators
	if made > bulkAbove {
		im.say("At this size, new accounts and the people of new organizations and projects get no event each.")
		if _, err := im.tx.ExecContext(ctx, "UPDATE file_run SET bulk = true"); err != nil {
			return err
		}
	}
	for _, step := range []string{"accounts", "organizations", "projects", "people", "history"} {
		im.say("Writing %s", step)
		if err := im.do(ctx, "write_"+step); err != nil {
			return err
		}
	}
	if err := im.changes.RecordAll(event.AsOperator(ctx), im.tx, "file_events"); err != nil {
		return err
	}
	if made <= analyzeAbove {
		return nil
	}
	_, err := im.tx.Pgx.Exec(ctx, `SET LOCAL default_statistics_target TO DEFAULT;
		ANALYZE (SKIP_LOCKED) scopes, accounts, credentials, organizations, memberships,
			projects, project_roles, collaborators, events, imported`)
	return err
}

func (im *importer) do(ctx context.Context, names ...string) error {
	for _, name := range names {
		statements, err := steps.ReadFile("steps/" + name + ".sql")
		if err != nil {
			return err
		}
		if _, err := im.tx.Pgx.Exec(ctx, string(statements)); err != nil {
			return fmt.Errorf("nothing was imported; step %s: %w", name, err)
		}
	}
	return nil
}

// report logs the messages in a view by their line of the file, and returns the number of such lines.
func (im *importer) report(ctx context.Context, view string) (int, error) {
	rows, err := im.tx.Pgx.Query(ctx, "SELECT line, string_agg(text, ' ') FROM "+view+" GROUP BY line ORDER BY line",
		pgx.QueryExecModeExec)
	if err != nil {
		return 0, err
	}
	var (
		line int
		text string
	)
	tag, err := pgx.ForEachRow(rows, []any{&line, &text}, func() error {
		im.say("line %d: %s", line, text)
		return nil
	})
	return int(tag.RowsAffected()), err
}

func (im *importer) say(format string, args ...any) {
	if im.Log != nil {
		_, _ = fmt.Fprintf(im.Log, format+"\n", args...)
	}
}
