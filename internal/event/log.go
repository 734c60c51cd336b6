package event

import (
	"context"
	"maps"
	"slices"
	"time"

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

// Log lists each scope's events, newest first.
func Log(ctx context.Context, db *postgres.DB, scopeIDs []string, args paging.Args, filter Filter) ([]*paging.Page[*dbmodels.Event], error) {
	list := paging.Of[dbmodels.Event](db, paging.NewestFirst, "event.scope_id = parent.id")
	if filter.ActorID != nil {
		list.Where("event.actor_id = ?", filter.ActorID)
	}
	if filter.Action != nil {
		if !slices.Contains(actions, *filter.Action) {
			return nil, fault.BadInput.On("action", "There is no such action. `auditActions` lists them.")
		}
		list.Where("event.action = ?", filter.Action)
	}
	if filter.ProjectID != nil {
		list.Where("event.project_id = ?", filter.ProjectID)
	}
	if filter.Since != nil {
		list.Where("event.created_at >= ?", filter.Since)
	}
	if filter.Until != nil {
		list.Where("event.created_at < ?", filter.Until)
	}
	return list.Fetch(ctx, scopeIDs, args)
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
		changes = append(changes, &Change{field, dbmodels.Optional(e.Before[field]), dbmodels.Optional(e.After[field])})
	}
	return changes
}
