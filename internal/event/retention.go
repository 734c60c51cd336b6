package event

import (
	"context"
	"errors"
	"time"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// DeleteOlderThan deletes events in whole hours, up to the last hour that ended before cutoff. It keeps
// an event while one of its webhooks is still being delivered, since the body is made from it.
func DeleteOlderThan(ctx context.Context, db *postgres.DB, cutoff time.Time) error {
	const byHour, allowed = "hour_of(created_at)", "SET LOCAL orgdeck.retention = on"
	lastHour := cutoff.Add(-time.Hour)

	eventsErr := errors.Join(
		db.Purge(ctx, postgres.Purge{
			Table: "webhook_deliveries", Time: "created_at", Before: cutoff, Where: "status <> 'PENDING'",
		}),
		db.Purge(ctx, postgres.Purge{
			Table: "events", Time: byHour, Before: lastHour, Prelude: allowed,
			Where: `NOT EXISTS (
				SELECT FROM webhook_deliveries WHERE created_at = events.created_at AND event_id = events.id)`,
		}))
	err := db.Purge(ctx, postgres.Purge{Table: "project_entries", Time: byHour, Before: lastHour, Prelude: allowed})
	if err == nil { // Details go only after every entry that refers to them.
		err = db.Purge(ctx, postgres.Purge{
			Table: "project_entry_details", Time: "used_at", Before: lastHour.Add(-detailsLease), Prelude: allowed,
		})
	}
	return errors.Join(eventsErr, err)
}
