package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) TransferProject(ctx context.Context, id, toScopeID string) (*dbmodels.Project, error) {
	return r.s.Projects.Transfer(ctx, id, toScopeID)
}

func (r mutation) OfferProject(ctx context.Context, id, email string) (*dbmodels.ProjectOffer, error) {
	return r.s.Projects.Offer(ctx, id, email)
}

func (r mutation) WithdrawProjectOffer(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Projects.WithdrawOffer(ctx, id)
}

func (r mutation) AcceptProjectOffer(ctx context.Context, id, scopeID string) (*dbmodels.Project, error) {
	return r.s.Projects.AcceptOffer(ctx, id, scopeID)
}

func (r mutation) DeclineProjectOffer(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Projects.DeclineOffer(ctx, id)
}

func (r accountFields) ProjectOffers(
	ctx context.Context, parent *dbmodels.Account, first *int, after *string,
) (*model.ProjectOfferConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.ProjectOfferConnection, error) {
		return r.s.Projects.OffersTo(ctx, ids, args)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func (r projectFields) Offer(ctx context.Context, parent *dbmodels.Project) (*dbmodels.ProjectOffer, error) {
	return perNode(ctx, parent, func(ids []string) ([]*dbmodels.ProjectOffer, error) {
		return r.s.Projects.PendingOffers(ctx, ids)
	})
}

func (r projectOfferFields) Project(ctx context.Context, parent *dbmodels.ProjectOffer) (*dbmodels.Project, error) {
	return linked[dbmodels.Project](ctx, parent, func(o *dbmodels.ProjectOffer) string { return o.ProjectID })
}

func (r projectOfferFields) OfferedBy(ctx context.Context, parent *dbmodels.ProjectOffer) (*dbmodels.Account, error) {
	return linked[dbmodels.Account](ctx, parent, func(o *dbmodels.ProjectOffer) string { return o.SenderID })
}
