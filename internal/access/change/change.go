// Package change is the one path for a change of rights.
//
// A write records such a change here, and not in package event. The event says whose access it may
// touch: its account's if it names one, or else everyone's to its project, or else everyone's in
// its scope. An event without a scope may touch anyone's. This package then does all that follows,
// so that no mutation has to remember it:
//
//   - It ends the invitations and offers that no longer hold, just before the commit.
//   - It sends the webhook access.changed.
//   - It wakes the subscriptions concerned, after the commit.
package change

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Recorder records changes of rights.
type Recorder struct{ Gate *access.Gate }

// touched lists the IDs whose access a transaction may have changed.
type touched struct{ accounts, projects, scopes []string }

// Record records an event that may change someone's access. The rows may be written before or after it.
func (r Recorder) Record(ctx context.Context, tx *postgres.Tx, e event.Event) {
	e.ChangesAccess = true
	event.Record(ctx, tx, e)
	var projectID string
	if e.Project != nil {
		projectID = e.Project.ID
	}
	r.touch(ctx, tx, reach{AccountID: e.AccountID, ProjectID: projectID, ScopeID: e.ScopeID})
}

// RecordIfChanged records only the values that differ between Before and After, and nothing if none does.
func (r Recorder) RecordIfChanged(ctx context.Context, tx *postgres.Tx, e event.Event) {
	if e.DropUnchanged() {
		r.Record(ctx, tx, e)
	}
}

// RecordAll is Record for the rows of a view, as [event.RecordAll] reads it. One more column,
// `needs_follow_up`, is false where no invitation or subscription can be concerned. That keeps the
// memory of a large import flat.
func (r Recorder) RecordAll(ctx context.Context, tx *postgres.Tx, view bun.Ident) error {
	if err := event.RecordAll(ctx, tx, view); err != nil {
		return err
	}
	var reaches []reach
	err := tx.NewRaw(`
		SELECT DISTINCT account_id, project_id, scope_id FROM ? WHERE needs_follow_up`, view).
		Scan(ctx, &reaches)
	for _, each := range reaches {
		r.touch(ctx, tx, each)
	}
	return err
}

// reach is whose access one event may touch. The first of its IDs that is set counts.
type reach struct{ AccountID, ProjectID, ScopeID string }

func (r Recorder) touch(ctx context.Context, tx *postgres.Tx, reach reach) {
	t, first := postgres.Local[touched](tx)
	if first {
		tx.BeforeCommit(func() error { return r.endLapsed(ctx, tx, t) })
	}
	list, id := &t.scopes, reach.ScopeID
	switch {
	case reach.AccountID != "":
		list, id = &t.accounts, reach.AccountID
	case reach.ProjectID != "":
		list, id = &t.projects, reach.ProjectID
	}
	*list = append(*list, id)
	tx.Wake(id)
}
