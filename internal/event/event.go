// Package event records what happened, once, in the transaction that did it. The
// audit log, notifications, webhooks and live updates all read from it.
package event

import (
	"cmp"
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// Values are named facts, before or after a change. They never hold a secret.
type Values = map[string]string

// Event is something to record.
type Event struct {
	Action Action
	// ScopeID is whose audit log shows it. It defaults to the project's scope.
	ScopeID string
	Project *dbmodels.Project
	// SubjectID and SubjectName are what it was done to. They default to the project's.
	SubjectID, SubjectName string
	// AccountID is set when it affects one account's rights or credentials, and nobody else's.
	AccountID     string
	Before, After Values

	// By is the actor in a mutation that needs no session.
	By *dbmodels.Account
	// ShownAs stands in for an outsider, and hides where they called from, in a log
	// whose readers may know no more of them. Support is still shown.
	ShownAs string
	// Tell lists the accounts that get Message as a notification. The actor is left out.
	Tell    []string
	Message string
	// Quiet is for what changes nobody's rights and happens often. It wakes no subscription.
	Quiet bool
}

// OfAccount starts an event about an account itself, in its own audit log.
func OfAccount(action Action, account *dbmodels.Account) Event {
	return Event{Action: action, ScopeID: account.ID, SubjectID: account.ID, SubjectName: account.Name, AccountID: account.ID}
}

const (
	insertSQL = `
		INSERT INTO events (id, action, scope_id, project_id, project_name, subject_id, subject_name, account_id, before, after,
			actor_kind, actor_id, actor_name, actor_email, api_token_id, ip_address, user_agent, created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18)`
	// The lock skips an account that is being deleted, whose foreign key would fail the whole write.
	tellSQL = `
		INSERT INTO notifications (id, account_id, kind, message, subject_id, created_at)
		SELECT $1, id, $3, $4, $5, $6 FROM accounts WHERE id = $2 FOR KEY SHARE`
)

// Record writes an event when the transaction commits.
func Record(ctx context.Context, tx *postgres.Tx, e Event) {
	var project dbmodels.Project
	if e.Project != nil {
		project = *e.Project
	}
	e.ScopeID = cmp.Or(e.ScopeID, project.ScopeID)
	e.SubjectID, e.SubjectName = cmp.Or(e.SubjectID, project.ID), cmp.Or(e.SubjectName, project.Name)
	actor, from, optional := actorOf(ctx, e.By), request.From(ctx), dbmodels.Optional
	shown := actor
	if e.ShownAs != "" && actor.ActorKind == dbmodels.ByAccount {
		shown, from = dbmodels.Actor{ActorKind: actor.ActorKind, ActorName: e.ShownAs}, request.Info{}
	}

	tx.AtCommit(insertSQL, dbmodels.KindEvent.NewID(), string(e.Action), e.ScopeID, optional(project.ID), optional(project.Name),
		e.SubjectID, e.SubjectName, optional(e.AccountID), e.Before, e.After,
		string(shown.ActorKind), shown.ActorID, shown.ActorName, shown.ActorEmail, shown.APITokenID,
		optional(from.IP), optional(from.UserAgent), tx.Tick())

	if !e.Quiet {
		tx.Wake(cmp.Or(e.AccountID, project.ID, e.ScopeID))
	}
	for _, accountID := range e.Tell {
		if actor.ActorID == nil || accountID != *actor.ActorID {
			tx.AtCommit(tellSQL, dbmodels.KindNotification.NewID(), accountID, string(e.Action), e.Message, e.SubjectID, tx.Tick())
			tx.Wake(accountID)
		}
	}
}

// RecordChange records only the values that differ between Before and After, and nothing if none does.
func RecordChange(ctx context.Context, tx *postgres.Tx, e Event) {
	for field, value := range e.Before {
		if e.After[field] == value {
			delete(e.Before, field)
			delete(e.After, field)
		}
	}
	if len(e.Before) > 0 {
		Record(ctx, tx, e)
	}
}

type capacityKey struct{}

// AsOperator marks what is done in ctx as done at the server's command line.
func AsOperator(ctx context.Context) context.Context {
	return context.WithValue(ctx, capacityKey{}, dbmodels.ByOperator)
}

// AsSupport marks what the caller does in ctx as done for the support team.
func AsSupport(ctx context.Context) context.Context {
	return context.WithValue(ctx, capacityKey{}, dbmodels.BySupport)
}

func actorOf(ctx context.Context, account *dbmodels.Account) dbmodels.Actor {
	capacity, _ := ctx.Value(capacityKey{}).(dbmodels.ActorKind)
	var actor dbmodels.Actor
	if caller := access.CallerOf(ctx); account == nil && caller != nil {
		account = caller.Account
		if caller.ByAPIToken() {
			actor.APITokenID = &caller.CredentialID
		}
	}
	switch {
	case account != nil:
		actor.ActorKind = cmp.Or(capacity, dbmodels.ByAccount)
		actor.ActorID, actor.ActorName, actor.ActorEmail = &account.ID, account.Name, &account.Email
	case capacity == dbmodels.ByOperator:
		actor.ActorKind, actor.ActorName = capacity, "The operator"
	default:
		actor.ActorKind, actor.ActorName = dbmodels.BySystem, "Orgdeck"
	}
	return actor
}
