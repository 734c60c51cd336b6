// Package dataexport gathers all that is stored about an account, without secrets.
package dataexport

import (
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"path"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// MaxRows is the most rows that one list of an export holds.
const MaxRows = 10_000

// Each file is the query for the part of an export that it is named after. It may use @account, @limit
// and @backend. A list has its newest row first.
//
//go:embed account.sql lists/*.sql
var queries embed.FS

// Export returns a JSON object for each account, or nil for one that is gone. forBackend adds what only a
// service key may read: metadata, external IDs and a suspension's reason.
func Export(ctx context.Context, db *postgres.DB, accountIDs []string, forBackend bool) ([]*json.RawMessage, error) {
	documents := make([]*json.RawMessage, len(accountIDs))
	for i, id := range accountIDs {
		document, err := export(ctx, db, pgx.NamedArgs{"account": id, "limit": MaxRows + 1, "backend": forBackend})
		if err != nil {
			return nil, err
		}
		if document != nil {
			documents[i] = &document
		}
	}
	return documents, nil
}

func export(ctx context.Context, db *postgres.DB, args pgx.NamedArgs) (document json.RawMessage, err error) {
	lists, err := queries.ReadDir("lists")
	if err != nil {
		return nil, err
	}
	parts, truncated := map[string]any{"exportedAt": db.Now()}, []string{}

	oneSnapshot := pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}
	err = pgx.BeginTxFunc(ctx, db.Pool, oneSnapshot, func(tx pgx.Tx) error {
		account, err := read(ctx, tx, "account.sql", args)
		if len(account) == 0 {
			return err
		}
		parts["account"] = account[0]
		for _, file := range lists {
			rows, err := read(ctx, tx, path.Join("lists", file.Name()), args)
			if err != nil {
				return err
			}
			name := strings.TrimSuffix(file.Name(), ".sql")
			if len(rows) > MaxRows {
				rows, truncated = rows[:MaxRows], append(truncated, name)
			}
			parts[name] = rows
		}
		parts["truncated"] = truncated
		document, err = json.Marshal(parts)
		return err
	})
	return document, err
}

// read returns each row of a file's query as a JSON object.
func read(ctx context.Context, tx pgx.Tx, file string, args pgx.NamedArgs) ([]json.RawMessage, error) {
	query, err := queries.ReadFile(file)
	if err != nil {
		return nil, err
	}
	// The best plan depends on how busy the account is, so the statement is not prepared.
	rows, _ := tx.Query(ctx, "SELECT to_json(part) FROM (\n"+string(query)+") AS part LIMIT @limit",
		pgx.QueryExecModeDescribeExec, args)
	objects, err := pgx.CollectRows(rows, pgx.RowTo[json.RawMessage])
	if err != nil {
		return nil, fmt.Errorf("exporting %s: %w", file, err)
	}
	return objects, nil
}
