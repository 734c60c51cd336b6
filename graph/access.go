package graph

import (
	"context"
	"slices"

	"github.com/99designs/gqlgen/graphql"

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

func (r query) Check(ctx context.Context, questions []*access.Ask) ([]*access.Answer, error) {
	asks := make([]access.Ask, len(questions))
	for i, question := range questions {
		asks[i] = *question
	}
	if !slices.Contains(graphql.CollectAllFields(ctx), "access") {
		return r.s.Gate.BareAnswers(ctx, asks)
	}
	answers, err := r.s.Gate.Answers(ctx, asks)
	atRoot(ctx, answers)
	return answers, err
}

func (r projectFields) MyAccess(ctx context.Context, parent *dbmodels.Project) (*access.Decision, error) {
	standing, err := standingTo(ctx, parent)
	if err != nil {
		return nil, err
	}
	return standing.Decision(), nil
}

func (r projectFields) People(
	ctx context.Context, parent *dbmodels.Project, first *int, after, search *string,
) (*model.ProjectAccessConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.ProjectAccessConnection, error) {
		return r.s.Gate.People(ctx, ids, args, search)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func (r accountFields) EnterableProjects(
	ctx context.Context, parent *dbmodels.Account, first *int, after, search *string, via *access.Path,
) (*model.ProjectConnection, error) {
	return pageOf(ctx, parent, first, after, func(ids []string, args paging.Args) ([]*model.ProjectConnection, error) {
		return r.s.Gate.Enterable(ctx, ids, args, access.EnterableFilter{Search: search, Via: via})
	})
}

func (r organizationFields) AccessReview(
	ctx context.Context, parent *dbmodels.Organization, first *int, after, search *string,
) (*model.AccessReviewConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.AccessReviewConnection, error) {
		return r.s.Gate.Review(ctx, ids, args, search)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func (r organizationFields) AccessReviewCSV(ctx context.Context, parent *dbmodels.Organization) (*string, error) {
	v := viewOf(ctx)
	return nullable(r.s.Organizations.ReviewCSV(ctx, parent.ID, func(read func() error) error {
		v.fetching.Lock()
		defer v.fetching.Unlock()
		if err := v.takeTurn(ctx, parent.ID); err != nil {
			return err
		}
		return read()
	}))
}

func (r organizationFields) AccessReviewCSVURL(ctx context.Context, parent *dbmodels.Organization) (*string, error) {
	caller, err := viewOf(ctx).signedIn(ctx)
	if err != nil {
		return nil, err
	}
	return new(r.s.Organizations.ReviewURL(caller, parent.ID)), nil
}
