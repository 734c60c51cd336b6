// Package event records what happened, once, in the transaction that did it. The audit log,
// notifications and webhooks all read from that record.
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
	// ScopeID is the scope whose audit log shows it. It defaults to the project's scope.
	ScopeID string
	Project *dbmodels.Project
	// SubjectID and SubjectName are what it was done to. They default to the project's.
	SubjectID, SubjectName string
	// AccountID is set when it affects one account's rights or credentials, and nobody else's.
	AccountID     string
	Before, After Values

	// By is the actor in a mutation that needs no session.
	By *dbmodels.Account
	// ShownAs replaces the actor's name, and hides their IP address and browser, in a log whose readers
	// may not learn who it was. A member of the support team is still shown.
	ShownAs string
	// Notify lists the accounts that get Message as a notification. The actor is left out. Message may name
	// one person: AccountID's, or else the caller's. personInMessage must then say where, for erasure.
	Notify  []string
	Message string

	// ChangesAccess sends the webhook access.changed. Only package change sets it.
	ChangesAccess bool
}

// OfAccount starts an event about an account itself, in its own audit log.
func OfAccount(action Action, account *dbmodels.Account) Event {
	return Event{
		Action: action, ScopeID: account.ID, SubjectID: account.ID, SubjectName: account.Name, AccountID: account.ID,
	}
}

// ByItself is OfAccount for what an account did to itself, with or without a session.
func ByItself(ctx context.Context, action Action, account *dbmodels.Account, after Values) Event {
	e := OfAccount(action, account)
	if e.After = after; access.CallerOf(ctx) == nil {
		e.By = account
	}
	return e
}

// DropUnchanged removes the values that are equal in Before and After, and reports whether any are left.
func (e Event) DropUnchanged() (changed bool) {
	for field, value := range e.Before {
		if e.After[field] == value {
			delete(e.Before, field)
			delete(e.After, field)
		}
	}
	return len(e.Before) > 0
}

const (
	insertSQL = `
		INSERT INTO events (id, action, scope_id, project_id, project_name, subject_id, subject_name, account_id,
			before, after, actor_kind, actor_id, actor_name, actor_email, api_token_id, ip_address, user_agent,
			changes_access, created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19)`
	// The row lock skips an account that is being deleted, whose foreign key would fail the whole write.
	notifySQL = `
		INSERT INTO notifications (id, account_id, kind, message, subject_id, created_at, about_id)
		SELECT $1, id, $3, $4, $5, $6, nullif(nullif($7, id), '') FROM accounts WHERE id = $2 FOR KEY SHARE`
)

// Record writes an event and its notifications with the transaction. For an event that may change
// someone's access, use package change instead.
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

	tx.Queue(insertSQL, dbmodels.KindEvent.NewID(), string(e.Action), e.ScopeID,
		optional(project.ID), optional(project.Name), e.SubjectID, e.SubjectName, optional(e.AccountID),
		e.Before, e.After,
		string(shown.ActorKind), shown.ActorID, shown.ActorName, shown.ActorEmail, shown.APITokenID,
		optional(from.IP), optional(from.UserAgent), e.ChangesAccess, tx.Tick())

	aboutID := e.AccountID
	if caller := access.CallerOf(ctx); aboutID == "" && caller != nil {
		aboutID = caller.AccountID()
	}
	for _, accountID := range e.Notify {
		if actor.ActorID == nil || accountID != *actor.ActorID {
			id := dbmodels.KindNotification.NewID()
			tx.Queue(notifySQL, id, accountID, string(e.Action), e.Message, e.SubjectID, tx.Tick(), aboutID)
			tx.Wake(accountID)
		}
	}
}

// RecordIfChanged records only the values that differ between Before and After, and nothing if none does.
func RecordIfChanged(ctx context.Context, tx *postgres.Tx, e Event) {
	if e.DropUnchanged() {
		Record(ctx, tx, e)
	}
}
