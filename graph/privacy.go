package graph

import (
	"context"
	"encoding/json"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/account/dataexport"
)

func (r mutation) EraseAccount(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Erasure.Erase(ctx, id)
}

func (r accountFields) DataExport(ctx context.Context, parent *dbmodels.Account) (any, error) {
	standing, err := standingTo(ctx, parent)
	if err != nil {
		return nil, err
	}
	forBackend := standing.Caller.Has(dbmodels.LevelRead)
	return perNode(ctx, parent, func(ids []string) ([]*json.RawMessage, error) {
		return dataexport.Export(ctx, r.s.DB, ids, forBackend)
	})
}
