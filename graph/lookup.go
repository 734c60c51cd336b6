package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/provision"
)

func (r query) Accounts(
	ctx context.Context, first *int, after, search, email, externalID *string,
) (*model.AccountConnection, error) {
	filter := provision.Filter{Search: search, Email: email, ExternalID: externalID}
	return lookUp(ctx, pageArgs(ctx, first, after), filter, r.s.Provision.FindAccounts)
}

func (r query) Organizations(
	ctx context.Context, first *int, after, search, externalID *string,
) (*model.OrganizationConnection, error) {
	filter := provision.Filter{Search: search, ExternalID: externalID}
	return lookUp(ctx, pageArgs(ctx, first, after), filter, r.s.Provision.FindOrganizations)
}

func (r query) Projects(
	ctx context.Context, first *int, after, search, externalID *string,
) (*model.ProjectConnection, error) {
	filter := provision.Filter{Search: search, ExternalID: externalID}
	return lookUp(ctx, pageArgs(ctx, first, after), filter, r.s.Provision.FindProjects)
}

// lookUp resolves a list of the whole installation. Such lists take turns with each other, unless an
// exact filter makes one a lookup by key.
func lookUp[T any](
	ctx context.Context, args paging.Args, filter provision.Filter,
	find func(context.Context, paging.Args, provision.Filter) (*paging.Page[T], error),
) (*paging.Page[T], error) {
	return batch(ctx, "", func(root string) string { return root }, func([]string) ([]*paging.Page[T], error) {
		if filter.Email == nil && filter.ExternalID == nil {
			if err := viewOf(ctx).takeTurn(ctx, ""); err != nil {
				return nil, err
			}
		}
		page, err := find(ctx, args, filter)
		return []*paging.Page[T]{page}, err
	})
}
