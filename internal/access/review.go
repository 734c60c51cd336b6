package access

import (
	"cmp"
	"context"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// ReviewEntry is one account's way into one of an organization's projects.
type ReviewEntry struct {
	Project    *dbmodels.Project
	Access     *Decision
	MemberRole *dbmodels.OrganizationRole
}

// TwoFactorEnabled reports whether the account has a second factor.
func (e *ReviewEntry) TwoFactorEnabled() bool { return e.Access.Account.TwoFactor }

func reviewEntryOf(s *Standing) *ReviewEntry {
	if s == nil {
		return nil
	}
	return &ReviewEntry{Project: s.Project, Access: s.Decision(), MemberRole: s.MemberRole}
}

// reviewRow is a project and an account, in the order that sorts a review. The zero value sorts first.
type reviewRow struct{ projectKey, projectID, accountKey, accountID string }

func (r reviewRow) pair() Pair { return Pair{AccountID: r.accountID, ID: r.projectID} }

// keySeparator joins the parts of a review's sort key in a cursor. No name can contain it.
const keySeparator = "\x01"

func (r reviewRow) position() paging.Position {
	key := strings.Join([]string{r.projectKey, r.projectID, r.accountKey}, keySeparator)
	return paging.Position{Key: key, ID: r.accountID}
}

func reviewRowAt(position *paging.Position) (row reviewRow) {
	if position != nil {
		var rest string
		row.projectKey, rest, _ = strings.Cut(position.Key.(string), keySeparator)
		row.projectID, row.accountKey, _ = strings.Cut(rest, keySeparator)
		row.accountID = position.ID
	}
	return row
}

// Review lists, for each organization, every way into its projects: by project, and then by name.
func (g *Gate) Review(
	ctx context.Context, organizationIDs []string, args paging.Args, search *string,
) ([]*paging.Page[*ReviewEntry], error) {
	query := reviewQuery{organizationIDs: organizationIDs, pattern: paging.SearchPattern(search)}
	pages, err := paging.Keyset[reviewRow]{
		Name:       "review_rows.name_key",
		PositionOf: reviewRow.position,
		Rows: func(after *paging.Position, limit int, add func(int, reviewRow)) error {
			return g.reviewRows(ctx, query, reviewRowAt(after), limit, add)
		},
		Counts: func() ([]int, error) { return g.reviewCounts(ctx, query) },
	}.Fetch(len(organizationIDs), args)
	if err != nil {
		return nil, err
	}
	var listed []Pair
	for _, page := range pages {
		for _, row := range page.Nodes {
			listed = append(listed, row.pair())
		}
	}
	standings, err := g.standingsOfListed(ctx, listed)
	return paging.Map(pages, func(row reviewRow) *ReviewEntry { return reviewEntryOf(standings[row.pair()]) }), err
}

// ReviewSize counts the entries of an organization's review.
func (g *Gate) ReviewSize(ctx context.Context, organizationID string) (int, error) {
	counts, err := g.reviewCounts(ctx, reviewQuery{organizationIDs: []string{organizationID}})
	if err != nil {
		return 0, err
	}
	return counts[0], nil
}

// reviewBatch is how many entries a ReviewReader holds in memory.
const reviewBatch = 500

// ReviewReader reads an organization's whole review in batches. It holds no connection in between.
type ReviewReader struct {
	gate  *Gate
	query reviewQuery
	last  reviewRow
	done  bool
}

// ReadReview returns a reader at the start of an organization's review.
func (g *Gate) ReadReview(organizationID string) *ReviewReader {
	return &ReviewReader{gate: g, query: reviewQuery{organizationIDs: []string{organizationID}}}
}

// Done reports whether Next has returned the last batch.
func (r *ReviewReader) Done() bool { return r.done }

// Next returns the next batch of entries.
func (r *ReviewReader) Next(ctx context.Context) (entries []*ReviewEntry, err error) {
	var listed []Pair
	err = r.gate.reviewRows(ctx, r.query, r.last, reviewBatch, func(_ int, row reviewRow) {
		listed, r.last = append(listed, row.pair()), row
	})
	if err != nil {
		return nil, err
	}
	r.done = len(listed) < reviewBatch
	standings, err := r.gate.standingsOfListed(ctx, listed)
	for _, p := range listed {
		if entry := reviewEntryOf(standings[p]); entry != nil {
			entries = append(entries, entry)
		}
	}
	return entries, err
}

// reviewQuery names the reviews to read. pattern is for LIKE, and is empty without a search.
type reviewQuery struct {
	organizationIDs []string
	pattern         string
}

func (g *Gate) reviewRows(
	ctx context.Context, q reviewQuery, after reviewRow, limit int, add func(int, reviewRow),
) error {
	args := []any{q.organizationIDs, g.db.Now(), after.projectKey, after.projectID, after.accountKey, after.accountID}
	if q.pattern != "" {
		args = append(args, q.pattern)
	}
	rows, err := g.db.Pool.Query(ctx, reviewPageSQL(limit, q.pattern != ""), args...)
	if err != nil {
		return err
	}
	var (
		parent int
		row    reviewRow
	)
	targets := []any{&parent, &row.projectKey, &row.projectID, &row.accountKey, &row.accountID}
	_, err = pgx.ForEachRow(rows, targets, func() error {
		add(parent, row)
		return nil
	})
	return err
}

func (g *Gate) reviewCounts(ctx context.Context, q reviewQuery) ([]int, error) {
	rows, err := g.db.Pool.Query(ctx, reviewCountSQL, q.organizationIDs, g.db.Now(), cmp.Or(q.pattern, "%"))
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowTo[int])
}
