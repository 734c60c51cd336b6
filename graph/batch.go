package graph

import (
	"context"
	"reflect"
	"slices"
	"sync"

	"github.com/99designs/gqlgen/graphql"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// A place is a field at one position in a query, whatever the list indices on the
// way there. The first parent to reach a place fetches for all that will: they
// are known already, from the results of the place above. So the number of
// statements follows the query's shape, and no loader waits on a timer.
type place struct {
	above *place

	mu sync.Mutex
	// rule is the field's directive. Nothing is fetched for a parent that it denies.
	rule    access.Rule
	results map[string]any
	err     error
}

type placeKey struct {
	above         *place
	object, alias string
}

func (v *view) placeOf(ctx context.Context) *place {
	v.placesMu.Lock()
	defer v.placesMu.Unlock()
	if v.places == nil {
		v.places = map[placeKey]*place{}
	}
	return v.locate(graphql.GetFieldContext(ctx))
}

func (v *view) locate(field *graphql.FieldContext) *place {
	if field == nil {
		return nil
	}
	above := v.locate(field.Parent)
	if field.Field.Field == nil { // a list's item, or the root
		return above
	}
	key := placeKey{above, field.Object, field.Field.Alias}
	if v.places[key] == nil {
		v.places[key] = &place{above: above}
	}
	return v.places[key]
}

// relatives yields every object that the nearest fetch above has returned.
func (p *place) relatives(yield func(any)) {
	for above := p.above; above != nil; above = above.above {
		above.mu.Lock()
		fetched := above.results != nil
		for _, result := range above.results {
			contents(result, yield)
		}
		above.mu.Unlock()
		if fetched {
			return
		}
	}
}

// contents yields an object, and those that were loaded with it.
func contents(object any, yield func(any)) {
	if value := reflect.ValueOf(object); value.Kind() != reflect.Pointer || value.IsNil() {
		return
	}
	yield(object)
	switch object := object.(type) {
	case interface{ Items(func(any) bool) }:
		for item := range object.Items {
			contents(item, yield)
		}
	case *dbmodels.Membership:
		contents(object.Account, yield)
		contents(object.Organization, yield)
	case *dbmodels.Collaborator:
		yield(object.Account)
	case *access.Entry:
		yield(object.Account)
	case *access.ReviewEntry:
		yield(object.Account)
		yield(object.Project)
	}
}

// batch resolves a field for one parent, by one fetch for all parents at its place.
// fetch returns a result for each key, in order.
func batch[P, R any](ctx context.Context, parent P, keyOf func(P) string, fetch func(keys []string) ([]R, error)) (result R, err error) {
	v := viewOf(ctx)
	at, key := v.placeOf(ctx), keyOf(parent)
	at.mu.Lock()
	defer at.mu.Unlock()

	if _, fetched := at.results[key]; !fetched && at.err == nil {
		keys := []string{key}
		at.relatives(func(object any) {
			if relative, ok := object.(P); ok && reflect.TypeOf(object) == reflect.TypeOf(parent) && at.admits(v, object) {
				keys = append(keys, keyOf(relative))
			}
		})
		slices.Sort(keys)
		keys = slices.Compact(keys)

		var results []R
		if results, at.err = fetch(keys); at.err == nil {
			if at.results == nil {
				at.results = make(map[string]any, len(keys))
			}
			for i, key := range keys {
				at.results[key] = results[i]
			}
		}
	}
	result, _ = at.results[key].(R)
	return result, at.err
}

func (p *place) admits(v *view, parent any) bool {
	if p.rule == nil {
		return true
	}
	standing := v.known(parent.(dbmodels.Node).NodeID())
	return standing != nil && p.rule(standing) == nil
}

// perNode is batch for what is fetched by the parent's own ID.
func perNode[R any](ctx context.Context, parent dbmodels.Node, fetch func(ids []string) ([]R, error)) (R, error) {
	return batch(ctx, parent, dbmodels.Node.NodeID, fetch)
}

// linked resolves a field that leads to the row with an ID that the parent holds.
func linked[T dbmodels.Node, P any](ctx context.Context, parent P, idOf func(P) string) (*T, error) {
	row, err := batch(ctx, parent, idOf, func(ids []string) ([]*T, error) { return postgres.ByID[T](ctx, viewOf(ctx).s.DB, ids) })
	if row == nil && err == nil { // deleted since its parent was read
		return nil, fault.Missing("")
	}
	return row, err
}

// standingTo returns the caller's standing to a field's parent.
func standingTo(ctx context.Context, parent dbmodels.Node) (*access.Standing, error) {
	v := viewOf(ctx)
	return v.standing(ctx, parent.NodeID(), func() (ids []string) {
		v.placeOf(ctx).relatives(func(object any) {
			if reflect.TypeOf(object) == reflect.TypeOf(parent) {
				ids = append(ids, object.(dbmodels.Node).NodeID())
			}
		})
		return ids
	})
}
