package invitation

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// InviteCollaborator mails an invitation to a project.
func (s *Service) InviteCollaborator(ctx context.Context, projectID, email, roleID string) (*dbmodels.CollaboratorInvitation, error) {
	email, err := input.Email("email", email)
	if err != nil {
		return nil, err
	}
	invitation := &dbmodels.Invitation{Email: email, ProjectID: &projectID, ProjectRoleID: &roleID}
	return &dbmodels.CollaboratorInvitation{Invitation: invitation}, s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		sender := access.StandingTo(ctx, projectID)
		if err := s.Mail.RequireVerified(sender.Account); err != nil {
			return err
		}
		role, err := RoleToGive(ctx, tx, sender, roleID)
		if err != nil {
			return err
		}
		if err := requireNoCollaborator(ctx, tx, sender.Project, email); err != nil {
			return err
		}
		if err := s.requireSeat(ctx, tx, sender, email); err != nil {
			return err
		}
		invitation.Record = dbmodels.KindCollaboratorInvitation.NewRecord(tx.Now)
		return s.send(ctx, tx, invitation, collaboratorTarget(sender.Project, role))
	})
}

// RoleToGive returns the role in argument `roleId`, if it is of the giver's project and theirs to give.
func RoleToGive(ctx context.Context, tx *postgres.Tx, giver *access.Standing, roleID string) (*dbmodels.ProjectRole, error) {
	role, err := postgres.Find[dbmodels.ProjectRole](ctx, tx, "id = ? AND project_id = ?", roleID, giver.Project.ID)
	switch {
	case err != nil:
		return nil, err
	case role == nil:
		return nil, fault.Missing("roleId")
	}
	return role, giver.RequireCovers("roleId", role)
}

// requireSeat finds a seat for the address: a free one, or that of the invitation to be replaced.
func (s *Service) requireSeat(ctx context.Context, tx *postgres.Tx, sender *access.Standing, email string) error {
	replaced, err := postgres.Find[dbmodels.ProjectRole](ctx, tx,
		"id = (SELECT project_role_id FROM invitations WHERE project_id = ? AND email = ? AND expires_at > ?)", sender.Project.ID, email, tx.Now)
	if err != nil {
		return err
	}
	if replaced != nil {
		return sender.RequireCovers("email", replaced)
	}
	collaborators, pending, err := Seats(ctx, tx, sender.Project.ID)
	if err != nil {
		return err
	}
	return s.Billing.RoomForCollaborators(ctx, tx, sender.ScopeID, collaborators+pending+1)
}

// Seats counts a project's collaborators and its pending invitations.
func Seats(ctx context.Context, tx *postgres.Tx, projectID string) (collaborators, pending int, err error) {
	err = tx.NewRaw(`SELECT
		(SELECT count(*) FROM collaborators WHERE project_id = ?0),
		(SELECT count(*) FROM invitations WHERE project_id = ?0 AND expires_at > ?1)`, projectID, tx.Now).Scan(ctx, &collaborators, &pending)
	return collaborators, pending, err
}

func requireNoCollaborator(ctx context.Context, tx *postgres.Tx, project *dbmodels.Project, email string) error {
	account, err := postgres.Find[dbmodels.Account](ctx, tx, "email = ?", email)
	if account == nil {
		return err
	}
	if account.ID == project.ScopeID {
		return fault.AlreadyExists.On("email", "%s owns %s, and so cannot be its collaborator.", email, project.Name)
	}
	exists, err := postgres.Exists[dbmodels.Collaborator](ctx, tx, "account_id = ? AND project_id = ?", account.ID, project.ID)
	if exists {
		return fault.AlreadyExists.On("email", "%s is already a collaborator on %s.", email, project.Name)
	}
	return err
}
