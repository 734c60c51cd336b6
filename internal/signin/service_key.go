package signin

import (
	"context"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/access/change"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
)

// serviceKeyPrefix lets people and secret scanners recognize a key.
const serviceKeyPrefix = "ods_"

// IsServiceKey reports whether a bearer token has the form of a service key.
func IsServiceKey(token string) bool { return strings.HasPrefix(token, serviceKeyPrefix) }

// newServiceKey returns a key's secret, and its row. The row's ID is a hash of the secret, so that one
// lookup both checks a key and reads its rights.
func newServiceKey(now time.Time, level dbmodels.ServiceLevel) (string, *dbmodels.ServiceKey) {
	token, hash := secret.New(serviceKeyPrefix)
	return token, &dbmodels.ServiceKey{
		Record: dbmodels.Record{ID: dbmodels.KindServiceKey.IDOfHash(hash), CreatedAt: now}, Level: level,
	}
}

// AddServiceKey makes a key for a backend. This is the only time that its secret is available.
func AddServiceKey(
	ctx context.Context, db *postgres.DB, name string, level dbmodels.ServiceLevel,
) (token string, key *dbmodels.ServiceKey, err error) {
	token, key = newServiceKey(db.Now(), level)
	if key.Name, err = input.Name("name", name); err != nil {
		return "", nil, err
	}
	err = db.InTx(ctx, func(tx *postgres.Tx) error {
		event.Record(ctx, tx, aboutServiceKey(event.ServiceKeyCreated, key))
		return tx.Insert(ctx, key)
	})
	if postgres.Violates(err, "service_keys_name_is_unique") {
		err = fault.AlreadyExists.On("name", "A service key is already named %q. Choose another name, "+
			"or remove that key first with `orgdeck service-key remove`.", key.Name)
	}
	return token, key, err
}

// ServiceKeys lists the backends' keys that have not been removed, oldest first.
func ServiceKeys(ctx context.Context, db *postgres.DB) (keys []*dbmodels.ServiceKey, err error) {
	err = db.NewSelect().Model(&keys).Where("expires_at IS NULL").Order("created_at", "id").Scan(ctx)
	return keys, err
}

// RemoveServiceKey ends the backend's key that has this name or ID.
func RemoveServiceKey(ctx context.Context, db *postgres.DB, changes change.Recorder, nameOrID string) error {
	return db.InTx(ctx, func(tx *postgres.Tx) error {
		var removed []*dbmodels.ServiceKey
		// The time is long past, so that the removal holds at once on a replica whose clock is behind.
		_, err := tx.NewUpdate().Model((*dbmodels.ServiceKey)(nil)).Set("expires_at = ?", time.Unix(0, 0)).
			Where("expires_at IS NULL AND ? IN (name, id)", nameOrID).Returning("?Columns").Exec(ctx, &removed)
		if err == nil && len(removed) == 0 { // The text is not repeated, since it may be the key's secret.
			return fault.NotFound.New("No service key has that name or ID. `orgdeck service-key list` shows them.")
		}
		for _, key := range removed {
			// This is a change of access, because removing a key also ends the project tokens made with it.
			changes.Record(ctx, tx, aboutServiceKey(event.ServiceKeyRemoved, key))
			tx.Wake(key.ID)
		}
		return err
	})
}

// ServiceKeyNames returns the name for each ID, or nil where it is not that of a backend's key.
func (s *Service) ServiceKeyNames(ctx context.Context, ids []string) ([]*string, error) {
	keys, err := postgres.All[dbmodels.ServiceKey](ctx, s.DB, "id IN (?)", bun.List(ids))
	names := make([]*string, len(ids))
	for i, key := range postgres.Align(ids, keys, (*dbmodels.ServiceKey).NodeID) {
		if key != nil {
			names[i] = dbmodels.Optional(key.Name)
		}
	}
	return names, err
}

// never is the expiry of a backend's key.
var never = time.Date(9999, time.January, 1, 0, 0, 0, 0, time.UTC)

func (s *Service) authenticateServiceKey(ctx context.Context, p Presented) (*access.Caller, time.Time, error) {
	id := dbmodels.KindServiceKey.IDOfHash(secret.Hash(p.Token))
	caller, err := s.Gate.Caller(ctx, access.Ref{CredentialID: id, ActFor: p.ActFor})
	if err != nil {
		return nil, time.Time{}, err
	}
	expires := never
	if caller.Operator != nil {
		expires, err = *caller.Key.ExpiresAt, s.recordActing(ctx, caller)
	} else {
		err = s.noteUse(ctx, "service_keys", id, caller.Key.LastUsedAt)
	}
	if err != nil {
		return nil, time.Time{}, err
	}
	return caller, expires, nil
}

func aboutServiceKey(action event.Action, key *dbmodels.ServiceKey) event.Event {
	return event.Event{
		Action: action, SubjectID: key.ID, SubjectName: key.Name, After: event.Values{"level": string(key.Level)},
	}
}
