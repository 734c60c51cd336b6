package access

import (
	"context"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/input"
)

// externalPrefix marks the product's own ID for an account or a project, where it stands in for Orgdeck's.
const externalPrefix = "external:"

// resolved is the SQL for the ID that a given text stands for in a table.
func resolved(table, given string) string {
	return fmt.Sprintf(`CASE WHEN starts_with(%[2]s, '%[3]s')
		THEN (SELECT id FROM %[1]s WHERE external_id = substr(%[2]s, %[4]d)) ELSE %[2]s END`,
		table, given, externalPrefix, len(externalPrefix)+1)
}

// searchable replaces text that can be no ID by "", which finds nothing. Requests share statements, so
// one that sent text which PostgreSQL refuses would fail the others too.
func searchable(id string) string {
	const longest = len(externalPrefix) + input.MaxExternalIDLength*utf8.UTFMax
	if len(id) > longest || !utf8.ValidString(id) || strings.IndexByte(id, 0) >= 0 {
		return ""
	}
	return id
}

var resolveStatements = func() map[dbmodels.Kind]string {
	statement := func(table string) string {
		return "SELECT coalesce((SELECT id FROM " + table + " WHERE id = " + resolved(table, "$1::text") + "), '')"
	}
	return map[dbmodels.Kind]string{
		dbmodels.KindAccount: statement("accounts"), dbmodels.KindProject: statement("projects"),
	}
}()

// Resolve returns the ID of the account or the project that is given by ID or by external ID, or "" if
// there is none.
func (g *Gate) Resolve(ctx context.Context, kind dbmodels.Kind, given string) (id string, err error) {
	err = g.db.Reserved.QueryRow(ctx, resolveStatements[kind], searchable(given)).Scan(&id)
	return id, err
}
