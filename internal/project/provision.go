package project

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// ProvisionCollaborator gives an account a role without an invitation, whether or not it is a collaborator yet.
func (s *Service) ProvisionCollaborator(
	ctx context.Context, projectID, accountID, roleID string,
) (collaborator *dbmodels.Collaborator, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		manager, err := access.StandingTo(ctx, projectID)
		if err != nil {
			return err
		}
		joining, err := account.RequireVerified(ctx, tx, "accountId", accountID)
		if err != nil {
			return err
		}
		role, err := manager.RoleToGive(ctx, tx, roleID)
		if err != nil {
			return err
		}
		present, err := collaborators(ctx, tx, Collaborations{AccountID: accountID, ProjectID: projectID})
		if err != nil {
			return err
		}
		if len(present) > 0 {
			collaborator = present[0]
			return s.setRole(ctx, tx, manager.Project, collaborator, role)
		}
		collaborator = &dbmodels.Collaborator{
			Record: dbmodels.KindCollaborator.NewRecord(tx.Now), ProjectID: projectID,
			AccountID: accountID, Account: joining, RoleID: roleID, Role: role,
		}
		return s.add(ctx, tx, manager.Project, collaborator)
	}, accountID)
	return collaborator, err
}

func (s *Service) add(
	ctx context.Context, tx *postgres.Tx, to *dbmodels.Project, joining *dbmodels.Collaborator,
) error {
	if joining.AccountID == to.ScopeID {
		return fault.AlreadyExists.On("accountId",
			"%s owns %s, and so cannot be its collaborator.", joining.Account.Email, to.Name)
	}
	joined := collaboratorEvent(event.CollaboratorJoined, to, joining)
	joined.After, joined.Notify = event.Values{"email": joining.Account.Email, "role": joining.Role.Name}, nil
	s.Changes.Record(ctx, tx, joined)
	// Seats are counted last, once the account's own pending invitation has lapsed.
	tx.BeforeCommit(func() error { return s.Billing.RoomForSeats(ctx, tx, to, billing.Seats{Pending: true}) })
	return tx.Insert(ctx, joining)
}
