package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) MarkNotificationsRead(ctx context.Context, ids []string) (*dbmodels.Account, error) {
	return r.s.Accounts.MarkRead(ctx, ids)
}

func (r accountFields) Notifications(ctx context.Context, parent *dbmodels.Account, first *int, after *string, unreadOnly bool) (*model.NotificationConnection, error) {
	return perNode(ctx, parent, func(ids []string) ([]*model.NotificationConnection, error) {
		return r.s.Accounts.Notifications(ctx, ids, paging.Args{First: first, After: after}, unreadOnly)
	})
}

func (r notificationFields) Subject(ctx context.Context, parent *dbmodels.Notification) (dbmodels.Node, error) {
	return batch(ctx, parent, func(n *dbmodels.Notification) string { return n.SubjectID }, func(ids []string) ([]dbmodels.Node, error) {
		return r.s.visibleNodes(ctx, ids)
	})
}
