package provision

import (
	"cmp"
	"context"
	"encoding/json"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Label is what the product has attached to an account, an organization or a project.
type Label struct {
	ID         string
	ExternalID *string
	// Metadata is a JSON object.
	Metadata json.RawMessage

	// These describe the object in events.
	ScopeID, Name string
}

// Labels returns the label for each ID, or nil for an object that is gone. All IDs are of one kind.
func (s *Service) Labels(ctx context.Context, ids []string) ([]*Label, error) {
	labels, err := tables[dbmodels.KindOf(ids[0])].labels(ctx, s.DB, ids...)
	return postgres.Align(ids, labels, func(label *Label) string { return label.ID }), err
}

func (t table) labels(ctx context.Context, db bun.IDB, ids ...string) (labels []*Label, err error) {
	err = db.NewSelect().Table(t.name).Column("id", "external_id", "name").
		ColumnExpr("coalesce(metadata, '{}') AS metadata, ? AS scope_id", bun.Ident(t.scope)).
		Where("id IN (?)", bun.List(ids)).Scan(ctx, &labels)
	return labels, err
}

// SetExternalID gives an object the product's own ID, or takes it off if that is nil.
func (s *Service) SetExternalID(ctx context.Context, id string, externalID *string) error {
	// An operator could take over an account by giving it their own external ID: the backend's next
	// provisionAccount would then set the operator's email address on it.
	if dbmodels.KindOf(id) == dbmodels.KindAccount {
		if err := access.CallerOf(ctx).RequireBackend("id"); err != nil {
			return err
		}
	}
	if externalID != nil {
		if err := input.ExternalID("externalId", *externalID); err != nil {
			return err
		}
	}
	return s.relabel(ctx, id, func(tx *postgres.Tx, t table, label *Label) error {
		if externalID != nil && dbmodels.KindOf(id) == dbmodels.KindAccount {
			if _, err := account.RequireVerified(ctx, tx, "id", id); err != nil {
				return err
			}
		}
		if none := new(""); *cmp.Or(label.ExternalID, none) == *cmp.Or(externalID, none) {
			return nil
		}
		event.Record(ctx, tx, label.event(event.ExternalIDChanged))
		return t.setExternalID(ctx, tx, id, externalID)
	})
}

// UpdateMetadata merges a patch into an object's metadata.
func (s *Service) UpdateMetadata(ctx context.Context, id string, patch any) error {
	if err := checkPatch(patch); err != nil {
		return err
	}
	return s.relabel(ctx, id, func(tx *postgres.Tx, t table, label *Label) error {
		merged, err := patched(label.Metadata, patch)
		if err != nil || string(merged) == string(label.Metadata) {
			return err
		}
		event.Record(ctx, tx, label.event(event.MetadataUpdated))
		_, err = tx.NewUpdate().Table(t.name).Set("metadata = ?", string(merged)).Where("id = ?", id).Exec(ctx)
		return err
	})
}

// relabel calls change with an object's label, under the lock of its scope.
func (s *Service) relabel(ctx context.Context, id string, change func(*postgres.Tx, table, *Label) error) error {
	t, ok := tables[dbmodels.KindOf(id)]
	if !ok {
		return fault.Missing("id")
	}
	return s.Gate.WriteAcross(ctx, t.scopeOf(id), func(tx *postgres.Tx) error {
		labels, err := t.labels(ctx, tx, id)
		if len(labels) == 0 {
			return cmp.Or(err, fault.Missing("id"))
		}
		return change(tx, t, labels[0])
	})
}

func (l *Label) event(action event.Action) event.Event {
	e := event.Event{Action: action, ScopeID: l.ScopeID, SubjectID: l.ID, SubjectName: l.Name}
	switch dbmodels.KindOf(l.ID) {
	case dbmodels.KindAccount:
		e.AccountID = l.ID
	case dbmodels.KindProject:
		e.Project = &dbmodels.Project{Record: dbmodels.Record{ID: l.ID}, Named: dbmodels.Named{Name: l.Name}}
	}
	return e
}
