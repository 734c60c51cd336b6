package event

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// AccountErased is recorded once, when nothing personal is left of a deleted account.
var AccountErased = action("account.erased")

const (
	// Erased stands where a name or an email address was. The log's triggers accept no other text.
	Erased = "[erased]"

	// erasureBatch keeps each statement short, however busy the account was.
	erasureBatch = 2000
	allowErasure = "SET LOCAL orgdeck.erasure = on"

	// This changes only the fields that are to be erased, so that two erasures can work on one event at once.
	blankEventsSQL = `
		UPDATE events SET
			subject_name = CASE WHEN blanks.subject THEN $2 ELSE subject_name END,
			actor_name   = CASE WHEN blanks.actor THEN $2 ELSE actor_name END,
			actor_email  = CASE WHEN blanks.actor THEN NULL ELSE actor_email END,
			ip_address   = CASE WHEN blanks.origin THEN NULL ELSE ip_address END,
			user_agent   = CASE WHEN blanks.origin THEN NULL ELSE user_agent END,
			before       = coalesce(events.before || blanks.before, events.before),
			after        = coalesce(events.after || blanks.after, events.after)
		FROM jsonb_to_recordset($1)
			AS blanks (id text, subject boolean, actor boolean, origin boolean, before jsonb, after jsonb)
		WHERE events.id = blanks.id`
	blankEntriesSQL = `
		UPDATE project_entry_details
		SET fingerprint = NULL, actor_name = $3, actor_email = NULL, ip_address = NULL, user_agent = NULL
		WHERE id = ANY (ARRAY(
			SELECT id FROM project_entry_details WHERE actor_id = $2 AND fingerprint IS NOT NULL LIMIT $1))`
	blankNotificationsSQL = `
		UPDATE notifications
		SET about_id = NULL, message = coalesce(regexp_replace(message, $4::jsonb->>kind, '\1' || $3 || '\2'), message)
		WHERE id = ANY (ARRAY(SELECT id FROM notifications WHERE about_id = $2 LIMIT $1))`
)

// personInMessage has a pattern for each kind of notification that names a person. The text between the
// pattern's two groups is erased. Matching by position spares a project that shares the person's name. If
// the words after the name occur twice, the pattern takes the longer match, and so erases more.
var personInMessage = map[Action]string{
	MemberJoined:            `^().*( joined )`,
	CollaboratorJoined:      `^().*( joined )`,
	InvitationSent:          `^().*( invited you to )`,
	InvitationDeclined:      `^()\S*( declined )`,
	OfferSent:               `^().*( offers you the project )`,
	OfferAccepted:           `^()\S*( accepted )`,
	OfferDeclined:           `^()\S*( declined )`,
	TwoFactorResetRequested: `^().*( has lost their second factor)`,
	TwoFactorResetApproved:  `( turned off two-factor authentication for ).*(, who has access to )`,
}

// pass is one way to find a person's events, by a condition that has an index.
type pass struct {
	name, where string
	key         any
}

// Erase takes a person out of every event, entry and notification. It works in many short transactions,
// and goes on where it left off if it was interrupted.
func Erase(ctx context.Context, db *postgres.DB, p Person) error {
	if err := updateAll(ctx, db, blankEntriesSQL, p.ID, Erased); err != nil {
		return fmt.Errorf("erasing entries: %w", err)
	}
	if err := updateAll(ctx, db, blankNotificationsSQL, p.ID, Erased, personInMessage); err != nil {
		return fmt.Errorf("erasing notifications: %w", err)
	}
	for _, each := range []pass{
		// Invitations, offers, transfers, billing details and operators' reasons name people in other ways
		// than by actor_id and account_id.
		{
			"mentions", "may_mention(action) AND mentions(action, subject_name, actor_name, before, after) && ?",
			pgdialect.Array(append(p.Emails(), p.ID, "*")),
		},
		{"account", "account_id = ? AND account_id <> scope_id", p.ID},
		{"actor", "actor_id = ? AND actor_id <> scope_id", p.ID},
		// Their own log comes last, since Recall reads their names from it.
		{"own", "scope_id = ?", p.ID},
	} {
		if err := each.erase(ctx, db, p); err != nil {
			return fmt.Errorf("erasing events: %w", err)
		}
	}
	return nil
}

// updateAll runs an UPDATE in batches until no row is left to change. The statement takes the batch size as $1.
func updateAll(ctx context.Context, db *postgres.DB, statement string, args ...any) error {
	for more := true; more; {
		err := db.InTx(ctx, func(tx *postgres.Tx) error {
			tx.Queue(allowErasure)
			tx.Queue(statement, append([]any{erasureBatch}, args...)...).Exec(func(tag pgconn.CommandTag) error {
				more = tag.RowsAffected() > 0
				return nil
			})
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// erase reads the events of a pass, oldest first, and blanks what is the person's.
func (pass pass) erase(ctx context.Context, db *postgres.DB, p Person) error {
	for last, more := p.progress[pass.name], true; more; {
		var events []*dbmodels.Event
		err := db.NewSelect().Model(&events).Where(pass.where, pass.key).
			Where("(created_at, id) > (?, ?)", last.CreatedAt, last.ID).
			Order("created_at", "id").Limit(erasureBatch).Scan(ctx)
		if len(events) == 0 || err != nil {
			return err
		}
		last, more = events[len(events)-1].Record, len(events) == erasureBatch
		todo := []blanks{}
		for _, e := range events {
			if b := p.blanksIn(e); b.any() {
				todo = append(todo, b)
			}
		}
		err = db.InTx(ctx, func(tx *postgres.Tx) error {
			tx.Queue(allowErasure)
			tx.Queue(blankEventsSQL, todo, Erased)
			if more {
				tx.Queue("UPDATE deleted_accounts SET progress = progress || $2 WHERE id = $1",
					p.ID, map[string]dbmodels.Record{pass.name: last})
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
