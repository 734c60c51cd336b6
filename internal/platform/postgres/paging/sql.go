package paging

import (
	"strconv"
	"strings"
)

// parents names each parent's ID `parent.id`. The sub-select hides the array's
// length from the planner, which would otherwise plan every execution anew.
const parents = "unnest((SELECT $1::text[])) WITH ORDINALITY AS parent (id, n)"

// part is some of a list's rows.
type part struct {
	// rows is a select that ends in a condition.
	rows string
	// sources, if set, selects the IDs for each of which rows runs.
	sources string
}

func (p part) eachSource() string {
	return "(SELECT DISTINCT * FROM (" + p.sources + ") AS ids) AS source (id)"
}

// sortColumns names the two columns that order the list.
func (l *List[T]) sortColumns() (key, id string) {
	key, id = l.table.Alias+"."+l.order.Column, l.table.Alias+".id"
	if relation, column, ok := strings.Cut(l.order.Column, "__"); ok {
		key = relation + "." + column
	}
	return key, id
}

// pageSQL asks for one row more than the page holds, to learn whether another follows.
func (l *List[T]) pageSQL(size int, after bool) string {
	key, id := l.sortColumns()
	direction, beyond := "ASC", ">"
	if l.order.Descending {
		direction, beyond = "DESC", "<"
	}
	var from string
	if after {
		from = " AND (" + key + ", " + id + ") " + beyond + " ($2, $3)"
	}
	alias := string(l.table.SQLAlias)
	inOrder := " ORDER BY " + key + " " + direction + ", " + id + " " + direction
	firstRows := inOrder + " LIMIT " + strconv.Itoa(size+1)

	pages := make([]string, len(l.parts))
	for i, p := range l.parts {
		pages[i] = p.rows + from + firstRows
		if p.sources != "" {
			// The first n rows lie in the n sources whose first rows come first, so the others cost one row each.
			leading := "SELECT source.id FROM " + p.eachSource() + ", LATERAL (" + p.rows + from + inOrder + " LIMIT 1) AS " + alias + firstRows
			pages[i] = "SELECT " + alias + ".* FROM (" + leading + ") AS source, LATERAL (" + pages[i] + ") AS " + alias + firstRows
		}
	}
	page := pages[0]
	if len(pages) > 1 {
		page = "SELECT * FROM ((" + strings.Join(pages, ") UNION (") + ")) AS " + alias + firstRows
	}
	return "SELECT parent.n, page.* FROM " + parents + ", LATERAL (" + page + ") AS page"
}

// countSQL counts each parent's rows. Where parts may overlap, it merges them in their
// indexes' order: a plain UNION would hash every row, and spill to disk.
func (l *List[T]) countSQL() string {
	key, id := l.sortColumns()
	inOrder := " ORDER BY " + key + ", " + id
	mayOverlap := len(l.parts) > 1 && l.parts[0].sources == ""
	selects := make([]string, len(l.parts))
	for i, p := range l.parts {
		switch {
		case p.sources != "":
			selects[i] = "SELECT own.* FROM " + p.eachSource() + ", LATERAL (" + p.rows + ") AS own"
		case mayOverlap:
			selects[i] = "(" + p.rows + inOrder + ")"
		default:
			selects[i] = p.rows
		}
	}
	rows := strings.Join(selects, " UNION ALL ")
	if mayOverlap {
		rows = "SELECT DISTINCT " + key + ", " + id + " FROM (" + rows + ") AS " + string(l.table.SQLAlias) + inOrder
	}
	return "SELECT (SELECT count(*) FROM (" + rows + ") AS list) FROM " + parents + " ORDER BY parent.n"
}
