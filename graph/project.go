package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/project"
)

func (r query) Project(ctx context.Context, id string) (*dbmodels.Project, error) {
	standing, err := viewOf(ctx).standing(ctx, id)
	if err != nil || dbmodels.KindOf(id) != dbmodels.KindProject || !standing.MayFetch() {
		return nil, err
	}
	return standing.Project, nil
}

func (r mutation) CreateProject(ctx context.Context, scopeID, name string) (*dbmodels.Project, error) {
	return r.s.Projects.Create(ctx, scopeID, name)
}

func (r mutation) UpdateProject(
	ctx context.Context, id string, name *string, requiresTwoFactor *bool,
) (*dbmodels.Project, error) {
	return r.s.Projects.Update(ctx, id, project.Settings{Name: name, RequiresTwoFactor: requiresTwoFactor})
}

func (r mutation) DeleteProject(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Projects.Delete(ctx, id)
}

func (r accountFields) Projects(
	ctx context.Context, parent *dbmodels.Account, first *int, after, search *string,
) (*model.ProjectConnection, error) {
	return projectsIn(ctx, parent, first, after, search)
}

func (r organizationFields) Projects(
	ctx context.Context, parent *dbmodels.Organization, first *int, after, search *string,
) (*model.ProjectConnection, error) {
	return projectsIn(ctx, parent, first, after, search)
}

func projectsIn[S dbmodels.AnyScope](
	ctx context.Context, scope S, first *int, after, search *string,
) (*model.ProjectConnection, error) {
	return pageOf(ctx, scope, first, after, func(ids []string, args paging.Args) ([]*model.ProjectConnection, error) {
		return viewOf(ctx).s.Projects.In(ctx, ids, args, search)
	})
}

func (r projectFields) Owner(ctx context.Context, parent *dbmodels.Project) (dbmodels.AnyScope, error) {
	return scopeOf(ctx, parent, func(p *dbmodels.Project) string { return p.ScopeID })
}
