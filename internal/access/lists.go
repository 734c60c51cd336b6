package access

import (
	"context"
	"strings"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// enteringRoles lists, for SQL, the roles that enter all projects.
var enteringRoles = func() string {
	var quoted []string
	for _, role := range RolesThatCan(EnterAllProjects) {
		quoted = append(quoted, "'"+string(role)+"'")
	}
	return strings.Join(quoted, ", ")
}()

// ways is the entry table as relations, one for each line: who (id, name_key, email)
// has a way into which target. It only picks who is listed; what each may do is
// still decided by Entry. The model-based test holds the two together.
var ways = []struct {
	path Path
	sql  string
}{
	{AsPersonalOwner, "SELECT id AS target_id, id, name_key, email FROM accounts"},
	{AsCollaborator, `
		SELECT c.project_id AS target_id, a.id, a.name_key, a.email
		FROM collaborators AS c JOIN accounts AS a ON a.id = c.account_id`},
	{ByOrganizationRole, `
		SELECT organization_id AS target_id, account_id AS id, account_name_key AS name_key, account_email AS email
		FROM memberships WHERE role IN (` + enteringRoles + ")"},
	{ByMandate, `
		SELECT d.client_id AS target_id, m.account_id AS id, m.account_name_key AS name_key, m.account_email AS email
		FROM mandates AS d JOIN memberships AS m ON m.organization_id = d.partner_id
		WHERE d.approved_at IS NOT NULL AND m.role IN (` + enteringRoles + ")"},
}

// waysInto selects, for each line, who has that way into a project. A collaborator's
// target is the project, and everyone else's is its scope.
func waysInto(projectID, scopeID string) (selects []string) {
	for _, way := range ways {
		target := scopeID
		if way.path == AsCollaborator {
			target = projectID
		}
		selects = append(selects, "SELECT id, name_key, email FROM ("+way.sql+") AS way WHERE target_id = "+target)
	}
	return selects
}

// person is an account in a list of people. Its ID is the account's.
type person struct {
	ID      string `bun:",pk"`
	NameKey string
}

func (p person) NodeID() string { return p.ID }

var peopleOfParent = waysInto("parent.id", "(SELECT scope_id FROM projects WHERE id = parent.id)")

// People lists, for each project, everyone who has a way in.
func (g *Gate) People(ctx context.Context, projectIDs []string, args paging.Args, search *string) ([]*paging.Page[*Entry], error) {
	pages, err := paging.Union[person](g.db, paging.ByName, peopleOfParent...).Search(search, "name_key", "email").Fetch(ctx, projectIDs, args)
	if err != nil {
		return nil, err
	}
	var rows []*reviewRow
	for i, page := range pages {
		for _, who := range page.Nodes {
			rows = append(rows, &reviewRow{*who, projectIDs[i]})
		}
	}
	standings, err := g.standingsOfRows(ctx, rows)
	if err != nil {
		return nil, err
	}
	return paging.Replace(pages, standings, func(s *Standing) *Entry {
		if s.wayIn() == "" { // it went a moment ago
			return nil
		}
		return s.Entry()
	}), nil
}

// Enterable lists, for each account, the projects that it has a way into: by any line, or by one.
func (g *Gate) Enterable(ctx context.Context, accountIDs []string, args paging.Args, search *string, via *Path) ([]*paging.Page[*dbmodels.Project], error) {
	list := paging.Union[dbmodels.Project](g.db, paging.ByName)
	taken := "true" // a project that an earlier line reaches is that line's
	for _, way := range ways {
		column, targets := "scope_id", "SELECT target_id FROM ("+way.sql+") AS way WHERE way.id = parent.id"
		if way.path == AsCollaborator {
			column = "id"
		}
		if via == nil || *via == way.path {
			list.AddForEach(targets, "SELECT * FROM projects WHERE "+column+" = source.id AND "+taken)
		}
		taken += " AND " + column + " NOT IN (" + targets + ")"
	}
	return list.Search(search, "name_key").Fetch(ctx, accountIDs, args)
}

func (g *Gate) standingsOfRows(ctx context.Context, rows []*reviewRow) ([]*Standing, error) {
	ids := make([]string, len(rows))
	for i, row := range rows {
		ids[i] = row.ID
	}
	accounts, err := postgres.ByID[dbmodels.Account](ctx, g.db, ids)
	if err != nil {
		return nil, err
	}
	asks := make([]Ask, len(rows))
	for i, row := range rows {
		if asks[i] = (Ask{accounts[i], row.ProjectID}); accounts[i] == nil { // deleted a moment ago
			asks[i] = Ask{Account: &dbmodels.Account{Record: dbmodels.Record{ID: row.ID}}}
		}
	}
	return g.Standings(ctx, g.db.Pool, asks...)
}
