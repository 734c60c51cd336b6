package graph

import (
	"context"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r query) AuditActions(context.Context) ([]string, error) {
	return event.Actions(), nil
}

func (r accountFields) AuditLog(ctx context.Context, parent *dbmodels.Account, first *int, after, actorID, action, projectID *string, since, until *time.Time) (*model.AuditEventConnection, error) {
	return r.s.auditLog(ctx, parent, paging.Args{First: first, After: after},
		event.Filter{ActorID: actorID, Action: action, ProjectID: projectID, Since: since, Until: until})
}

func (r organizationFields) AuditLog(ctx context.Context, parent *dbmodels.Organization, first *int, after, actorID, action, projectID *string, since, until *time.Time) (*model.AuditEventConnection, error) {
	return r.s.auditLog(ctx, parent, paging.Args{First: first, After: after},
		event.Filter{ActorID: actorID, Action: action, ProjectID: projectID, Since: since, Until: until})
}

func (s *Services) auditLog(ctx context.Context, scope dbmodels.AnyScope, args paging.Args, filter event.Filter) (*model.AuditEventConnection, error) {
	return perNode(ctx, scope, func(ids []string) ([]*model.AuditEventConnection, error) {
		return event.Log(ctx, s.DB, ids, args, filter)
	})
}

func (r auditEventFields) Changes(_ context.Context, parent *dbmodels.Event) ([]*event.Change, error) {
	return event.Changes(parent), nil
}
