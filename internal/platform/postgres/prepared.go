package postgres

import (
	"context"
	"reflect"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"
)

// builder only writes SQL, so it needs no connection.
var builder = bun.NewDB(nil, dialect)

// Statement selects a model as bun would, but is planned once for each connection.
type Statement[T any] struct{ sql string }

// Prepare declares a select whose condition has PostgreSQL's own placeholders.
func Prepare[T any](where string, relations ...string) Statement[T] {
	return Statement[T]{SelectSQL[T](relations...) + " WHERE " + where}
}

// Find returns the row that meets the condition, or nil if none does.
func (s Statement[T]) Find(ctx context.Context, db Querier, args ...any) (found *T, err error) {
	rows, err := db.Query(ctx, s.sql, args...)
	if err != nil {
		return nil, err
	}
	err = Scan(rows, nil, func(row *T) { found = row })
	return found, err
}

var selects sync.Map

// SelectSQL returns bun's select of a model with the named relations, up to where its condition would start.
func SelectSQL[T any](relations ...string) string {
	type key struct {
		model     reflect.Type
		relations string
	}
	k := key{reflect.TypeFor[T](), strings.Join(relations, " ")}
	sql, built := selects.Load(k)
	if !built {
		sql = selectWith(builder, (*T)(nil), relations).String()
		selects.Store(k, sql)
	}
	return sql.(string)
}

// Columns returns the names of a model's columns, quoted.
func Columns[T any]() (names []string) {
	for _, field := range builder.Table(reflect.TypeFor[T]()).Fields {
		names = append(names, string(field.SQLName))
	}
	return names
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
			table := builder.Table(reflect.TypeFor[T]())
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
