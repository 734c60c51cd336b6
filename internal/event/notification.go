package event

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// Notifications lists each account's notifications.
func Notifications(
	ctx context.Context, db *postgres.DB, accountIDs []string, args paging.Args, unreadOnly bool,
) ([]*paging.Page[*dbmodels.Notification], error) {
	rows := postgres.Select[dbmodels.Notification]().Where("account_id = parent.id")
	if unreadOnly {
		rows.Where("read_at IS NULL")
	}
	return paging.Of[dbmodels.Notification](paging.NewestFirst, rows).Fetch(ctx, db, accountIDs, args)
}

// MarkRead marks the caller's notifications with these IDs as read, or all of them if ids is nil.
func MarkRead(ctx context.Context, gate *access.Gate, ids []string) (*dbmodels.Account, error) {
	return gate.WriteOwn(ctx, func(tx *postgres.Tx, account *dbmodels.Account) error {
		update := tx.NewUpdate().Model((*dbmodels.Notification)(nil)).Set("read_at = ?", tx.Now).
			Where("account_id = ? AND read_at IS NULL", account.ID)
		if ids != nil {
			distinct := slices.Compact(slices.Sorted(slices.Values(ids)))
			if len(distinct) == 0 {
				return nil
			}
			own, err := postgres.Count[dbmodels.Notification](ctx, tx,
				"account_id = ? AND id IN (?)", account.ID, bun.List(distinct))
			if own < len(distinct) {
				return cmp.Or(err, fault.Missing("ids"))
			}
			update.Where("id IN (?)", bun.List(distinct))
		}
		_, err := update.Exec(ctx)
		return err
	})
}

// lookBack is longer than any transaction. A notification is dated when its transaction starts, so
// one may appear that is older than another which was already seen.
const lookBack = 2 * time.Minute

// Inbox follows an account's new notifications.
type Inbox struct {
	db        *postgres.DB
	accountID string
	lastLook  time.Time
	seen      map[string]bool
}

// OpenInbox starts to follow an account's notifications from now on.
func OpenInbox(ctx context.Context, db *postgres.DB, accountID string) (*Inbox, error) {
	inbox := &Inbox{db: db, accountID: accountID, lastLook: db.Now()}
	_, err := inbox.Fresh(ctx)
	return inbox, err
}

// Fresh returns the notifications that it has not returned before, oldest first.
func (i *Inbox) Fresh(ctx context.Context) ([]*dbmodels.Notification, error) {
	now := i.db.Now()
	var recent []*dbmodels.Notification
	err := i.db.NewSelect().Model(&recent).Order("created_at").
		Where("account_id = ? AND created_at > ?", i.accountID, i.lastLook.Add(-lookBack)).Scan(ctx)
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
