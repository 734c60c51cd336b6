package invitation

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// InviteCollaborator mails an invitation to a project.
func (s *Service) InviteCollaborator(
	ctx context.Context, projectID, email, roleID string,
) (*dbmodels.CollaboratorInvitation, error) {
	email, err := input.Email("email", email)
	if err != nil {
		return nil, err
	}
	invitation := &dbmodels.Invitation{Email: email, ProjectID: &projectID, ProjectRoleID: &roleID}
	err = s.Gate.WriteTo(ctx, projectID, func(tx *postgres.Tx, sender *access.Standing) error {
		if err := s.Mail.RequireVerified(sender.Caller.Account); err != nil {
			return err
		}
		role, err := sender.RoleToGive(ctx, tx, roleID)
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
		return s.send(ctx, tx, draft{invitation, collaboratorTarget(sender.Project, role)})
	})
	return &dbmodels.CollaboratorInvitation{Invitation: invitation}, err
}

// requireSeat checks that the project has a seat for the email address: either a free one, or the seat
// of the pending invitation that this one replaces.
func (s *Service) requireSeat(ctx context.Context, tx *postgres.Tx, sender *access.Standing, email string) error {
	replaced, err := postgres.Find[dbmodels.ProjectRole](ctx, tx,
		"id = (SELECT project_role_id FROM invitations WHERE project_id = ? AND email = ? AND expires_at > ?)",
		sender.Project.ID, email, tx.Now)
	if err != nil {
		return err
	}
	if replaced != nil {
		return sender.RequireCovers("email", replaced)
	}
	return s.Billing.RoomForSeats(ctx, tx, sender.Project, billing.Seats{Pending: true, More: 1})
}

func requireNoCollaborator(ctx context.Context, tx *postgres.Tx, project *dbmodels.Project, email string) error {
	account, err := postgres.Find[dbmodels.Account](ctx, tx, "email = ?", email)
	if account == nil {
		return err
	}
	if account.ID == project.ScopeID {
		return fault.AlreadyExists.On("email", "%s owns %s, and so cannot be its collaborator.", email, project.Name)
	}
	exists, err := postgres.Exists[dbmodels.Collaborator](ctx, tx,
		"account_id = ? AND project_id = ?", account.ID, project.ID)
	if exists {
		return fault.AlreadyExists.On("email", "%s is already a collaborator on %s.", email, project.Name)
	}
	return err
}
