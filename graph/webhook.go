package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
)

func (r query) WebhookEndpoints(ctx context.Context) ([]*dbmodels.WebhookEndpoint, error) {
	return r.s.Webhooks.Endpoints(ctx)
}

func (r query) WebhookDeliveries(
	ctx context.Context, first *int, after *string, status *dbmodels.WebhookDeliveryStatus,
) (*model.WebhookDeliveryConnection, error) {
	return r.s.Webhooks.Deliveries(ctx, pageArgs(ctx, first, after), status)
}

func (r mutation) RedeliverWebhook(ctx context.Context, id string) (*dbmodels.WebhookDelivery, error) {
	return r.s.Webhooks.Redeliver(ctx, id)
}
