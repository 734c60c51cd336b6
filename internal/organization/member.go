package organization

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/invitation"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

var memberByID = postgres.Prepare[dbmodels.Membership]("membership.id = $1", "Account", "Organization")

// MemberQuery narrows a list of members by what is set.
type MemberQuery struct {
	Search *string
	Role   *dbmodels.OrganizationRole
	// WholeAccounts loads more of each account than its ID, name and address, at the cost of a join.
	WholeAccounts bool
}

const membersFromIndex = `
	SELECT id, created_at, organization_id, account_id, role,
		account_id AS account__id, account_name AS account__name, account_email AS account__email
	FROM memberships AS membership WHERE organization_id = parent.id`

// Members lists each organization's members.
func (s *Service) Members(ctx context.Context, organizationIDs []string, args paging.Args, query MemberQuery) ([]*paging.Page[*dbmodels.Membership], error) {
	list := paging.From[dbmodels.Membership](s.DB, paging.OldestFirst, membersFromIndex)
	if query.WholeAccounts {
		list = paging.Of[dbmodels.Membership](s.DB, paging.OldestFirst, "membership.organization_id = parent.id", "Account")
	}
	if query.Role != nil {
		list.Where("membership.role = ?", query.Role)
	}
	return list.Search(query.Search, "membership.account_name_key", "membership.account_email").Fetch(ctx, organizationIDs, args)
}

// MembershipsOf lists each account's memberships, by the organization's name.
func (s *Service) MembershipsOf(ctx context.Context, accountIDs []string, args paging.Args, search *string) ([]*paging.Page[*dbmodels.Membership], error) {
	byName := paging.Order{Column: "organization__name_key"}
	return paging.Of[dbmodels.Membership](s.DB, byName, "membership.account_id = parent.id", "Account", "Organization").
		Search(search, "organization.name_key", "organization.slug").Fetch(ctx, accountIDs, args)
}

// NeedSecondOwner reports for each organization whether it has only one.
func (s *Service) NeedSecondOwner(ctx context.Context, ids []string) (need []bool, err error) {
	err = s.DB.NewRaw(`
		SELECT NOT EXISTS (SELECT FROM memberships WHERE organization_id = asked.id AND role = 'OWNER' OFFSET 1)
		FROM unnest(ARRAY[?]) WITH ORDINALITY AS asked (id, n) ORDER BY n`, bun.List(ids)).Scan(ctx, &need)
	return need, err
}

// Owners returns an organization's Owners.
func Owners(ctx context.Context, tx *postgres.Tx, organizationID string) ([]*dbmodels.Account, error) {
	return postgres.All[dbmodels.Account](ctx, tx, "id IN (SELECT account_id FROM memberships WHERE organization_id = ? AND role = 'OWNER')", organizationID)
}

// ChangeRole gives a member another role.
func (s *Service) ChangeRole(ctx context.Context, id string, role dbmodels.OrganizationRole) (member *dbmodels.Membership, err error) {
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
		return s.setRole(ctx, tx, member, role)
	})
	return member, err
}

func (s *Service) setRole(ctx context.Context, tx *postgres.Tx, member *dbmodels.Membership, role dbmodels.OrganizationRole) error {
	changed := memberEvent(event.MemberRoleChanged, member, event.Values{"role": member.Role.Title()}, event.Values{"role": role.Title()})
	changed.Tell, changed.Message = []string{member.AccountID}, fmt.Sprintf("Your role in %s is now %s.", member.Organization.Name, role.Title())
	event.Record(ctx, tx, changed)

	member.Role = role
	if _, err := tx.Pgx.Exec(ctx, "UPDATE memberships SET role = $1 WHERE id = $2", string(role), member.ID); err != nil {
		return err
	}
	return s.Invitations.Sweep(ctx, tx, member.AccountID)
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
		const ofOrganization = "project_id IN (SELECT id FROM projects WHERE scope_id = ?0)"
		if _, err := postgres.DeleteAll[dbmodels.Invitation](ctx, tx, ofOrganization+" AND email = ?1", member.OrganizationID, member.Account.Email); err != nil {
			return err
		}
		_, err = s.Projects.EndCollaborations(ctx, tx, event.CollaboratorRemoved, member.AccountID, ofOrganization, member.OrganizationID)
		return err
	})
}

// Leave ends the caller's own membership, and returns its ID.
func (s *Service) Leave(ctx context.Context, organizationID string) (id string, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		members, err := membersWhere(ctx, tx, "organization_id = ? AND account_id = ?", organizationID, access.CallerOf(ctx).Account.ID)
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
	ended := memberEvent(action, member, placeOf(member), nil)
	ended.Tell, ended.Message = []string{member.AccountID}, fmt.Sprintf("You were removed from %s.", member.Organization.Name)
	event.Record(ctx, tx, ended)
	invitation.Forget(tx, member.Account.Email, member.OrganizationID)
	if err := tx.Delete(ctx, member); err != nil {
		return err
	}
	return s.Invitations.Sweep(ctx, tx, member.AccountID)
}

// requireAnotherOwner refuses to take away an organization's last Owner.
func requireAnotherOwner(ctx context.Context, tx *postgres.Tx, member *dbmodels.Membership) error {
	if member.Role != dbmodels.Owner {
		return nil
	}
	var owners, others bool
	err := tx.Pgx.QueryRow(ctx, `SELECT
		EXISTS (SELECT FROM memberships WHERE organization_id = $1 AND id <> $2 AND role = 'OWNER'),
		EXISTS (SELECT FROM memberships WHERE organization_id = $1 AND id <> $2)`, member.OrganizationID, member.ID).Scan(&owners, &others)
	switch {
	case err != nil || owners:
		return err
	case others:
		return fault.LastOwner.New("You are the only owner of %s. Make another member an owner first.", member.Organization.Name)
	default:
		return fault.LastOwner.New("You are the only member of %s. Delete the organization instead, or invite another owner.", member.Organization.Name)
	}
}

func membersWhere(ctx context.Context, tx *postgres.Tx, where string, args ...any) (members []*dbmodels.Membership, err error) {
	err = tx.NewSelect().Model(&members).Relation("Account").Relation("Organization").Where(where, args...).Scan(ctx)
	return members, err
}

func placeOf(member *dbmodels.Membership) event.Values {
	return event.Values{"email": member.Account.Email, "role": member.Role.Title()}
}

func memberEvent(action event.Action, member *dbmodels.Membership, before, after event.Values) event.Event {
	return event.Event{
		Action: action, ScopeID: member.OrganizationID, SubjectID: member.ID, SubjectName: member.Account.Name,
		AccountID: member.AccountID, Before: before, After: after,
	}
}
