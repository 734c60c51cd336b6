package organization

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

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
