package paging

import (
	"context"
	"reflect"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun/schema"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const (
	defaultSize = 50
	// MaxSize is the most items that a page holds.
	MaxSize = 100
)

// Order sorts a list by a column of its model, and then by ID.
type Order struct {
	// Column is `relation__column` for one of a joined relation.
	Column     string
	Descending bool
}

// The usual orders.
var (
	ByName      = Order{Column: "name_key"}
	OldestFirst = Order{Column: "created_at"}
	NewestFirst = Order{Column: "created_at", Descending: true}
)

// List describes the rows of model T that belong to one parent. It serves one Fetch.
type List[T dbmodels.Node] struct {
	db    *postgres.DB
	table *schema.Table
	order Order
	// The list is the union of its parts.
	parts    []part
	filtered bool
}

// Of starts a list of the rows that meet a condition on `parent.id`. In SQL the
// model goes by its singular name, and each relation by its field's.
func Of[T dbmodels.Node](db *postgres.DB, order Order, condition string, relations ...string) *List[T] {
	return From[T](db, order, postgres.SelectSQL[T](relations...)+" WHERE ("+condition+")")
}

// From starts a list from a select that ends in its condition.
func From[T dbmodels.Node](db *postgres.DB, order Order, rows string) *List[T] {
	l := Union[T](db, order)
	l.parts = []part{{rows: rows}}
	return l
}

// Union starts a list of the rows of several subqueries, which use `parent.id`.
// Each is paged by itself, so that each can walk an index in order.
func Union[T dbmodels.Node](db *postgres.DB, order Order, subqueries ...string) *List[T] {
	l := &List[T]{db: db, table: db.Table(reflect.TypeFor[T]()), order: order}
	for _, subquery := range subqueries {
		l.parts = append(l.parts, part{rows: l.rowsOf(subquery)})
	}
	return l
}

// AddForEach adds the rows of a subquery that uses `source.id`, for each ID that sources
// selects. An index should order each source's rows, and no row may be added twice.
func (l *List[T]) AddForEach(sources, subquery string) {
	l.parts = append(l.parts, part{rows: l.rowsOf(subquery), sources: sources})
}

func (l *List[T]) rowsOf(subquery string) string {
	return "SELECT " + strings.Join(postgres.Columns[T](), ", ") + " FROM (" + subquery + ") AS " + string(l.table.SQLAlias) + " WHERE true"
}

// Where narrows the list by a condition with bun's placeholders.
func (l *List[T]) Where(condition string, args ...any) *List[T] {
	condition = l.db.QueryGen().FormatQuery(condition, args...)
	for i := range l.parts {
		l.parts[i].rows += " AND (" + condition + ")"
	}
	l.filtered = true
	return l
}

var likeEscaper = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// Search keeps the rows in which one of the case-folded columns contains text, if there is any.
func (l *List[T]) Search(text *string, columns ...string) *List[T] {
	if text == nil || strings.TrimSpace(*text) == "" {
		return l
	}
	pattern := "%" + likeEscaper.Replace(dbmodels.Fold(strings.TrimSpace(*text))) + "%"
	return l.Where(strings.Join(columns, " LIKE ?0 OR ")+" LIKE ?0", pattern)
}

// Fetch returns the page that args ask for, for each parent in order.
func (l *List[T]) Fetch(ctx context.Context, parentIDs []string, args Args) ([]*Page[*T], error) {
	size := defaultSize
	if args.First != nil {
		size = *args.First
	}
	if size < 0 || size > MaxSize {
		return nil, fault.BadInput.On("first", "`first` must be between 0 and %d.", MaxSize)
	}
	name := l.table.Name + "." + l.order.Column
	key := l.table.LookupField(l.order.Column)
	params := []any{parentIDs}
	if args.After != nil {
		id, value, err := decodeCursor(name, *args.After, key.IndirectType.Kind() != reflect.String)
		if err != nil {
			return nil, err
		}
		params = append(params, value, id)
	}

	counts := l.counter(parentIDs)
	pages := make([]*Page[*T], len(parentIDs))
	for i := range pages {
		page := &Page[*T]{Nodes: []*T{}, hasPrevious: args.After != nil}
		page.cursor = func(at int) string {
			node := page.Nodes[at]
			return encodeCursor(name, (*node).NodeID(), key.Value(reflect.ValueOf(node).Elem()).Interface())
		}
		page.count = func(ctx context.Context) (int, error) { return counts(ctx, i) }
		pages[i] = page
	}

	rows, err := l.run(ctx, l.pageSQL(size, args.After != nil), params...)
	if err != nil {
		return nil, err
	}
	var position int
	return pages, postgres.Scan(rows, []any{&position}, func(node *T) {
		if page := pages[position-1]; len(page.Nodes) < size {
			page.Nodes = append(page.Nodes, node)
		} else {
			page.hasNext = true
		}
	})
}

// run prepares a statement unless a filter wrote a value into its text.
func (l *List[T]) run(ctx context.Context, sql string, params ...any) (pgx.Rows, error) {
	if l.filtered {
		params = append([]any{pgx.QueryExecModeExec}, params...)
	}
	return l.db.Pool.Query(ctx, sql, params...)
}

// counter counts every parent's list in one statement, when the first is asked for.
func (l *List[T]) counter(parentIDs []string) func(context.Context, int) (int, error) {
	var (
		once   sync.Once
		counts []int
		err    error
	)
	return func(ctx context.Context, parent int) (int, error) {
		once.Do(func() {
			var rows pgx.Rows
			rows, err = l.run(ctx, l.countSQL(), parentIDs)
			if err == nil {
				counts, err = pgx.CollectRows(rows, pgx.RowTo[int])
			}
		})
		if err != nil {
			return 0, err
		}
		return counts[parent], nil
	}
}
