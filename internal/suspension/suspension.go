// Package suspension shuts accounts and organizations, and opens them again. What a suspension
// refuses is decided in package access.
package suspension

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/access/change"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/signin"
)

// Service suspends scopes.
type Service struct {
	DB      *postgres.DB
	Gate    *access.Gate
	Changes change.Recorder
	SignIn  *signin.Service
}

// actions are the events of one direction, by what each is about.
type actions struct{ account, project, organization, mandate event.Action }

var (
	suspending = actions{
		event.AccountSuspended, event.ProjectSuspended, event.OrganizationSuspended, event.MandateSuspended,
	}
	lifting = actions{
		event.AccountUnsuspended, event.ProjectUnsuspended, event.OrganizationUnsuspended, event.MandateUnsuspended,
	}
)

// Suspend shuts a scope. If it is suspended already, only the reason is replaced.
func (s *Service) Suspend(ctx context.Context, scopeID, reason string) error {
	reason, err := input.Reason("reason", reason)
	if err != nil {
		return err
	}
	if scopeID == access.CallerOf(ctx).PersonID() { // That would end the very key that is asking.
		return fault.Forbidden.On("scopeId", "Another operator, or a backend's key, must suspend your own account.")
	}
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		suspension := &dbmodels.Suspension{ScopeID: scopeID, Reason: reason, CreatedAt: tx.Now}
		switch already, err := access.IsSuspended(ctx, tx, scopeID); {
		case err != nil:
			return err
		case already:
			return tx.Update(ctx, suspension, "reason")
		}
		if err := tx.Insert(ctx, suspension); err != nil {
			return err
		}
		return s.record(ctx, tx, scopeID, suspending)
	})
}

// Unsuspend opens a scope again, if it is suspended.
func (s *Service) Unsuspend(ctx context.Context, scopeID string) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		lifted, err := postgres.DeleteAll[dbmodels.Suspension](ctx, tx, "scope_id = ?", scopeID)
		if len(lifted) == 0 {
			return err
		}
		return s.record(ctx, tx, scopeID, lifting)
	})
}

// Of returns each scope's suspension, or nil.
func (s *Service) Of(ctx context.Context, scopeIDs []string) ([]*dbmodels.Suspension, error) {
	found, err := postgres.All[dbmodels.Suspension](ctx, s.DB, "scope_id IN (?)", bun.List(scopeIDs))
	return postgres.Align(scopeIDs, found, func(s *dbmodels.Suspension) string { return s.ScopeID }), err
}

// record records an event for everyone whose access changes. None holds the reason, since customers read them.
func (s *Service) record(ctx context.Context, tx *postgres.Tx, scopeID string, a actions) error {
	name, err := tx.ScopeName(ctx, scopeID)
	if err != nil {
		return err
	}
	own := event.Event{ScopeID: scopeID, SubjectID: scopeID, SubjectName: name}

	if dbmodels.KindOf(scopeID) == dbmodels.KindOrganization {
		own.Action = a.organization
		s.Changes.Record(ctx, tx, own)
		mandates, err := postgres.All[dbmodels.Mandate](ctx, tx, "partner_id = ? AND approved_at IS NOT NULL", scopeID)
		for _, mandate := range mandates {
			s.Changes.Record(ctx, tx, event.Event{
				Action: a.mandate, ScopeID: mandate.ClientID, SubjectID: mandate.ID, SubjectName: name,
			})
		}
		return err
	}

	projects, err := postgres.All[dbmodels.Project](ctx, tx, "scope_id = ?", scopeID)
	if err != nil {
		return err
	}
	for _, project := range projects {
		s.Changes.Record(ctx, tx, event.Event{Action: a.project, Project: project})
	}
	own.Action, own.AccountID = a.account, scopeID
	if a == suspending {
		return s.SignIn.EndCredentialsOfSuspended(ctx, tx, own)
	}
	s.Changes.Record(ctx, tx, own)
	return nil
}
