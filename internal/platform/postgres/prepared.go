package postgres

import (
	"context"
	"reflect"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"
)

// builder only writes SQL, so it needs no connection.
var builder = bun.NewDB(nil, dialect)

// Query starts a select that is bound to no connection. Use it as a subquery, or hand it to
// another package to run.
func Query() *bun.SelectQuery { return builder.NewSelect() }

// Select is Query for a model and the named relations. In SQL the model goes by its singular
// name, and each relation by its field's name.
func Select[T any](relations ...string) *bun.SelectQuery {
	return selectWith(builder, (*T)(nil), relations)
}

// TableOf returns what bun knows of a model.
func TableOf[T any]() *schema.Table { return builder.Table(reflect.TypeFor[T]()) }

// Statement selects a model as bun would, but is planned once for each connection.
type Statement[T any] struct{ sql string }

// Prepare declares a select whose condition has PostgreSQL's own placeholders, such as $1.
func Prepare[T any](where string, relations ...string) Statement[T] {
	return Statement[T]{Select[T](relations...).Where(where).String()}
}

// All returns the rows that meet the condition.
func (s Statement[T]) All(ctx context.Context, db Querier, args ...any) (found []*T, err error) {
	rows, err := db.Query(ctx, s.sql, args...)
	if err != nil {
		return nil, err
	}
	err = Scan(rows, nil, func(row *T) { found = append(found, row) })
	return found, err
}

// Find returns the row that meets the condition, or nil if none does.
func (s Statement[T]) Find(ctx context.Context, db Querier, args ...any) (*T, error) {
	found, err := s.All(ctx, db, args...)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// Scan has pgx decode each row straight into the fields that bun maps its columns
// to, and then calls add. The first columns go to the targets in leading instead.
func Scan[T any](rows pgx.Rows, leading []any, add func(*T)) error {
	defer rows.Close()
	var (
		fields  []*schema.Field
		targets = leading
	)
	for rows.Next() {
		if fields == nil {
			table := TableOf[T]()
			for _, column := range rows.FieldDescriptions()[len(leading):] {
				fields = append(fields, table.LookupField(column.Name))
			}
		}
		row := new(T)
		value := reflect.ValueOf(row).Elem()
		targets = targets[:len(leading)]
		for _, field := range fields {
			targets = append(targets, field.Value(value).Addr().Interface())
		}
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		add(row)
	}
	return rows.Err()
}
