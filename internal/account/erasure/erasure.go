// Package erasure takes a person out of every record, once their account is deleted.
//
// A busy account can have more events than one statement may change. So an erasure is marked as begun,
// runs in many short transactions, and is then marked as done. Every step can be repeated, and the
// clean-up finishes an erasure that was interrupted.
package erasure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/account/deletion"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Service erases accounts.
type Service struct {
	DB       *postgres.DB
	Gate     *access.Gate
	Mail     *mail.Mailer
	Deletion *deletion.Service
}

// Erase deletes an account if it still exists, and erases it.
func (s *Service) Erase(ctx context.Context, id string) error {
	switch {
	case dbmodels.KindOf(id) != dbmodels.KindAccount:
		return fault.Missing("id")
	case id == access.CallerOf(ctx).PersonID():
		// The event of the erasure would name them as its actor.
		return fault.Forbidden.On("id", "Another operator, or a backend's key, must erase your own account.")
	}
	itAndItsScopes := account.ScopesOf(id).Union(postgres.Query().Table("accounts").Column("id").Where("id = ?", id))
	err := s.Gate.WriteAcross(ctx, itAndItsScopes, func(tx *postgres.Tx) error {
		if err := s.ensureDeleted(ctx, tx, id); err != nil {
			return err
		}
		// This is queued behind the event account.deleted, whose trigger adds the row.
		tx.Queue("UPDATE deleted_accounts SET erasure = 'BEGUN' WHERE id = $1 AND erasure = 'NONE'", id)
		return nil
	})
	if err != nil {
		return err
	}
	return s.erase(ctx, id)
}

func (s *Service) ensureDeleted(ctx context.Context, tx *postgres.Tx, id string) error {
	live, err := postgres.Find[dbmodels.Account](ctx, tx, "id = ?", id)
	if err != nil {
		return err
	}
	if live != nil {
		return s.Deletion.Delete(ctx, tx, live, "The account")
	}
	deleted, err := tx.NewSelect().Table("deleted_accounts").Where("id = ?", id).Exists(ctx)
	if !deleted {
		return cmp.Or(err, fault.Missing("id"))
	}
	return nil
}

// EraseDue finishes the erasures that were interrupted. Unless after is zero, it also erases the accounts
// that were deleted longer ago than that. It goes on after an account that fails.
func (s *Service) EraseDue(ctx context.Context, after time.Duration) error {
	due := postgres.Query().Table("deleted_accounts").Column("id").Where("erasure = 'BEGUN'").Order("deleted_at")
	if after > 0 {
		due.WhereOr("erasure = 'NONE' AND deleted_at < ?", s.DB.Now().Add(-after))
	}
	ids, err := postgres.IDs(ctx, s.DB, due)
	failures := []error{err}
	for _, id := range ids {
		if err := s.erase(ctx, id); err != nil {
			failures = append(failures, fmt.Errorf("erasing %s: %w", id, err))
		}
		if ctx.Err() != nil {
			break
		}
	}
	return errors.Join(failures...)
}

func (s *Service) erase(ctx context.Context, id string) error {
	person, err := event.Recall(ctx, s.DB, id)
	if err != nil {
		return err
	}
	for _, step := range []func(context.Context, event.Person) error{
		s.endInvitationsAndOffers, s.forgetMail, s.forgetThrottles, s.forgetImports,
	} {
		if err := step(ctx, person); err != nil {
			return err
		}
	}
	// The log comes last, because the steps above need what Recall reads from it.
	if err := event.Erase(ctx, s.DB, person); err != nil {
		return err
	}
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error { return finish(ctx, tx, id) })
}

func finish(ctx context.Context, tx *postgres.Tx, id string) error {
	tx.Queue("DELETE FROM former_emails WHERE account_id = $1", id)
	tx.Queue("UPDATE deleted_accounts SET progress = '{}' WHERE id = $1", id)
	done, err := tx.Pgx.Exec(ctx,
		"UPDATE deleted_accounts SET erasure = 'DONE' WHERE id = $1 AND erasure <> 'DONE'", id)
	if done.RowsAffected() == 1 {
		event.Record(ctx, tx, event.Event{
			Action: event.AccountErased, ScopeID: id, SubjectID: id, SubjectName: event.Erased, AccountID: id,
		})
	}
	return err
}
