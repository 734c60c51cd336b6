package access

import (
	"context"
	"slices"
	"strings"

	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// ReviewEntry is one account's way into one of an organization's projects.
type ReviewEntry struct{ *Standing }

// Access is the decision.
func (e *ReviewEntry) Access() *Entry { return e.Entry() }

// TwoFactorEnabled reports whether the account has a second factor.
func (e *ReviewEntry) TwoFactorEnabled() bool { return e.Account.TwoFactor }

// reviewRow is a person in a project. In a review its NameKey sorts by project, and then by account.
type reviewRow struct {
	person
	ProjectID string
}

var reviewRows = `
	SELECT person.id, concat_ws(chr(1), project.name_key, project.id, person.name_key) AS name_key, project.id AS project_id,
		project.name_key AS project_key, person.name_key AS account_key, person.email
	FROM projects AS project, LATERAL (` + strings.Join(waysInto("project.id", "project.scope_id"), " UNION ") + `) AS person
	WHERE project.scope_id = parent.id`

// Review lists, for each organization, every way into its projects.
func (g *Gate) Review(ctx context.Context, organizationIDs []string, args paging.Args, search *string) ([]*paging.Page[*ReviewEntry], error) {
	pages, err := paging.Union[reviewRow](g.db, paging.ByName, reviewRows).
		Search(search, "project_key", "account_key", "email").Fetch(ctx, organizationIDs, args)
	if err != nil {
		return nil, err
	}
	var rows []*reviewRow
	for _, page := range pages {
		rows = append(rows, page.Nodes...)
	}
	standings, err := g.standingsOfRows(ctx, rows)
	if err != nil {
		return nil, err
	}
	return paging.Replace(pages, standings, func(s *Standing) *ReviewEntry {
		if s.wayIn() == "" { // it went a moment ago
			return nil
		}
		return &ReviewEntry{s}
	}), nil
}

// WholeReview returns an organization's review without pages, or nothing and
// false if it has more than limit entries.
func (g *Gate) WholeReview(ctx context.Context, organizationID string, limit int) ([]*Standing, bool, error) {
	var rows []*reviewRow
	err := g.db.NewRaw("SELECT review.id, project_id FROM (SELECT ? AS id) AS parent, LATERAL ("+reviewRows+
		") AS review ORDER BY name_key, review.id LIMIT ?", organizationID, limit+1).Scan(ctx, &rows)
	if err != nil || len(rows) > limit {
		return nil, false, err
	}
	standings, err := g.standingsOfRows(ctx, rows)
	return slices.DeleteFunc(standings, func(s *Standing) bool { return s.wayIn() == "" }), true, err
}
