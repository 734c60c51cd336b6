package organization

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/project"
)

var memberByID = postgres.Prepare[dbmodels.Membership]("membership.id = $1", "Account", "Organization")

// MemberQuery narrows a list of members by what is set.
type MemberQuery struct {
	Search *string
	Role   *dbmodels.OrganizationRole
	// WholeAccounts loads more of each account than its ID, name and email address, at the cost of a
	// join.
	WholeAccounts bool
}

var (
	// membersFromIndex reads the membership's own copies of the account's name and email address, so
	// that PostgreSQL can answer from an index alone.
	membersFromIndex = paging.Of[dbmodels.Membership](paging.OldestFirst, postgres.Select[dbmodels.Membership]().
				Column("id", "created_at", "organization_id", "account_id", "role").
				ColumnExpr("account_id AS account__id, account_name AS account__name, account_email AS account__email").
				Where("organization_id = parent.id")).Prepared()
	membersWithAccounts = paging.Of[dbmodels.Membership](paging.OldestFirst,
		postgres.Select[dbmodels.Membership]("Account").Where("organization_id = parent.id"))
)

// Members lists each organization's members.
func (s *Service) Members(
	ctx context.Context, organizationIDs []string, args paging.Args, query MemberQuery,
) ([]*paging.Page[*dbmodels.Membership], error) {
	list := membersFromIndex
	if query.WholeAccounts {
		list = membersWithAccounts
	}
	if query.Role != nil {
		list = list.Where("membership.role = ?", query.Role)
	}
	return list.Search(query.Search, "membership.account_name_key", "membership.account_email").
		Fetch(ctx, s.DB, organizationIDs, args)
}

// MembershipsOf lists each account's memberships, by the organization's name.
func (s *Service) MembershipsOf(
	ctx context.Context, accountIDs []string, args paging.Args, search *string,
) ([]*paging.Page[*dbmodels.Membership], error) {
	rows := postgres.Select[dbmodels.Membership]("Account", "Organization").Where("account_id = parent.id")
	return paging.Of[dbmodels.Membership](paging.Order{Column: "organization__name_key"}, rows).
		Search(search, "organization.name_key", "organization.slug").Fetch(ctx, s.DB, accountIDs, args)
}

// NeedSecondOwner reports for each organization whether it has only one.
func (s *Service) NeedSecondOwner(ctx context.Context, ids []string) (need []bool, err error) {
	err = s.DB.NewRaw(`
		SELECT NOT EXISTS (SELECT FROM memberships WHERE organization_id = asked.id AND role = 'OWNER' OFFSET 1)
		FROM unnest(ARRAY[?]) WITH ORDINALITY AS asked (id, n) ORDER BY n`, bun.List(ids)).Scan(ctx, &need)
	return need, err
}

// ChangeRole gives a member another role.
func (s *Service) ChangeRole(
	ctx context.Context, id string, role dbmodels.OrganizationRole,
) (member *dbmodels.Membership, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		if member, err = memberByID.Find(ctx, tx.Pgx, id); err != nil || member.Role == role {
			return err
		}
		if err := access.RequireRoleExists(member.Organization, role); err != nil {
			return err
		}
		if err := requireAnotherOwner(ctx, tx, member); err != nil {
			return err
		}
		s.setRole(ctx, tx, member, role)
		return nil
	})
	return member, err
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
	switch {
	case err != nil || owners:
		return err
	case others:
		return fault.LastOwner.New("You are the only owner of %s. Make another member an owner first.",
			member.Organization.Name)
	default:
		return fault.LastOwner.New("You are the only member of %s. "+
			"Delete the organization instead, or invite another owner.", member.Organization.Name)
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
