package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) MarkNotificationsRead(ctx context.Context, ids []string) (*dbmodels.Account, error) {
	return event.MarkRead(ctx, r.s.Gate, ids)
}

func (r accountFields) Notifications(
	ctx context.Context, parent *dbmodels.Account, first *int, after *string, unreadOnly bool,
) (*model.NotificationConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.NotificationConnection, error) {
		return event.Notifications(ctx, r.s.DB, ids, args, unreadOnly)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func (r notificationFields) Subject(ctx context.Context, parent *dbmodels.Notification) (dbmodels.Node, error) {
	subjectID := func(n *dbmodels.Notification) string { return n.SubjectID }
	return batch(ctx, parent, subjectID, func(ids []string) ([]dbmodels.Node, error) {
		return r.s.visibleNodes(ctx, ids)
	})
}
