package project

import (
	"context"
	"fmt"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/invitation"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// CollaboratorRelations are loaded with every collaborator.
var CollaboratorRelations = []string{"Account", "Role"}

// Collaborators lists each project's collaborators.
func (s *Service) Collaborators(ctx context.Context, projectIDs []string, args paging.Args, search *string) ([]*paging.Page[*dbmodels.Collaborator], error) {
	return paging.Of[dbmodels.Collaborator](s.DB, paging.OldestFirst, "collaborator.project_id = parent.id", CollaboratorRelations...).
		Search(search, "account.name_key", "account.email").Fetch(ctx, projectIDs, args)
}

// ChangeCollaboratorRole gives a collaborator another of the project's roles.
func (s *Service) ChangeCollaboratorRole(ctx context.Context, id, roleID string) (collaborator *dbmodels.Collaborator, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		manager := access.StandingTo(ctx, id)
		if collaborator, err = managedCollaborator(ctx, tx, manager); err != nil {
			return err
		}
		role, err := invitation.RoleToGive(ctx, tx, manager, roleID)
		if err != nil || role.ID == collaborator.RoleID {
			return err
		}
		changed := collaboratorEvent(event.CollaboratorRoleChanged, manager.Project, collaborator)
		changed.Before, changed.After = event.Values{"role": collaborator.Role.Name}, event.Values{"role": role.Name}
		changed.Tell, changed.Message = []string{collaborator.AccountID}, fmt.Sprintf("Your role in %s is now %s.", manager.Project.Name, role.Name)
		event.Record(ctx, tx, changed)

		collaborator.RoleID, collaborator.Role = role.ID, role
		if err := tx.Update(ctx, collaborator, "role_id"); err != nil {
			return err
		}
		return s.Invitations.Sweep(ctx, tx, collaborator.ProjectID)
	})
	return collaborator, err
}

// RemoveCollaborator takes a collaborator off a project.
func (s *Service) RemoveCollaborator(ctx context.Context, id string) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		manager := access.StandingTo(ctx, id)
		collaborator, err := managedCollaborator(ctx, tx, manager)
		if err != nil {
			return err
		}
		theirs, err := s.Gate.StandingIn(ctx, tx, collaborator.Account, id)
		if err != nil {
			return err
		}
		if err := manager.RequireMayEnd(theirs); err != nil {
			return err
		}
		return s.end(ctx, tx, event.CollaboratorRemoved, manager.Project, collaborator)
	})
}

// Leave ends the caller's own collaboration on a project, and returns the collaborator's ID.
func (s *Service) Leave(ctx context.Context, projectID string) (id string, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		standing := access.StandingTo(ctx, projectID)
		if standing.ProjectRole == nil {
			return fault.NotFound.On("id", "You are not a collaborator on %s.", standing.Project.Name)
		}
		if err := standing.RequireMayEnd(standing); err != nil {
			return err
		}
		ended, err := s.EndCollaborations(ctx, tx, event.CollaboratorLeft, standing.Account.ID, "project_id = ?", projectID)
		if err == nil {
			id = ended[0].ID
		}
		return err
	})
	return id, err
}

// EndCollaborations ends those of an account that meet a condition, and returns
// them. The caller holds the locks of their projects' scopes.
func (s *Service) EndCollaborations(ctx context.Context, tx *postgres.Tx, action event.Action, accountID, where string, args ...any) ([]*dbmodels.Collaborator, error) {
	var collaborators []*dbmodels.Collaborator
	err := tx.NewSelect().Model(&collaborators).Relation("Account").Relation("Role").
		Where("collaborator.id IN (?)", tx.NewSelect().Table("collaborators").Column("id").Where("account_id = ?", accountID).Where(where, args...)).
		Scan(ctx)
	if err != nil {
		return nil, err
	}
	for _, collaborator := range collaborators {
		project, err := postgres.Get[dbmodels.Project](ctx, tx, collaborator.ProjectID)
		if err != nil {
			return nil, err
		}
		if err := s.end(ctx, tx, action, project, collaborator); err != nil {
			return nil, err
		}
	}
	return collaborators, nil
}

func (s *Service) end(ctx context.Context, tx *postgres.Tx, action event.Action, project *dbmodels.Project, collaborator *dbmodels.Collaborator) error {
	ended := collaboratorEvent(action, project, collaborator)
	ended.Before = event.Values{"email": collaborator.Account.Email, "role": collaborator.Role.Name}
	ended.Tell, ended.Message = []string{collaborator.AccountID}, fmt.Sprintf("You are no longer a collaborator on %s.", project.Name)
	event.Record(ctx, tx, ended)
	invitation.Forget(tx, collaborator.Account.Email, project.ID)
	if err := tx.Delete(ctx, collaborator); err != nil {
		return err
	}
	return s.Invitations.Sweep(ctx, tx, project.ID)
}

// managedCollaborator returns the collaborator that a standing is about, unless they hold more than the manager.
func managedCollaborator(ctx context.Context, tx *postgres.Tx, manager *access.Standing) (*dbmodels.Collaborator, error) {
	collaborator, err := postgres.Get[dbmodels.Collaborator](ctx, tx, manager.ID, CollaboratorRelations...)
	if err != nil {
		return nil, err
	}
	return collaborator, manager.RequireCovers("collaboratorId", collaborator.Role)
}

func collaboratorEvent(action event.Action, project *dbmodels.Project, collaborator *dbmodels.Collaborator) event.Event {
	return event.Event{
		Action: action, Project: project, SubjectID: collaborator.ID, SubjectName: collaborator.Account.Name, AccountID: collaborator.AccountID,
	}
}
