package access

import (
	"context"
	"strings"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// The SQL of a list only picks who or what is listed. What each person may do still comes from Decide.

// person is an account in a list of people.
type person struct {
	ID      string `bun:",pk"`
	NameKey string
}

func (p person) NodeID() string { return p.ID }

// people selects the ID, name key and email address of everyone who has this way into a target.
func (w way) people(targetID string) string {
	return "SELECT account_id AS id, name_key, email FROM " + w.liveGrants() + " AND way.target_id = " + targetID
}

// targets selects the projects or scopes that this way opens to an account.
func (w way) targets(accountID string) string {
	return "SELECT target_id FROM " + w.liveGrants() + " AND way.account_id = " + accountID
}

var peopleList = func() paging.List[person] {
	var parts []paging.Part
	for _, w := range ways {
		people := w.people(w.target("parent.id", "(SELECT scope_id FROM projects WHERE id = parent.id)"))
		parts = append(parts, paging.Part{Rows: postgres.Select[person]().ModelTableExpr("(" + people + ") AS person")})
	}
	return paging.Union[person](paging.ByName, parts...).Overlapping().Prepared()
}()

// People lists, for each project, everyone who has a way in.
func (g *Gate) People(
	ctx context.Context, projectIDs []string, args paging.Args, search *string,
) ([]*paging.Page[*Decision], error) {
	pages, err := peopleList.Search(search, "name_key", "email").Fetch(ctx, g.db, projectIDs, args)
	if err != nil {
		return nil, err
	}
	pairs := map[*person]Pair{}
	var listed []Pair
	for i, page := range pages {
		for _, who := range page.Nodes {
			pairs[who] = Pair{AccountID: who.ID, ID: projectIDs[i]}
			listed = append(listed, pairs[who])
		}
	}
	standings, err := g.standingsOfListed(ctx, listed)
	return paging.Map(pages, func(who *person) *Decision {
		if standing := standings[pairs[who]]; standing != nil {
			return standing.Decision()
		}
		return nil
	}), err
}

// enterableLists holds a list for each path, and under "" the list of them all.
var enterableLists = func() map[Path]paging.List[dbmodels.Project] {
	lists := map[Path]paging.List[dbmodels.Project]{}
	var all []paging.Part
	for i, w := range ways {
		rows := postgres.Select[dbmodels.Project]().Where(w.target("project.id", "project.scope_id") + " = source.id")
		// A project is listed under the first way that reaches it.
		for _, earlier := range ways[:i] {
			target := earlier.target("project.id", "project.scope_id")
			rows.Where(target + " NOT IN (" + earlier.targets("parent.id") + ")")
		}
		targets := postgres.Query().TableExpr("(" + w.targets("parent.id") + ") AS targets")
		part := paging.Part{Rows: rows, ForEach: targets}
		lists[w.path], all = paging.Union[dbmodels.Project](paging.ByName, part).Prepared(), append(all, part)
	}
	lists[""] = paging.Union[dbmodels.Project](paging.ByName, all...).Prepared()
	return lists
}()

// EnterableFilter narrows a list of enterable projects by what is set.
type EnterableFilter struct {
	Search *string
	Via    *Path
}

// Enterable lists, for each account, the projects that it has a way into.
func (g *Gate) Enterable(
	ctx context.Context, accountIDs []string, args paging.Args, filter EnterableFilter,
) ([]*paging.Page[*dbmodels.Project], error) {
	list := enterableLists[""]
	if filter.Via != nil {
		list = enterableLists[*filter.Via]
	}
	return list.Search(filter.Search, "project.name_key").Fetch(ctx, g.db, accountIDs, args)
}

// ScopesEnteredBy selects the scopes that own a project which an account has a way into.
func ScopesEnteredBy(tx *postgres.Tx, accountID string) *bun.SelectQuery {
	projects := make([]string, len(ways))
	for i, w := range ways {
		projects[i] = "SELECT scope_id FROM projects WHERE " +
			w.target("id", "scope_id") + " IN (" + w.targets("?0") + ")"
	}
	return postgres.Query().ColumnExpr("entered.scope_id").TableExpr(
		"(SELECT ?1::timestamptz) AS clock (now), LATERAL ("+strings.Join(projects, " UNION ")+") AS entered",
		accountID, tx.Now)
}

// standingsOfListed returns the standing for each pair of an account and a project. It leaves out a
// pair whose way in has ended since it was listed.
func (g *Gate) standingsOfListed(ctx context.Context, pairs []Pair) (map[Pair]*Standing, error) {
	standings, err := g.StandingsOfAccounts(ctx, g.db.Pool, pairs)
	byPair := make(map[Pair]*Standing, len(standings))
	for i, s := range standings {
		if s != nil && s.hasWayIn() {
			byPair[pairs[i]] = s
		}
	}
	return byPair, err
}
