package postgres

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// purgeBatch keeps each transaction short, however much has piled up.
const purgeBatch = 5000

// Purge describes old rows to delete.
type Purge struct {
	Table string
	// Time is a column or an expression that has an index. Rows go if it is earlier than Before.
	Time   string
	Before time.Time
	// Where is a further condition, and Prelude a statement that starts each transaction. Both are optional.
	Where, Prelude string
}

// Purge deletes old rows in batches. It skips rows that another transaction has locked.
func (db *DB) Purge(ctx context.Context, p Purge) error {
	statement := fmt.Sprintf(`
		DELETE FROM %[1]s WHERE ctid = ANY (ARRAY(
			SELECT ctid FROM %[1]s WHERE %[2]s < $1 AND (%[3]s) ORDER BY %[2]s LIMIT %[4]d FOR UPDATE SKIP LOCKED))`,
		p.Table, p.Time, cmp.Or(p.Where, "true"), purgeBatch)
	for more := true; more; {
		err := db.InTx(ctx, func(tx *Tx) error {
			if p.Prelude != "" {
				tx.Queue(p.Prelude)
			}
			tx.Queue(statement, p.Before).Exec(func(tag pgconn.CommandTag) error {
				more = tag.RowsAffected() == purgeBatch
				return nil
			})
			return nil
		})
		if err != nil {
			return fmt.Errorf("cleaning %s: %w", p.Table, err)
		}
	}
	return nil
}
