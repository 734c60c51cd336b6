package graph

import (
	"context"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/signin"
)

func (r subscription) NotificationAdded(ctx context.Context) (<-chan *dbmodels.Notification, error) {
	caller := access.CallerOf(ctx)
	inbox, err := event.OpenInbox(ctx, r.s.DB, caller.Account.ID)
	if err != nil {
		return nil, err
	}
	watcher := r.s.Feed.Watch(topics(caller)...)
	return stream(ctx, watcher, func(*access.Caller) ([]*dbmodels.Notification, bool, error) {
		fresh, err := inbox.Fresh(ctx)
		return fresh, false, err
	}), nil
}

func (r subscription) ProjectAccessChanged(ctx context.Context, projectID string) (<-chan *access.Decision, error) {
	standing, err := access.StandingTo(ctx, projectID)
	if err != nil {
		return nil, err
	}
	lastSent, scopeID := standing.Decision(), standing.ScopeID
	watcher := r.s.Feed.Watch(topics(standing.Caller, projectID, scopeID)...)

	return stream(ctx, watcher, func(caller *access.Caller) ([]*access.Decision, bool, error) {
		standing, err := r.s.Gate.Standing(ctx, caller, projectID)
		if err != nil {
			return nil, false, err
		}
		if standing.ScopeID != scopeID { // The project was transferred.
			scopeID = standing.ScopeID
			watcher.Follow(topics(caller, projectID, scopeID)...)
			watcher.Nudge()
		}
		if decision := standing.Decision(); !decision.Equal(lastSent) {
			lastSent = decision
			return []*access.Decision{decision}, !decision.Allowed, nil
		}
		return nil, false, nil
	}), nil
}

// topics returns the IDs whose changes wake a subscription. Besides the given ones, these are the caller's
// own, so that the subscription ends when its credential does.
func topics(caller *access.Caller, ids ...string) []string {
	ids = append(ids, caller.Account.ID)
	if caller.Key != nil {
		ids = append(ids, caller.Key.ID, caller.PersonID())
	}
	return ids
}

// stream authenticates the subscriber and calls poll each time the watcher wakes, and sends what poll
// returns. The stream ends when poll reports its last items, or with an error when the subscriber's
// token is no longer valid.
func stream[T any](
	ctx context.Context, watcher *event.Watcher, poll func(*access.Caller) (news []T, last bool, err error),
) <-chan T {
	v, out := viewOf(ctx), make(chan T)
	// An external ID may later name another account, so the stream keeps to the one that it began with.
	presented := signin.Presented{Token: v.presented.Token, ActFor: access.CallerOf(ctx).Ref().ActFor}
	go func() {
		defer close(out)
		defer watcher.Stop()
		// A tick queries the database only if the token has expired or the last poll failed.
		tick := time.NewTicker(time.Second)
		defer tick.Stop()
		var pollAgainAt time.Time
		watcher.Nudge() // The first poll catches what happened before the watcher started.

		for {
			select {
			case <-ctx.Done():
				return
			case <-tick.C:
				if v.s.DB.Now().Before(pollAgainAt) {
					continue
				}
			case <-watcher.Wake:
			}
			caller, expiresAt, err := v.s.SignIn.Authenticate(ctx, presented)
			if fault.As(err) != nil {
				v.ended = err
				return
			}
			var (
				news []T
				last bool
			)
			if err == nil {
				news, last, err = poll(caller)
			}
			if pollAgainAt = expiresAt; err != nil {
				pollAgainAt = time.Time{}
			}
			if !send(ctx, out, news) || last {
				return
			}
		}
	}()
	return out
}

func send[T any](ctx context.Context, out chan<- T, news []T) bool {
	for _, item := range news {
		select {
		case out <- item:
		case <-ctx.Done():
			return false
		}
	}
	return true
}
