package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/signin"
)

func (r mutation) CreateAPIToken(
	ctx context.Context, name string, expiresInDays int, readOnly bool, scopeID *string,
) (*signin.NewAPIToken, error) {
	return r.s.SignIn.CreateAPIToken(ctx, signin.APITokenRequest{
		Name: name, Days: expiresInDays, ReadOnly: readOnly, ScopeID: scopeID,
	})
}

func (r mutation) RevokeAPIToken(ctx context.Context, id string) (*string, error) {
	return &id, r.s.SignIn.RevokeAPIToken(ctx, id)
}

func (r accountFields) APITokens(
	ctx context.Context, parent *dbmodels.Account, first *int, after *string,
) (*model.APITokenConnection, error) {
	return pageOf(ctx, parent, first, after, func(ids []string, args paging.Args) ([]*model.APITokenConnection, error) {
		return r.s.SignIn.APITokens(ctx, ids, args)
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
