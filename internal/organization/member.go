package organization

import (
	"context"
	"fmt"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/project"
)

var memberByID = postgres.Prepare[dbmodels.Membership]("membership.id = $1", "Account", "Organization")

// ChangeRole gives a member another role.
func (s *Service) ChangeRole(
	ctx context.Context, id string, role dbmodels.OrganizationRole,
) (member *dbmodels.Membership, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		if member, err = memberByID.Find(ctx, tx.Pgx, id); err != nil {
			return err
		}
		return s.changeRole(ctx, tx, member, role)
	})
	return member, err
}

// Provision gives an account a role without an invitation, whether or not it is a member yet.
func (s *Service) Provision(
	ctx context.Context, organizationID, accountID string, role dbmodels.OrganizationRole,
) (member *dbmodels.Membership, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		joining, err := account.RequireVerified(ctx, tx, "accountId", accountID)
		if err != nil {
			return err
		}
		members, err := membersWhere(ctx, tx, "organization_id = ? AND account_id = ?", organizationID, accountID)
		if err != nil {
			return err
		}
		if len(members) > 0 {
			member = members[0]
			return s.changeRole(ctx, tx, member, role)
		}
		organization, err := postgres.Get[dbmodels.Organization](ctx, tx, organizationID)
		if err == nil {
			member, err = s.join(ctx, tx, organization, joining, role)
		}
		return err
	}, accountID)
	return member, err
}

func (s *Service) join(
	ctx context.Context, tx *postgres.Tx,
	organization *dbmodels.Organization, joining *dbmodels.Account, role dbmodels.OrganizationRole,
) (*dbmodels.Membership, error) {
	if err := access.RequireRoleExists(organization, role); err != nil {
		return nil, err
	}
	member := &dbmodels.Membership{
		Record: dbmodels.KindMembership.NewRecord(tx.Now), Role: role,
		OrganizationID: organization.ID, Organization: organization, AccountID: joining.ID, Account: joining,
	}
	joined := memberEvent(event.MemberJoined, member)
	joined.After = valuesOfMember(member)
	s.Changes.Record(ctx, tx, joined)
	return member, tx.Insert(ctx, member)
}

func (s *Service) changeRole(
	ctx context.Context, tx *postgres.Tx, member *dbmodels.Membership, role dbmodels.OrganizationRole,
) error {
	if member.Role == role {
		return nil
	}
	if err := access.RequireRoleExists(member.Organization, role); err != nil {
		return err
	}
	if err := requireAnotherOwner(ctx, tx, member); err != nil {
		return err
	}
	s.setRole(ctx, tx, member, role)
	return nil
}

func (s *Service) setRole(
	ctx context.Context, tx *postgres.Tx, member *dbmodels.Membership, role dbmodels.OrganizationRole,
) {
	changed := memberEvent(event.MemberRoleChanged, member)
	changed.Before, changed.After = event.Values{"role": member.Role.Title()}, event.Values{"role": role.Title()}
	changed.Notify = []string{member.AccountID}
	changed.Message = fmt.Sprintf("Your role in %s is now %s.", member.Organization.Name, role.Title())
	s.Changes.Record(ctx, tx, changed)

	member.Role = role
	tx.Queue("UPDATE memberships SET role = $1 WHERE id = $2", string(role), member.ID)
}

// Remove ends a membership and, with fromProjects, the member's collaborations on the organization's projects.
func (s *Service) Remove(ctx context.Context, id string, fromProjects bool) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		member, err := memberByID.Find(ctx, tx.Pgx, id)
		if err != nil {
			return err
		}
		if err := s.end(ctx, tx, event.MemberRemoved, member); err != nil || !fromProjects {
			return err
		}
		_, err = postgres.DeleteAll[dbmodels.Invitation](ctx, tx,
			"email = ? AND project_id IN (SELECT id FROM projects WHERE scope_id = ?)",
			member.Account.Email, member.OrganizationID)
		if err != nil {
			return err
		}
		_, err = s.Projects.EndCollaborations(ctx, tx, event.CollaboratorRemoved,
			project.Collaborations{AccountID: member.AccountID, ScopeID: member.OrganizationID})
		return err
	})
}

// Leave ends the caller's own membership, and returns its ID.
func (s *Service) Leave(ctx context.Context, organizationID string) (id string, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		accountID := access.CallerOf(ctx).Account.ID
		members, err := membersWhere(ctx, tx, "organization_id = ? AND account_id = ?", organizationID, accountID)
		if err != nil {
			return err
		}
		id = members[0].ID
		return s.end(ctx, tx, event.MemberLeft, members[0])
	})
	return id, err
}

// LeaveAll ends every membership of an account. The caller holds the organizations' locks.
func (s *Service) LeaveAll(ctx context.Context, tx *postgres.Tx, accountID string) error {
	members, err := membersWhere(ctx, tx, "account_id = ?", accountID)
	if err != nil {
		return err
	}
	for _, member := range members {
		if err := s.end(ctx, tx, event.MemberLeft, member); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) end(ctx context.Context, tx *postgres.Tx, action event.Action, member *dbmodels.Membership) error {
	if err := requireAnotherOwner(ctx, tx, member); err != nil {
		return err
	}
	ended := memberEvent(action, member)
	ended.Before, ended.Notify = valuesOfMember(member), []string{member.AccountID}
	ended.Message = fmt.Sprintf("You were removed from %s.", member.Organization.Name)
	s.Changes.Record(ctx, tx, ended)
	return tx.Delete(ctx, member)
}

// requireAnotherOwner refuses to take away an organization's last Owner.
func requireAnotherOwner(ctx context.Context, tx *postgres.Tx, member *dbmodels.Membership) error {
	if member.Role != dbmodels.Owner {
		return nil
	}
	var owners, others bool
	err := tx.Pgx.QueryRow(ctx, `SELECT
		EXISTS (SELECT FROM memberships WHERE organization_id = $1 AND id <> $2 AND role = 'OWNER'),
		EXISTS (SELECT FROM memberships WHERE organization_id = $1 AND id <> $2)`,
		member.OrganizationID, member.ID).Scan(&owners, &others)
	who := member.Account.Name + " is"
	if access.CallerOf(ctx).AccountID() == member.AccountID {
		who = "You are"
	}
	switch {
	case err != nil || owners:
		return err
	case others:
		return fault.LastOwner.New("%s the only owner of %s. Make another member an owner first.",
			who, member.Organization.Name)
	default:
		return fault.LastOwner.New("%s the only member of %s. "+
			"Delete the organization instead, or invite another owner.", who, member.Organization.Name)
	}
}

func membersWhere(
	ctx context.Context, tx *postgres.Tx, where string, args ...any,
) (members []*dbmodels.Membership, err error) {
	err = tx.NewSelect().Model(&members).Relation("Account").Relation("Organization").Where(where, args...).Scan(ctx)
	return members, err
}

func valuesOfMember(member *dbmodels.Membership) event.Values {
	return event.Values{"email": member.Account.Email, "role": member.Role.Title()}
}

func memberEvent(action event.Action, member *dbmodels.Membership) event.Event {
	return event.Event{
		Action: action, ScopeID: member.OrganizationID, SubjectID: member.ID, SubjectName: member.Account.Name,
		AccountID: member.AccountID,
	}
}
