package roster

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

const (
	// MaxFileSize is the most bytes that an import reads: some ten million rows.
	MaxFileSize = 1 << 30

	progressEvery = 100_000
	// maxSlugsKept bounds the cache of slugs that were made from organizations' names.
	maxSlugsKept = 20_000
)

var stagedColumns = []string{
	"line", "problem", "organization", "organization_key", "slug", "made_slug", "partner", "owner",
	"project", "project_name_key", "project_key", "email", "name", "name_key", "password_hash",
	"role", "role_key", "permissions",
}

// stage streams the file into the table file_rows. It reports whether it got to
// the end: past some faults, such as an open quote, nothing can be read.
func (im *importer) stage(ctx context.Context, file io.Reader) (complete bool, err error) {
	reader, err := sheet.NewReader(file, MaxFileSize, columns...)
	if err != nil {
		return false, err
	}
	if ignored := reader.Ignored(); len(ignored) > 0 {
		im.say("These columns are ignored: %q", ignored)
	}

	source := &rowSource{importer: im, reader: reader, slugs: map[string]string{}}
	_, err = im.tx.Pgx.CopyFrom(ctx, pgx.Identifier{"file_rows"}, stagedColumns, pgx.CopyFromFunc(source.next))
	switch {
	case source.failure != nil:
		return false, source.failure
	case err != nil:
		return false, err
	case im.summary.Rows == 0:
		return false, errors.New("the file has no rows below its header")
	}
	if line := reader.Windows1252(); line != 0 {
		im.say("The file is not UTF-8 and was read as Windows-1252. Check the accents of line %d afterwards.", line)
	}
	return !source.cutShort, nil
}

type rowSource struct {
	*importer
	reader   *sheet.Reader
	slugs    map[string]string
	cutShort bool
	// failure is kept here because COPY would return it wrapped in an error message of PostgreSQL's.
	failure error
}

func (s *rowSource) next() ([]any, error) {
	if s.cutShort {
		return nil, nil
	}
	from, err := s.reader.Next()
	unreadable, _ := errors.AsType[*sheet.Error](err)
	switch {
	case errors.Is(err, io.EOF):
		return nil, nil
	case unreadable != nil && unreadable.Line > 0:
		s.cutShort = true
		from = sheet.Row{Line: unreadable.Line, Problem: unreadable.Cause + ". The lines below were not read"}
	case err != nil:
		s.failure = err
		return nil, err
	}
	if s.summary.Rows++; s.summary.Rows%progressEvery == 0 {
		s.say("Read %d rows", s.summary.Rows)
	}

	r := parseRow(from, s.catalog)
	return []any{
		r.line, null(strings.Join(r.problems, " ")),
		null(r.organization.Name), null(r.organization.NameKey), null(r.slug), null(s.madeSlug(r)),
		r.partner, null(r.owner),
		null(r.project.Name), null(r.project.NameKey), r.projectKey,
		null(r.email), null(r.name.Name), null(r.name.NameKey), null(r.passwordHash),
		null(r.role.Name), null(r.role.NameKey), r.permissions,
	}, nil
}

func (s *rowSource) madeSlug(r *row) string {
	name := r.organization.Name
	if name == "" || r.slug != "" {
		return ""
	}
	if s.slugs[name] == "" {
		if len(s.slugs) == maxSlugsKept {
			clear(s.slugs)
		}
		s.slugs[name] = input.SlugFor(name)
	}
	return s.slugs[name]
}

func null(text string) any {
	if text == "" {
		return nil
	}
	return text
}
