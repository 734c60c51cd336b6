package roster

import (
	"context"
	_ "embed"
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

// LeftOut tells the operator what an export does not hold.
const LeftOut = `Left out: IDs; two-factor set-ups, and projects' requirement of them; sessions and API tokens;
invitations, offers and mandates; roles that nobody holds; plans, cards and invoices; staff;
the audit log; webhook endpoints. An import counts every address as verified, so an
unverified account never takes its password hash along.`

// The export is one statement, so that the whole file comes from one snapshot.
//
//go:embed export.sql
var exportSQL string

// Export writes what Import reads, and returns the number of rows.
func (s *Service) Export(ctx context.Context, file io.Writer, withPasswordHashes bool) (int, error) {
	headings := make([]string, len(columns))
	for i, column := range columns {
		headings[i] = column.Name
	}
	width := len(columns)
	if !withPasswordHashes {
		width = colPasswordHash
	}
	writer := sheet.NewWriter(file)
	if err := writer.Write(headings[:width]...); err != nil {
		return 0, err
	}

	written := 0
	err := s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		if _, err := tx.Pgx.Exec(ctx, noTimeouts); err != nil {
			return err
		}
		rows, err := tx.Pgx.Query(ctx, exportSQL)
		if err != nil {
			return err
		}
		var permissions []string
		cells := make([]string, len(columns))
		targets := make([]any, len(columns))
		for i := range cells {
			targets[i] = &cells[i]
		}
		targets[colRolePermissions] = &permissions

		_, err = pgx.ForEachRow(rows, targets, func() error {
			written++
			if cells[colProject] == "" {
				cells[colRole] = dbmodels.OrganizationRole(cells[colRole]).Title()
			}
			cells[colRolePermissions] = s.definition(cells[colRole], permissions)
			return writer.Write(cells[:width]...)
		})
		return err
	})
	if err != nil {
		return 0, err
	}
	return written, writer.Flush()
}

// definition returns the role_permissions cell of a collaborator's role. It is empty for an unchanged default role.
func (s *Service) definition(role string, permissions []string) string {
	if permissions == nil {
		return ""
	}
	// A key that has left the catalogue allows nothing, and an import would refuse it.
	held := slices.DeleteFunc(s.Catalog.PermissionKeys(), func(key string) bool {
		return !slices.Contains(permissions, key)
	})
	isDefault := slices.ContainsFunc(s.Catalog.DefaultRoles, func(usual catalog.Role) bool {
		return usual.Name == role && !usual.FullPrivileges &&
			slices.Equal(slices.Sorted(slices.Values(usual.Permissions)), slices.Sorted(slices.Values(held)))
	})
	switch {
	case isDefault:
		return ""
	case len(held) == 0:
		return noPermissions
	}
	return strings.Join(held, " ")
}
