package graph

import (
	"context"
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/organization"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) ChangeMemberRole(
	ctx context.Context, membershipID string, role dbmodels.OrganizationRole,
) (*dbmodels.Membership, error) {
	return r.s.Organizations.ChangeRole(ctx, membershipID, role)
}

func (r mutation) RemoveMember(ctx context.Context, membershipID string, fromProjects bool) (*string, error) {
	return &membershipID, r.s.Organizations.Remove(ctx, membershipID, fromProjects)
}

func (r mutation) LeaveOrganization(ctx context.Context, id string) (*string, error) {
	return nullable(r.s.Organizations.Leave(ctx, id))
}

func (r organizationFields) Members(
	ctx context.Context, parent *dbmodels.Organization, first *int,
	after, search *string, role *dbmodels.OrganizationRole,
) (*model.MembershipConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.MembershipConnection, error) {
		whole := selects(graphql.GetFieldContext(ctx).Field.Selections, needsWholeAccount)
		query := organization.MemberQuery{Search: search, Role: role, WholeAccounts: whole}
		return r.s.Organizations.Members(ctx, ids, args, query)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func needsWholeAccount(field *ast.Field) bool {
	ofAccount := field.ObjectDefinition.Name == "Account" || field.ObjectDefinition.Name == "Scope"
	inIndex := slices.Contains([]string{"__typename", "id", "name", "email"}, field.Name)
	return field.Name == "twoFactorEnabled" || ofAccount && !inIndex
}

func (r accountFields) Memberships(
	ctx context.Context, parent *dbmodels.Account, first *int, after, search *string,
) (*model.MembershipConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.MembershipConnection, error) {
		return r.s.Organizations.MembershipsOf(ctx, ids, args, search)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func (r membershipFields) Organization(
	ctx context.Context, parent *dbmodels.Membership,
) (*dbmodels.Organization, error) {
	if parent.Organization != nil {
		return parent.Organization, nil
	}
	return linked[dbmodels.Organization](ctx, parent, func(m *dbmodels.Membership) string { return m.OrganizationID })
}
