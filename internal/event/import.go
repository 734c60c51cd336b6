package event

import (
	"context"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// PasswordImported is an import giving a password to an account that had none.
var PasswordImported = action("password.imported")

// RecordAll writes an event for each row of a view, which has the columns that
// the statements below read. A lower `turn` comes earlier in the log, and
// `wakes` marks an event that a subscription may be waiting for.
func RecordAll(ctx context.Context, tx *postgres.Tx, view string) error {
	actor := actorOf(ctx, nil)
	_, err := tx.ExecContext(ctx, `
		INSERT INTO events (id, action, scope_id, project_id, project_name, subject_id, subject_name, account_id, after,
			actor_kind, actor_name, created_at)
		SELECT id, action, scope_id, project_id, project_name, subject_id, subject_name, account_id, after,
			?, ?, ?::timestamptz + turn * interval '1 microsecond'
		FROM `+view+` ORDER BY scope_id;
		SELECT count(pg_notify(?, coalesce(account_id, project_id, scope_id))) FROM `+view+` WHERE wakes`,
		actor.ActorKind, actor.ActorName, tx.Now, postgres.WakeChannel)
	return err
}
