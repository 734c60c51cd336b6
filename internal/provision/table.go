package provision

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// table is one of the three that have the columns external_id and metadata. The bun models leave those
// out, so that lists which do not show them can still be read from an index alone.
type table struct {
	name, noun string
	// scope is the column with the scope that the row is or belongs to.
	scope string
	// searched are the case-folded columns that a search looks in. The index by name holds them all.
	searched []string
}

var (
	accounts      = table{"accounts", "account", "id", []string{"name_key", "email"}}
	organizations = table{"organizations", "organization", "id", []string{"name_key", "slug"}}
	projects      = table{"projects", "project", "scope_id", []string{"name_key"}}

	tables = map[dbmodels.Kind]table{
		dbmodels.KindAccount: accounts, dbmodels.KindOrganization: organizations, dbmodels.KindProject: projects,
	}
)

// idOf returns the ID of the row with an external ID, or "".
func (t table) idOf(ctx context.Context, db bun.IDB, externalID string) (string, error) {
	ids, err := postgres.IDs(ctx, db, postgres.Query().Table(t.name).Column("id").Where("external_id = ?", externalID))
	if len(ids) == 0 {
		return "", err
	}
	return ids[0], nil
}

// scopeOf selects the scope whose lock guards a row.
func (t table) scopeOf(id string) *bun.SelectQuery {
	return postgres.Query().Table(t.name).Column(t.scope).Where("id = ?", id)
}

func (t table) setExternalID(ctx context.Context, tx *postgres.Tx, id string, externalID *string) error {
	_, err := tx.NewUpdate().Table(t.name).Set("external_id = ?", externalID).Where("id = ?", id).Exec(ctx)
	if postgres.Violates(err, t.name+"_external_id_is_unique") {
		return takenExternalID(t)
	}
	return err
}

func takenExternalID(t table) error {
	return fault.AlreadyExists.On("externalId", "Another %s has that external ID.", t.noun)
}
