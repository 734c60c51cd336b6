package project

import (
	"context"
	"fmt"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// CollaboratorRelations are loaded with every collaborator.
var CollaboratorRelations = []string{"Account", "Role"}

// Collaborators lists each project's collaborators.
func (s *Service) Collaborators(
	ctx context.Context, projectIDs []string, args paging.Args, search *string,
) ([]*paging.Page[*dbmodels.Collaborator], error) {
	rows := postgres.Select[dbmodels.Collaborator](CollaboratorRelations...).
		Where("collaborator.project_id = parent.id")
	return paging.Of[dbmodels.Collaborator](paging.OldestFirst, rows).
		Search(search, "account.name_key", "account.email").Fetch(ctx, s.DB, projectIDs, args)
}

// ChangeCollaboratorRole gives a collaborator another of the project's roles.
func (s *Service) ChangeCollaboratorRole(ctx context.Context, id, roleID string) (*dbmodels.Collaborator, error) {
	var collaborator *dbmodels.Collaborator
	err := s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, manager *access.Standing) (err error) {
		if collaborator, err = managedCollaborator(ctx, tx, manager); err != nil {
			return err
		}
		role, err := manager.RoleToGive(ctx, tx, roleID)
		if err != nil {
			return err
		}
		return s.setRole(ctx, tx, manager.Project, collaborator, role)
	})
	return collaborator, err
}

func (s *Service) setRole(
	ctx context.Context, tx *postgres.Tx,
	on *dbmodels.Project, collaborator *dbmodels.Collaborator, role *dbmodels.ProjectRole,
) error {
	if role.ID == collaborator.RoleID {
		return nil
	}
	changed := collaboratorEvent(event.CollaboratorRoleChanged, on, collaborator)
	changed.Before, changed.After = event.Values{"role": collaborator.Role.Name}, event.Values{"role": role.Name}
	changed.Message = fmt.Sprintf("Your role in %s is now %s.", on.Name, role.Name)
	s.Changes.Record(ctx, tx, changed)

	collaborator.RoleID, collaborator.Role = role.ID, role
	return tx.Update(ctx, collaborator, "role_id")
}

// RemoveCollaborator takes a collaborator off a project.
func (s *Service) RemoveCollaborator(ctx context.Context, id string) error {
	return s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, manager *access.Standing) error {
		collaborator, err := managedCollaborator(ctx, tx, manager)
		if err != nil {
			return err
		}
		theirs, err := s.Gate.StandingIn(ctx, tx.Pgx, access.AsAccount(collaborator.Account), id)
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
	err = s.Gate.WriteTo(ctx, projectID, func(tx *postgres.Tx, standing *access.Standing) error {
		if standing.CollaboratorRole() == nil {
			return fault.NotFound.On("id", "You are not a collaborator on %s.", standing.Project.Name)
		}
		if err := standing.RequireMayEnd(standing); err != nil {
			return err
		}
		own := Collaborations{AccountID: standing.Caller.Account.ID, ProjectID: projectID}
		ended, err := s.EndCollaborations(ctx, tx, event.CollaboratorLeft, own)
		if err == nil {
			id = ended[0].ID
		}
		return err
	})
	return id, err
}

// Collaborations selects the collaborations of one account. ProjectID or ScopeID, if set, narrows them
// to one project or to one scope's projects.
type Collaborations struct{ AccountID, ProjectID, ScopeID string }

// EndCollaborations ends collaborations and returns them. The transaction holds the locks of their
// projects' scopes.
func (s *Service) EndCollaborations(
	ctx context.Context, tx *postgres.Tx, action event.Action, which Collaborations,
) ([]*dbmodels.Collaborator, error) {
	ending, err := collaborators(ctx, tx, which)
	if err != nil {
		return nil, err
	}
	for _, collaborator := range ending {
		project, err := postgres.Get[dbmodels.Project](ctx, tx, collaborator.ProjectID)
		if err != nil {
			return nil, err
		}
		if err := s.end(ctx, tx, action, project, collaborator); err != nil {
			return nil, err
		}
	}
	return ending, nil
}

func collaborators(
	ctx context.Context, tx *postgres.Tx, which Collaborations,
) (found []*dbmodels.Collaborator, err error) {
	query := tx.NewSelect().Model(&found).Relation("Account").Relation("Role").
		Where("collaborator.account_id = ?", which.AccountID)
	if which.ProjectID != "" {
		query.Where("collaborator.project_id = ?", which.ProjectID)
	}
	if which.ScopeID != "" {
		query.Where("collaborator.project_id IN (SELECT id FROM projects WHERE scope_id = ?)", which.ScopeID)
	}
	err = query.Scan(ctx)
	return found, err
}

func (s *Service) end(
	ctx context.Context, tx *postgres.Tx, action event.Action,
	on *dbmodels.Project, collaborator *dbmodels.Collaborator,
) error {
	ended := collaboratorEvent(action, on, collaborator)
	ended.Before = event.Values{"email": collaborator.Account.Email, "role": collaborator.Role.Name}
	ended.Message = fmt.Sprintf("You are no longer a collaborator on %s.", on.Name)
	s.Changes.Record(ctx, tx, ended)
	return tx.Delete(ctx, collaborator)
}

// managedCollaborator returns the collaborator that the manager's standing was read for. It refuses if
// the collaborator's role has a permission that the manager lacks.
func managedCollaborator(
	ctx context.Context, tx *postgres.Tx, manager *access.Standing,
) (*dbmodels.Collaborator, error) {
	collaborator, err := postgres.Get[dbmodels.Collaborator](ctx, tx, manager.ID, CollaboratorRelations...)
	if err != nil {
		return nil, err
	}
	return collaborator, manager.RequireCovers("collaboratorId", collaborator.Role)
}

func collaboratorEvent(
	action event.Action, project *dbmodels.Project, collaborator *dbmodels.Collaborator,
) event.Event {
	return event.Event{
		Action: action, Project: project, SubjectID: collaborator.ID, SubjectName: collaborator.Account.Name,
		AccountID: collaborator.AccountID, Notify: []string{collaborator.AccountID},
	}
}
