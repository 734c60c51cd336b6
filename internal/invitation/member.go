package invitation

import (
	"cmp"
	"context"
	"slices"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// InviteMember mails an invitation to an organization.
func (s *Service) InviteMember(
	ctx context.Context, organizationID, email string, role dbmodels.OrganizationRole,
) (*dbmodels.MemberInvitation, error) {
	email, err := input.Email("email", email)
	if err != nil {
		return nil, err
	}
	var d draft
	err = s.intoOrganization(ctx, organizationID, func(tx *postgres.Tx, organization *dbmodels.Organization) error {
		members, err := membersAmong(ctx, tx, organization, email)
		if err != nil {
			return err
		}
		if d, err = draftMember(tx, members, email, role); err != nil {
			return err
		}
		return s.send(ctx, tx, d)
	})
	return &dbmodels.MemberInvitation{Invitation: d.Invitation}, err
}

func (s *Service) intoOrganization(
	ctx context.Context, id string, fn func(*postgres.Tx, *dbmodels.Organization) error,
) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		if err := s.Mail.RequireVerified(access.CallerOf(ctx).Account); err != nil {
			return err
		}
		organization, err := postgres.Get[dbmodels.Organization](ctx, tx, id)
		if err != nil {
			return err
		}
		return fn(tx, organization)
	})
}

func draftMember(tx *postgres.Tx, m members, email string, role dbmodels.OrganizationRole) (draft, error) {
	if err := cmp.Or(access.RequireRoleExists(m.organization, role), m.requireNot(email)); err != nil {
		return draft{}, err
	}
	invitation := &dbmodels.Invitation{
		Record: dbmodels.KindMemberInvitation.NewRecord(tx.Tick()),
		Email:  email, OrganizationID: &m.organization.ID, Role: &role,
	}
	return draft{invitation, memberTarget(m.organization, role)}, nil
}

// members says which of the email addresses given to membersAmong already belong to members of the
// organization.
type members struct {
	organization *dbmodels.Organization
	emails       []string
}

func membersAmong(
	ctx context.Context, tx *postgres.Tx, organization *dbmodels.Organization, emails ...string,
) (members, error) {
	m := members{organization: organization}
	err := tx.Pgx.QueryRow(ctx, `SELECT ARRAY(
		SELECT email FROM accounts WHERE email = ANY ($2)
		AND EXISTS (SELECT FROM memberships WHERE account_id = accounts.id AND organization_id = $1))`,
		organization.ID, emails).Scan(&m.emails)
	return m, err
}

func (m members) requireNot(email string) error {
	if slices.Contains(m.emails, email) {
		return fault.AlreadyExists.On("email", "%s is already a member of %s.", email, m.organization.Name)
	}
	return nil
}
