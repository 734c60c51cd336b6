package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r query) WebhookEndpoints(ctx context.Context) ([]*dbmodels.WebhookEndpoint, error) {
	return r.s.Webhooks.Endpoints(ctx)
}

func (r query) WebhookDeliveries(ctx context.Context, first *int, after *string, status *dbmodels.WebhookDeliveryStatus) (*model.WebhookDeliveryConnection, error) {
	return r.s.Webhooks.Deliveries(ctx, paging.Args{First: first, After: after}, status)
}

func (r mutation) RedeliverWebhook(ctx context.Context, id string) (*dbmodels.WebhookDelivery, error) {
	return r.s.Webhooks.Redeliver(ctx, id)
}
