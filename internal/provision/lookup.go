package provision

import (
	"context"
	"strings"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// Filter narrows a list of all accounts, organizations or projects by what is set.
type Filter struct{ Search, Email, ExternalID *string }

// FindAccounts lists the installation's accounts, by name.
func (s *Service) FindAccounts(
	ctx context.Context, args paging.Args, f Filter,
) (*paging.Page[*dbmodels.Account], error) {
	if f.Email != nil { // Text that is no email address simply finds nothing.
		if email, err := input.Email("email", *f.Email); err == nil {
			f.Email = &email
		}
	}
	return find[dbmodels.Account](ctx, s.DB, accounts, args, f)
}

// FindOrganizations lists the installation's organizations, by name.
func (s *Service) FindOrganizations(
	ctx context.Context, args paging.Args, f Filter,
) (*paging.Page[*dbmodels.Organization], error) {
	return find[dbmodels.Organization](ctx, s.DB, organizations, args, f)
}

// FindProjects lists the installation's projects, by name.
func (s *Service) FindProjects(
	ctx context.Context, args paging.Args, f Filter,
) (*paging.Page[*dbmodels.Project], error) {
	return find[dbmodels.Project](ctx, s.DB, projects, args, f)
}

// match is a row as the index by name holds it.
type match struct {
	ID      string `bun:",pk"`
	NameKey string
}

func (m match) NodeID() string { return m.ID }

// find pages through the index alone, and then loads the page's rows. A search that rarely matches
// would otherwise read every row of the table.
func find[T dbmodels.Node](
	ctx context.Context, db *postgres.DB, t table, args paging.Args, f Filter,
) (*paging.Page[*T], error) {
	rows := postgres.Select[match]().ModelTableExpr(t.name + " AS match")
	if f.Email != nil {
		rows.Where("email = ?", f.Email)
	}
	if f.ExternalID != nil {
		rows.Where("external_id = ?", f.ExternalID)
	}
	if pattern := paging.SearchPattern(f.Search); pattern != "" {
		// coalesce hides from the planner how rare a match is. It would otherwise read and sort the table.
		rows.Where("coalesce("+strings.Join(t.searched, " LIKE ?0 OR ")+" LIKE ?0, false)", pattern)
	}
	// Fetch returns a page for each parent ID. This list has no parent, so it gets a placeholder.
	pages, err := paging.Of[match](paging.ByName, rows).Fetch(ctx, db, []string{""}, args)
	if err != nil {
		return nil, err
	}
	ids := make([]string, len(pages[0].Nodes))
	for i, m := range pages[0].Nodes {
		ids[i] = m.ID
	}
	loaded, err := postgres.ByID[T](ctx, db, ids)
	byID := make(map[string]*T, len(loaded))
	for i, row := range loaded {
		byID[ids[i]] = row
	}
	return paging.Map(pages, func(m *match) *T { return byID[m.ID] })[0], err
}
