package paging

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Order sorts a list by a column of its model, and then by ID.
type Order struct {
	// Column is written `relation__column` for a column of a joined relation.
	Column     string
	Descending bool
}

// The usual orders.
var (
	ByName      = Order{Column: "name_key"}
	OldestFirst = Order{Column: "created_at"}
	NewestFirst = Order{Column: "created_at", Descending: true}
)

// Part selects some of one parent's rows. Its queries may refer to `parent.id`, and to `clock.now`
// for the present time. Each part is paged by itself, so that each can read an index in order.
type Part struct {
	Rows *bun.SelectQuery
	// ForEach, if set, selects IDs. Rows then runs once for each of them, which it knows as `source.id`.
	ForEach *bun.SelectQuery
	// UniqueKey is set if no two of a parent's rows share a sort key. Their index then needs no ID.
	UniqueKey bool
}

// List describes the rows of model T that belong to a parent. Its methods return changed copies,
// so one List can serve many requests.
type List[T dbmodels.Node] struct {
	order       Order
	parts       []Part
	overlapping bool
	// statements holds the SQL of a prepared list, by statementKey. It is nil for a list that bun runs.
	statements *sync.Map
}

// Of returns the list of the rows that a query selects for `parent.id`.
func Of[T dbmodels.Node](order Order, rows *bun.SelectQuery) List[T] {
	return Union[T](order, Part{Rows: rows})
}

// Union returns the list of the rows of several parts, which have no row in common.
func Union[T dbmodels.Node](order Order, parts ...Part) List[T] {
	return List[T]{order: order, parts: parts}
}

// Overlapping says that a row may be in several parts. It is then listed once.
func (l List[T]) Overlapping() List[T] {
	l.overlapping = true
	return l
}

// Prepared has PostgreSQL plan the list once for each connection, and not for each request. Use it
// where the benchmark shows a need, on a list in a package-level variable.
func (l List[T]) Prepared() List[T] {
	l.statements = new(sync.Map)
	return l
}

// Where narrows every part by a condition with bun's placeholders. bun writes the values into the
// SQL, so the narrowed list is never prepared.
func (l List[T]) Where(condition string, args ...any) List[T] {
	l.parts, l.statements = slices.Clone(l.parts), nil
	for i, part := range l.parts {
		l.parts[i].Rows = part.Rows.Clone().Where(condition, args...)
	}
	return l
}

// Search keeps the rows in which one of the case-folded columns contains text, if there is any.
func (l List[T]) Search(text *string, columns ...string) List[T] {
	pattern := SearchPattern(text)
	if pattern == "" {
		return l
	}
	return l.Where(strings.Join(columns, " LIKE ?0 OR ")+" LIKE ?0", pattern)
}

var likeEscaper = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// SearchPattern returns the LIKE pattern for a `search` argument, or "" if it asks for nothing.
func SearchPattern(text *string) string {
	if text == nil || strings.TrimSpace(*text) == "" {
		return ""
	}
	return "%" + likeEscaper.Replace(dbmodels.Fold(strings.TrimSpace(*text))) + "%"
}

// Fetch returns the page that args ask for, for each parent in order.
func (l List[T]) Fetch(ctx context.Context, db *postgres.DB, parentIDs []string, args Args) ([]*Page[*T], error) {
	table := postgres.TableOf[T]()
	key := table.LookupField(l.order.Column)
	return Keyset[*T]{
		Name:   table.Name + "." + l.order.Column,
		ByTime: key.IndirectType.Kind() != reflect.String,
		PositionOf: func(row *T) Position {
			return Position{Key: key.Value(reflect.ValueOf(row).Elem()).Interface(), ID: (*row).NodeID()}
		},
		Rows: func(after *Position, limit int, add func(int, *T)) error {
			if l.statements != nil {
				return l.preparedRows(ctx, db, inputs{parentIDs, db.Now(), after}, limit, add)
			}
			return l.rows(ctx, db, inputs{parentIDs, db.Now(), after}, limit, add)
		},
		Counts: func() ([]int, error) { return l.counts(ctx, db, inputs{parentIDs: parentIDs, now: db.Now()}) },
	}.Fetch(len(parentIDs), args)
}
