package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) SignIn(ctx context.Context, email, password string) (account.SignInResult, error) {
	return r.s.Accounts.SignIn(ctx, email, password)
}

func (r mutation) CompleteSignIn(ctx context.Context, challenge, code string) (*account.Tokens, error) {
	return r.s.Accounts.CompleteSignIn(ctx, challenge, code)
}

func (r mutation) RefreshTokens(ctx context.Context, refreshToken string) (*account.Tokens, error) {
	return r.s.Accounts.Refresh(ctx, refreshToken)
}

func (r mutation) SignOut(ctx context.Context) (*string, error) {
	return nullable(r.s.Accounts.SignOut(ctx))
}

func (r mutation) RevokeSession(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Accounts.RevokeSession(ctx, id)
}

func (r accountFields) Sessions(ctx context.Context, parent *dbmodels.Account, first *int, after *string) (*model.SessionConnection, error) {
	return perNode(ctx, parent, func(ids []string) ([]*model.SessionConnection, error) {
		return r.s.Accounts.Sessions(ctx, ids, paging.Args{First: first, After: after})
	})
}

func (r sessionFields) Current(ctx context.Context, parent *dbmodels.Session) (bool, error) {
	caller, err := viewOf(ctx).signedIn(ctx)
	return err == nil && caller.CredentialID == parent.ID, err
}
