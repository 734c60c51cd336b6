package paging

import (
	"strings"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// operands are what a query is built from: values, or the placeholders of a prepared statement.
type operands struct {
	parentIDs, now any
	// after holds the sort key and the ID that the page starts after. It is nil on the first page.
	after []any
}

// fromParents provides `parent.id` and `clock.now`. The sub-select hides the array's length from
// the planner, which would otherwise plan a prepared statement again at each execution.
func fromParents(o operands) *bun.SelectQuery {
	return postgres.Query().
		TableExpr("(SELECT ?::timestamptz) AS clock (now)", o.now).
		TableExpr("unnest((SELECT ?::text[])) WITH ORDINALITY AS parent (id, n)", o.parentIDs)
}

// pageQuery selects each parent's number, from 0, with its first rows.
func (l List[T]) pageQuery(o operands, limit int64) *bun.SelectQuery {
	pages := make([]*bun.SelectQuery, len(l.parts))
	for i, part := range l.parts {
		pages[i] = l.pageOfPart(part, o.after, limit)
	}
	page := pages[0]
	if len(pages) > 1 {
		page = l.sorted(l.fromUnion(pages, l.overlapping)).Limit(limit)
	}
	return fromParents(o).ColumnExpr("parent.n - 1 AS _parent, page.*").TableExpr("LATERAL (?) AS page", page)
}

func (l List[T]) pageOfPart(part Part, after []any, limit int64) *bun.SelectQuery {
	key, id := l.sortColumns()
	first := func(n int64) *bun.SelectQuery {
		rows := part.Rows.Clone().Limit(n)
		if after != nil {
			beyond := ">"
			if l.order.Descending {
				beyond = "<"
			}
			rows.Where("("+key+", "+id+") "+beyond+" (?, ?)", after...)
		}
		if part.UniqueKey {
			return rows.OrderExpr(key + l.direction())
		}
		return l.sorted(rows)
	}
	if part.ForEach == nil {
		return first(limit)
	}
	// The first n rows lie in the n sources whose own first rows come first. So every other source
	// costs one index entry.
	leading := l.sorted(l.perSource(part.ForEach, first(1)).ColumnExpr("source.id")).Limit(limit)
	return l.sorted(l.perSource(leading, first(limit)).ColumnExpr("?.*", l.alias())).Limit(limit)
}

// countQuery selects the number of each parent's rows.
func (l List[T]) countQuery(o operands) *bun.SelectQuery {
	key, id := l.sortColumns()
	parts := make([]*bun.SelectQuery, len(l.parts))
	for i, part := range l.parts {
		switch {
		case part.ForEach != nil:
			parts[i] = l.perSource(part.ForEach, part.Rows).ColumnExpr("?.*", l.alias())
		case l.overlapping:
			parts[i] = l.sorted(part.Rows.Clone())
		default:
			parts[i] = part.Rows
		}
	}
	rows := l.fromUnion(parts, false)
	if l.overlapping {
		// This merges the parts in their indexes' order. A plain UNION would hash every row, and spill to disk.
		rows = l.sorted(rows.Distinct().ColumnExpr(key + ", " + id))
	}
	return fromParents(o).ColumnExpr("(SELECT count(*) FROM (?) AS list)", rows).OrderExpr("parent.n")
}

func (l List[T]) perSource(sources, rows *bun.SelectQuery) *bun.SelectQuery {
	return postgres.Query().
		TableExpr("(SELECT DISTINCT * FROM (?) AS ids) AS source (id)", sources).
		TableExpr("LATERAL (?) AS ?", rows, l.alias())
}

func (l List[T]) fromUnion(parts []*bun.SelectQuery, dropRepeats bool) *bun.SelectQuery {
	union := " UNION ALL "
	if dropRepeats {
		union = " UNION "
	}
	args := make([]any, len(parts), len(parts)+1)
	for i, part := range parts {
		args[i] = part
	}
	all := "(?)" + strings.Repeat(union+"(?)", len(parts)-1)
	return postgres.Query().TableExpr("("+all+") AS ?", append(args, l.alias())...)
}

func (l List[T]) sorted(query *bun.SelectQuery) *bun.SelectQuery {
	key, id := l.sortColumns()
	return query.OrderExpr(key + l.direction() + ", " + id + l.direction())
}

func (l List[T]) direction() string {
	if l.order.Descending {
		return " DESC"
	}
	return ""
}

// sortColumns names the two columns that order the list.
func (l List[T]) sortColumns() (key, id string) {
	alias := string(l.alias())
	if relation, column, ok := strings.Cut(l.order.Column, "__"); ok {
		return relation + "." + column, alias + ".id"
	}
	return alias + "." + l.order.Column, alias + ".id"
}

func (List[T]) alias() bun.Safe { return postgres.TableOf[T]().SQLAlias }
