package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) SetPartnerStatus(ctx context.Context, slug string, partner bool) (*bool, error) {
	return done(r.s.Organizations.SetPartnerStatus(ctx, slug, partner))
}

func (r mutation) RequestMandate(ctx context.Context, partnerID, clientSlug string) (*dbmodels.Mandate, error) {
	return r.s.Organizations.RequestMandate(ctx, partnerID, clientSlug)
}

func (r mutation) ApproveMandate(ctx context.Context, id string) (*dbmodels.Mandate, error) {
	return r.s.Organizations.ApproveMandate(ctx, id)
}

func (r mutation) EndMandate(ctx context.Context, organizationID, id string) (*string, error) {
	return &id, r.s.Organizations.EndMandate(ctx, organizationID, id)
}

func (r organizationFields) Mandates(
	ctx context.Context, parent *dbmodels.Organization, first *int, after *string,
) (*model.MandateConnection, error) {
	return pageOf(ctx, parent, first, after, func(ids []string, args paging.Args) ([]*model.MandateConnection, error) {
		return r.s.Organizations.Mandates(ctx, ids, args)
	})
}

func (r mandateFields) Partner(ctx context.Context, parent *dbmodels.Mandate) (*dbmodels.Organization, error) {
	return linked[dbmodels.Organization](ctx, parent, func(m *dbmodels.Mandate) string { return m.PartnerID })
}

func (r mandateFields) Client(ctx context.Context, parent *dbmodels.Mandate) (*dbmodels.Organization, error) {
	return linked[dbmodels.Organization](ctx, parent, func(m *dbmodels.Mandate) string { return m.ClientID })
}
