package event

import (
	"cmp"
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
)

type actorKindKey struct{}

// AsOperator marks what is done in ctx as done at the server's command line.
func AsOperator(ctx context.Context) context.Context {
	return context.WithValue(ctx, actorKindKey{}, dbmodels.ByOperator)
}

// AsSupport marks what the caller does in ctx as done for the support team.
func AsSupport(ctx context.Context) context.Context {
	return context.WithValue(ctx, actorKindKey{}, dbmodels.BySupport)
}

// actorOf returns who is acting: the account if one is given, or else the caller.
func actorOf(ctx context.Context, account *dbmodels.Account) dbmodels.Actor {
	kind, _ := ctx.Value(actorKindKey{}).(dbmodels.ActorKind)
	var actor dbmodels.Actor
	if caller := access.CallerOf(ctx); account == nil && caller != nil {
		account, actor.APITokenID = caller.Account, caller.APITokenID
		switch {
		case caller.Operator != nil:
			account, kind = caller.Operator, dbmodels.BySupport
		case account == nil:
			actor.ActorKind, actor.ActorName = dbmodels.ByService, caller.Key.Name
			return actor
		}
	}
	switch {
	case account != nil:
		actor.ActorKind = cmp.Or(kind, dbmodels.ByAccount)
		actor.ActorID, actor.ActorName, actor.ActorEmail = &account.ID, account.Name, &account.Email
	case kind == dbmodels.ByOperator:
		actor.ActorKind, actor.ActorName = kind, "The operator"
	default:
		actor.ActorKind, actor.ActorName = dbmodels.BySystem, "Orgdeck"
	}
	return actor
}
