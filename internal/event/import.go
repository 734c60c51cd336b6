package event

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// PasswordImported is an import giving a password to an account that had none.
var PasswordImported = action("password.imported")

// RecordAll writes an event for each row of a view, which has the columns that the statement below
// reads. A row with a lower `turn` comes earlier in the log.
func RecordAll(ctx context.Context, tx *postgres.Tx, view bun.Ident) error {
	actor := actorOf(ctx, nil)
	_, err := tx.ExecContext(ctx, `
		INSERT INTO events (id, action, scope_id, project_id, project_name, subject_id, subject_name, account_id, after,
			changes_access, actor_kind, actor_name, created_at)
		SELECT id, action, scope_id, project_id, project_name, subject_id, subject_name, account_id, after,
			changes_access, ?, ?, ?::timestamptz + turn * interval '1 microsecond'
		FROM ? ORDER BY scope_id`, actor.ActorKind, actor.ActorName, tx.Now, view)
	return err
}
