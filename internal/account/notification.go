package account

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// Notifications lists each account's notifications.
func (s *Service) Notifications(ctx context.Context, accountIDs []string, args paging.Args, unreadOnly bool) ([]*paging.Page[*dbmodels.Notification], error) {
	condition := "account_id = parent.id"
	if unreadOnly {
		condition += " AND read_at IS NULL"
	}
	return paging.Of[dbmodels.Notification](s.DB, paging.NewestFirst, condition).Fetch(ctx, accountIDs, args)
}

// MarkRead marks the caller's notifications with these IDs as read, or all of them if ids is nil.
func (s *Service) MarkRead(ctx context.Context, ids []string) (*dbmodels.Account, error) {
	return s.writeOwn(ctx, func(tx *postgres.Tx, account *dbmodels.Account) error {
		update := tx.NewUpdate().Model((*dbmodels.Notification)(nil)).Set("read_at = ?", tx.Now).Where("account_id = ? AND read_at IS NULL", account.ID)
		if ids != nil {
			ids = slices.Compact(slices.Sorted(slices.Values(ids)))
			if len(ids) == 0 {
				return nil
			}
			own, err := postgres.Count[dbmodels.Notification](ctx, tx, "account_id = ? AND id IN (?)", account.ID, bun.List(ids))
			if own < len(ids) {
				return cmp.Or(err, fault.Missing("ids"))
			}
			update.Where("id IN (?)", bun.List(ids))
		}
		_, err := update.Exec(ctx)
		return err
	})
}

// lookBack outlasts any transaction: a notification is dated when its transaction
// starts, so one may turn up that is older than one already seen.
const lookBack = 2 * time.Minute

// Inbox follows an account's new notifications.
type Inbox struct {
	db        *postgres.DB
	accountID string
	lastLook  time.Time
	seen      map[string]bool
}

// OpenInbox starts to follow an account's notifications from now on.
func (s *Service) OpenInbox(ctx context.Context, accountID string) (*Inbox, error) {
	inbox := &Inbox{db: s.DB, accountID: accountID, lastLook: s.DB.Now()}
	_, err := inbox.Fresh(ctx)
	return inbox, err
}

// Fresh returns the notifications that it has not returned before, oldest first.
func (i *Inbox) Fresh(ctx context.Context) ([]*dbmodels.Notification, error) {
	now := i.db.Now()
	var recent []*dbmodels.Notification
	err := i.db.NewSelect().Model(&recent).Where("account_id = ? AND created_at > ?", i.accountID, i.lastLook.Add(-lookBack)).Order("created_at").Scan(ctx)
	if err != nil {
		return nil, err
	}
	before := i.seen
	i.lastLook, i.seen = now, map[string]bool{}
	for _, notification := range recent {
		i.seen[notification.ID] = true
	}
	return slices.DeleteFunc(recent, func(n *dbmodels.Notification) bool { return before[n.ID] }), nil
}
