package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
)

func (r query) Organization(ctx context.Context, slug string) (*dbmodels.Organization, error) {
	organization, err := r.s.Organizations.BySlug(ctx, slug)
	if organization == nil {
		return nil, err
	}
	if standing, err := viewOf(ctx).standing(ctx, organization.ID); err != nil || !standing.MayFetch() {
		return nil, err
	}
	return organization, nil
}

func (r mutation) CreateOrganization(ctx context.Context, name string, slug *string) (*dbmodels.Organization, error) {
	return r.s.Organizations.Create(ctx, name, slug)
}

func (r mutation) ConvertAccountToOrganization(
	ctx context.Context, name string, slug *string,
) (*dbmodels.Organization, error) {
	return r.s.Organizations.Convert(ctx, name, slug)
}

func (r mutation) RenameOrganization(
	ctx context.Context, id, name string, slug *string,
) (*dbmodels.Organization, error) {
	return r.s.Organizations.Rename(ctx, id, name, slug)
}

func (r mutation) DeleteOrganization(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Organizations.Delete(ctx, id)
}

func (r organizationFields) MyRole(
	ctx context.Context, parent *dbmodels.Organization,
) (*dbmodels.OrganizationRole, error) {
	standing, err := standingTo(ctx, parent)
	if err != nil {
		return nil, err
	}
	return standing.MemberRole, nil
}

func (r organizationFields) MyPermissions(
	ctx context.Context, parent *dbmodels.Organization,
) ([]access.Permission, error) {
	return myPermissions(ctx, parent)
}

func (r organizationFields) NeedsSecondOwner(ctx context.Context, parent *dbmodels.Organization) (*bool, error) {
	return nullable(perNode(ctx, parent, func(ids []string) ([]bool, error) {
		return r.s.Organizations.NeedSecondOwner(ctx, ids)
	}))
}
