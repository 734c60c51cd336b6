package event

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// Filter narrows an audit log by what is set.
type Filter struct {
	ActorID, Action, ProjectID *string
	Since, Until               *time.Time
}

// Log lists each scope's events, newest first. Each filter has an index in both tables that hold events.
func Log(
	ctx context.Context, db *postgres.DB, scopeIDs []string, args paging.Args, filter Filter,
) ([]*paging.Page[*dbmodels.Event], error) {
	const numberOf = "(SELECT number FROM id_numbers WHERE id = ?)"
	events := postgres.Select[dbmodels.Event]().Where("event.scope_id = parent.id")
	entries := postgres.Select[dbmodels.Event]().ModelTableExpr("project_entry_events AS event").
		Where("event.scope_number = "+numberOf, bun.Safe("parent.id"))
	if filter.ActorID != nil {
		events.Where("event.actor_id = ?", filter.ActorID)
		entries.Where("event.actor_number = "+numberOf, filter.ActorID)
	}
	if filter.ProjectID != nil {
		events.Where("event.project_id = ?", filter.ProjectID)
		entries.Where("event.project_number = "+numberOf, filter.ProjectID)
	}

	list := paging.Union[dbmodels.Event](paging.NewestFirst,
		paging.Part{Rows: events}, paging.Part{Rows: entries, UniqueKey: true})
	if filter.Action != nil {
		if !slices.Contains(actions, *filter.Action) {
			return nil, fault.BadInput.On("action", "There is no such action. `auditActions` lists them.")
		}
		list = list.Where("event.action = ?", filter.Action)
	}
	if filter.Since != nil {
		list = list.Where("event.created_at >= ?", filter.Since)
	}
	if filter.Until != nil {
		list = list.Where("event.created_at < ?", filter.Until)
	}
	return list.Fetch(ctx, db, scopeIDs, args)
}

// Change is one value, before and after.
type Change struct {
	Field         string
	Before, After *string
}

// Changes pairs an event's values by name.
func Changes(e *dbmodels.Event) []*Change {
	fields := slices.AppendSeq(slices.Collect(maps.Keys(e.Before)), maps.Keys(e.After))
	slices.Sort(fields)
	var changes []*Change
	for _, field := range slices.Compact(fields) {
		before, after := dbmodels.Optional(e.Before[field]), dbmodels.Optional(e.After[field])
		changes = append(changes, &Change{Field: field, Before: before, After: after})
	}
	return changes
}
