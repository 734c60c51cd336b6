package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) CreateAPIToken(ctx context.Context, name string, expiresInDays int, readOnly bool, scopeID *string) (*account.NewAPIToken, error) {
	return r.s.Accounts.CreateAPIToken(ctx, name, expiresInDays, readOnly, scopeID)
}

func (r mutation) RevokeAPIToken(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Accounts.RevokeAPIToken(ctx, id)
}

func (r accountFields) APITokens(ctx context.Context, parent *dbmodels.Account, first *int, after *string) (*model.APITokenConnection, error) {
	return perNode(ctx, parent, func(ids []string) ([]*model.APITokenConnection, error) {
		return r.s.Accounts.APITokens(ctx, ids, paging.Args{First: first, After: after})
	})
}

func (r apiTokenFields) Scope(ctx context.Context, parent *dbmodels.APIToken) (dbmodels.AnyScope, error) {
	return scopeOf(ctx, parent, func(t *dbmodels.APIToken) string {
		if t.ScopeID == nil {
			return ""
		}
		return *t.ScopeID
	})
}
