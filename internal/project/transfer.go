package project

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// destination is where a project goes.
type destination struct {
	scopeID string
	// field is the argument that named the scope.
	field string
	// outsider is the email address of someone who accepts an offer. The old scope's audit log shows it
	// instead of their name and IP address.
	outsider string
}

// Transfer moves a project to another scope of the caller's.
func (s *Service) Transfer(ctx context.Context, id, toScopeID string) (project *dbmodels.Project, err error) {
	err = s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		project = standing.Project
		return s.transfer(ctx, tx, project, destination{scopeID: toScopeID, field: "toScopeId"})
	})
	return project, err
}

func (s *Service) transfer(ctx context.Context, tx *postgres.Tx, project *dbmodels.Project, to destination) error {
	if project.ScopeID == to.scopeID {
		return fault.BadInput.On(to.field, "%s is already there.", project.Name)
	}
	if err := s.Billing.RoomForProject(ctx, tx, to.scopeID); err != nil {
		return err
	}
	if _, err := postgres.DeleteAll[dbmodels.ProjectOffer](ctx, tx, "project_id = ?", project.ID); err != nil {
		return err
	}
	if err := s.move(ctx, tx, project, to); err != nil {
		return err
	}
	// Seats are counted last, once the invitations that the move has voided are gone.
	tx.BeforeCommit(func() error { return s.Billing.RoomForSeats(ctx, tx, project, billing.Seats{Pending: true}) })

	// A personal project's owner cannot be its collaborator.
	newOwner := Collaborations{AccountID: to.scopeID, ProjectID: project.ID}
	_, err := s.EndCollaborations(ctx, tx, event.CollaboratorLeft, newOwner)
	return err
}

// MoveAll hands all of an account's projects to its new organization, whatever the plan allows.
func (s *Service) MoveAll(ctx context.Context, tx *postgres.Tx, accountID, organizationID string) error {
	projects, err := postgres.All[dbmodels.Project](ctx, tx, "scope_id = ?", accountID)
	if err != nil {
		return err
	}
	for _, project := range projects {
		if err := s.move(ctx, tx, project, destination{scopeID: organizationID}); err != nil {
			return err
		}
	}
	return nil
}

// move changes a project's scope, and records that in the logs of both.
func (s *Service) move(ctx context.Context, tx *postgres.Tx, project *dbmodels.Project, to destination) error {
	moved := event.Event{Project: project}
	var err error
	if moved.Before, err = ownerValues(ctx, tx, project.ScopeID); err != nil {
		return err
	}
	if moved.After, err = ownerValues(ctx, tx, to.scopeID); err != nil {
		return err
	}
	moved.Action, moved.ShownAs = event.ProjectTransferredAway, to.outsider
	event.Record(ctx, tx, moved)
	project.ScopeID, moved.Action, moved.ShownAs = to.scopeID, event.ProjectTransferred, ""
	s.Changes.Record(ctx, tx, moved)
	return tx.Update(ctx, project, "scope_id")
}

func ownerValues(ctx context.Context, tx *postgres.Tx, scopeID string) (event.Values, error) {
	name, err := tx.ScopeName(ctx, scopeID)
	return event.Values{"scopeId": scopeID, "owner": name}, err
}
