package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
)

func (r mutation) Suspend(ctx context.Context, scopeID, reason string) (dbmodels.AnyScope, error) {
	return nodeAfter[dbmodels.AnyScope](ctx, scopeID, r.s.Suspensions.Suspend(ctx, scopeID, reason))
}

func (r mutation) Unsuspend(ctx context.Context, scopeID string) (dbmodels.AnyScope, error) {
	return nodeAfter[dbmodels.AnyScope](ctx, scopeID, r.s.Suspensions.Unsuspend(ctx, scopeID))
}

func (r accountFields) Suspension(ctx context.Context, parent *dbmodels.Account) (*dbmodels.Suspension, error) {
	return suspensionOf(ctx, parent)
}

func (r organizationFields) Suspension(
	ctx context.Context, parent *dbmodels.Organization,
) (*dbmodels.Suspension, error) {
	return suspensionOf(ctx, parent)
}

func suspensionOf[S dbmodels.AnyScope](ctx context.Context, scope S) (*dbmodels.Suspension, error) {
	return batch(ctx, scope, S.NodeID, func(ids []string) ([]*dbmodels.Suspension, error) {
		return viewOf(ctx).s.Suspensions.Of(ctx, ids)
	})
}
