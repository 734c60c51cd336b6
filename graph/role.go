package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/project"
)

func (r query) ProjectPermissions(context.Context) ([]*catalog.Permission, error) {
	permissions := make([]*catalog.Permission, len(r.s.Catalog.Permissions))
	for i := range permissions {
		permissions[i] = &r.s.Catalog.Permissions[i]
	}
	return permissions, nil
}

func (r mutation) CreateProjectRole(
	ctx context.Context, projectID, name string, permissions []string,
) (*dbmodels.ProjectRole, error) {
	return r.s.Projects.CreateRole(ctx, projectID, name, permissions)
}

func (r mutation) UpdateProjectRole(
	ctx context.Context, id string, name *string, permissions []string,
) (*dbmodels.ProjectRole, error) {
	return r.s.Projects.UpdateRole(ctx, id, name, permissions)
}

func (r mutation) DeleteProjectRole(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Projects.DeleteRole(ctx, id)
}

func (r projectFields) Roles(ctx context.Context, parent *dbmodels.Project) ([]*dbmodels.ProjectRole, error) {
	roles, err := perNode(ctx, parent, func(ids []string) ([]*project.Roles, error) {
		return r.s.Projects.Roles(ctx, ids)
	})
	if err != nil {
		return nil, err
	}
	return *roles, nil
}

func (r projectRoleFields) Permissions(_ context.Context, parent *dbmodels.ProjectRole) ([]string, error) {
	return r.s.Gate.PermissionsOf(parent), nil
}
