package event

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// An entry into a project is stored as a small row in project_entries, which points to details that
// many entries share. The audit log shows it like any other event.

const (
	// detailsLease is how old a details row's used_at may get before the next entry updates it.
	// Retention therefore keeps details that much longer than entries.
	detailsLease = 24 * time.Hour
	// maxEntryAttempts allows for entries in one scope that fall on the same microsecond.
	maxEntryAttempts = 20

	insertEntrySQL = `
		INSERT INTO project_entries (created_at, details_id, scope_number, project_number, actor_number)
		SELECT $2, id, scope_number, project_number, actor_number
		FROM project_entry_details WHERE fingerprint = $1 AND used_at > $3
		ON CONFLICT DO NOTHING`
	// Without NOT EXISTS, each insert that conflicts would still use up a number from the sequence.
	numberIDsSQL = `
		INSERT INTO id_numbers (id)
		SELECT id FROM unnest($1::text[]) AS wanted (id)
		WHERE NOT EXISTS (SELECT FROM id_numbers WHERE id = wanted.id) ORDER BY id
		ON CONFLICT DO NOTHING`
	// The row lock keeps a request that is under way from writing down someone who has just been erased.
	saveDetailsSQL = `
		INSERT INTO project_entry_details AS details (
			fingerprint, used_at, scope_id, project_id, actor_id, project_name,
			after, actor_kind, actor_name, actor_email, api_token_id, ip_address, user_agent,
			scope_number, project_number, actor_number)
		SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13,
			(SELECT number FROM id_numbers WHERE id = $3),
			(SELECT number FROM id_numbers WHERE id = $4),
			(SELECT number FROM id_numbers WHERE id = $5)
		FROM accounts WHERE id = $5 FOR KEY SHARE
		ON CONFLICT (fingerprint) DO UPDATE SET used_at = greatest(details.used_at, excluded.used_at)`
)

// RecordEntry records that the caller entered a project. It usually takes one statement, and no transaction.
func RecordEntry(ctx context.Context, db *postgres.DB, project *dbmodels.Project, after Values) error {
	actor, from := actorOf(ctx, nil), request.From(ctx)
	details := []any{
		project.ScopeID, project.ID, actor.ActorID, project.Name, after, string(actor.ActorKind), actor.ActorName,
		actor.ActorEmail, actor.APITokenID, dbmodels.Optional(from.IP), dbmodels.Optional(from.UserAgent),
	}
	encoded, err := json.Marshal(details)
	if err != nil {
		return err
	}
	fingerprint, at := sha256.Sum256(encoded), db.Now()

	for attempt := range maxEntryAttempts {
		var batch pgx.Batch
		actorExists := true
		if attempt > 0 { // The details are new or were not used lately, or else the microsecond is taken.
			batch.Queue(numberIDsSQL, []*string{&project.ScopeID, &project.ID, actor.ActorID})
			batch.Queue(saveDetailsSQL, append([]any{fingerprint[:], at}, details...)...).
				Exec(func(tag pgconn.CommandTag) error {
					actorExists = tag.RowsAffected() == 1
					return nil
				})
		}
		if attempt > 1 {
			at = at.Add(time.Duration(1+rand.IntN(1000)) * time.Microsecond) //nolint:gosec // It is not a secret.
		}
		inserted := false
		batch.Queue(insertEntrySQL, fingerprint[:], at, at.Add(-detailsLease)).Exec(func(tag pgconn.CommandTag) error {
			inserted = tag.RowsAffected() == 1
			return nil
		})
		if err := db.Pool.SendBatch(ctx, &batch).Close(); err != nil || inserted {
			return err
		}
		if !actorExists {
			return access.Unauthenticated()
		}
	}
	return errors.New("found no free microsecond at which to record the entry")
}
