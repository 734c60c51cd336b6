package mail

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// forgetBatch bounds the memory that Forget needs. A message can hold an invoice's PDF.
const forgetBatch = 500

// Forget deletes the messages that unwanted picks, whether they wait or were sent. The queue keeps a sent
// message for a day, and a failed one for a week. Messages are encrypted, so it has to read each.
func (m *Mailer) Forget(ctx context.Context, db *postgres.DB, unwanted func(Message, time.Time) bool) error {
	for lastID := int64(0); ; {
		rows, err := db.Pool.Query(ctx,
			"SELECT id, created_at, args FROM river_job WHERE id > $1 AND kind = $2 ORDER BY id LIMIT $3",
			lastID, sendArgs{}.Kind(), forgetBatch)
		if err != nil {
			return err
		}
		var (
			queuedAt time.Time
			args     sendArgs
			ids      []int64
		)
		read, err := pgx.ForEachRow(rows, []any{&lastID, &queuedAt, &args}, func() error {
			message, err := m.open(args)
			if err == nil && unwanted(message, queuedAt) {
				ids = append(ids, lastID)
			}
			return err
		})
		if err == nil && len(ids) > 0 {
			_, err = db.Pool.Exec(ctx, "DELETE FROM river_job WHERE id = ANY ($1)", ids)
		}
		if err != nil || read.RowsAffected() < forgetBatch {
			return err
		}
	}
}
