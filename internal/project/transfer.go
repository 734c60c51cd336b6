package project

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/invitation"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Transfer moves a project to another scope of the caller's.
func (s *Service) Transfer(ctx context.Context, id, toScopeID string) (project *dbmodels.Project, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		project = access.StandingTo(ctx, id).Project
		return s.transfer(ctx, tx, project, "toScopeId", toScopeID, "")
	})
	return project, err
}

func (s *Service) transfer(ctx context.Context, tx *postgres.Tx, project *dbmodels.Project, field, toScopeID, outsider string) error {
	if project.ScopeID == toScopeID {
		return fault.BadInput.On(field, "%s is already there.", project.Name)
	}
	if err := s.Billing.RoomForProject(ctx, tx, toScopeID, 0); err != nil {
		return err
	}
	if _, err := postgres.DeleteAll[dbmodels.ProjectOffer](ctx, tx, "project_id = ?", project.ID); err != nil {
		return err
	}
	if err := move(ctx, tx, project, toScopeID, outsider); err != nil {
		return err
	}

	// A personal project's owner cannot be its collaborator.
	if _, err := s.EndCollaborations(ctx, tx, event.CollaboratorLeft, toScopeID, "project_id = ?", project.ID); err != nil {
		return err
	}
	_, err := postgres.DeleteAll[dbmodels.Invitation](ctx, tx, "project_id = ? AND email = (SELECT email FROM accounts WHERE id = ?)", project.ID, toScopeID)
	if err != nil {
		return err
	}
	if err := s.Invitations.Sweep(ctx, tx, project.ID); err != nil {
		return err
	}
	collaborators, pending, err := invitation.Seats(ctx, tx, project.ID)
	if err != nil {
		return err
	}
	return s.Billing.RoomForCollaborators(ctx, tx, toScopeID, collaborators+pending)
}

// MoveAll hands all of an account's projects to its new organization, whatever the plan allows.
func MoveAll(ctx context.Context, tx *postgres.Tx, accountID, organizationID string) error {
	projects, err := postgres.All[dbmodels.Project](ctx, tx, "scope_id = ?", accountID)
	if err != nil {
		return err
	}
	for _, project := range projects {
		if err := move(ctx, tx, project, organizationID, ""); err != nil {
			return err
		}
	}
	return nil
}

// move records the transfer in both logs. An outsider who takes the project is only named in the old one.
func move(ctx context.Context, tx *postgres.Tx, project *dbmodels.Project, toScopeID, outsider string) error {
	moved := event.Event{Project: project}
	var err error
	if moved.Before, err = ownerValues(ctx, tx, project.ScopeID); err != nil {
		return err
	}
	if moved.After, err = ownerValues(ctx, tx, toScopeID); err != nil {
		return err
	}
	moved.Action, moved.ShownAs = event.ProjectTransferredAway, outsider
	event.Record(ctx, tx, moved)
	project.ScopeID, moved.Action, moved.ShownAs = toScopeID, event.ProjectTransferred, ""
	event.Record(ctx, tx, moved)
	return tx.Update(ctx, project, "scope_id")
}

func ownerValues(ctx context.Context, tx *postgres.Tx, scopeID string) (event.Values, error) {
	name, err := tx.ScopeName(ctx, scopeID)
	return event.Values{"scopeId": scopeID, "owner": name}, err
}
