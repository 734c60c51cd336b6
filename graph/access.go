package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/protocol/projecttoken"
)

func (r mutation) EnterProject(ctx context.Context, id string) (*projecttoken.Token, error) {
	return r.s.ProjectTokens.Enter(ctx, id)
}

func (r query) VerifyProjectToken(ctx context.Context, token string) (*projecttoken.Verified, error) {
	return r.s.ProjectTokens.Verify(ctx, token)
}

func (r projectFields) MyAccess(ctx context.Context, parent *dbmodels.Project) (*access.Entry, error) {
	standing, err := standingTo(ctx, parent)
	if err != nil {
		return nil, err
	}
	return standing.Entry(), nil
}

func (r projectFields) People(ctx context.Context, parent *dbmodels.Project, first *int, after, search *string) (*model.ProjectAccessConnection, error) {
	return perNode(ctx, parent, func(ids []string) ([]*model.ProjectAccessConnection, error) {
		return r.s.Gate.People(ctx, ids, paging.Args{First: first, After: after}, search)
	})
}

func (r accountFields) EnterableProjects(ctx context.Context, parent *dbmodels.Account, first *int, after, search *string, via *access.Path) (*model.ProjectConnection, error) {
	return perNode(ctx, parent, func(ids []string) ([]*model.ProjectConnection, error) {
		return r.s.Gate.Enterable(ctx, ids, paging.Args{First: first, After: after}, search, via)
	})
}

func (r organizationFields) AccessReview(ctx context.Context, parent *dbmodels.Organization, first *int, after, search *string) (*model.AccessReviewConnection, error) {
	return perNode(ctx, parent, func(ids []string) ([]*model.AccessReviewConnection, error) {
		return r.s.Gate.Review(ctx, ids, paging.Args{First: first, After: after}, search)
	})
}

func (r organizationFields) AccessReviewCSV(ctx context.Context, parent *dbmodels.Organization) (*string, error) {
	return nullable(r.s.Organizations.ReviewCSV(ctx, parent.ID))
}
