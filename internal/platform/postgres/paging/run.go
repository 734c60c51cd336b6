package paging

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// inputs are the values that differ from one fetch of a list to the next.
type inputs struct {
	parentIDs []string
	now       time.Time
	after     *Position
}

// literals has bun write the inputs into the SQL.
func (in inputs) literals() operands {
	return operands{parentIDs: pgdialect.Array(in.parentIDs), now: in.now, after: in.afterValues()}
}

// placeholders stands for the inputs in a prepared statement, in the order of arguments.
func (in inputs) placeholders() operands {
	o := operands{parentIDs: bun.Safe("$1"), now: bun.Safe("$2")}
	if in.after != nil {
		o.after = []any{bun.Safe("$3"), bun.Safe("$4")}
	}
	return o
}

func (in inputs) arguments() []any { return append([]any{in.parentIDs, in.now}, in.afterValues()...) }

func (in inputs) afterValues() []any {
	if in.after == nil {
		return nil
	}
	return []any{in.after.Key, in.after.ID}
}

func (l List[T]) rows(ctx context.Context, db *postgres.DB, in inputs, limit int, add func(int, *T)) error {
	rows, err := db.QueryContext(ctx, "?", l.pageQuery(in.literals(), int64(limit)))
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return err
	}
	// bun skips the parent's number, since no field of the model takes it. A scan of its own reads it.
	var parent int
	onlyParent := append([]any{&parent}, slices.Repeat([]any{new(any)}, len(columns)-1)...)
	for rows.Next() {
		row := new(T)
		if err := rows.Scan(onlyParent...); err != nil {
			return err
		}
		if err := db.ScanRow(ctx, rows, row); err != nil {
			return err
		}
		add(parent, row)
	}
	return rows.Err()
}

// statementKey tells the statements of one prepared list apart. The count's is the zero value.
type statementKey struct {
	limit int
	after bool
}

func (l List[T]) statement(key statementKey, build func() *bun.SelectQuery) string {
	sql, built := l.statements.Load(key)
	if !built {
		sql = build().String()
		l.statements.Store(key, sql)
	}
	return sql.(string)
}

func (l List[T]) preparedRows(ctx context.Context, db *postgres.DB, in inputs, limit int, add func(int, *T)) error {
	sql := l.statement(statementKey{limit, in.after != nil}, func() *bun.SelectQuery {
		return l.pageQuery(in.placeholders(), int64(limit))
	})
	rows, err := db.Pool.Query(ctx, sql, in.arguments()...)
	if err != nil {
		return err
	}
	var parent int
	return postgres.Scan(rows, []any{&parent}, func(row *T) { add(parent, row) })
}

func (l List[T]) counts(ctx context.Context, db *postgres.DB, in inputs) (counts []int, err error) {
	if l.statements == nil {
		err = db.NewRaw("?", l.countQuery(in.literals())).Scan(ctx, &counts)
		return counts, err
	}
	sql := l.statement(statementKey{}, func() *bun.SelectQuery { return l.countQuery(in.placeholders()) })
	rows, err := db.Pool.Query(ctx, sql, in.arguments()...)
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowTo[int])
}
