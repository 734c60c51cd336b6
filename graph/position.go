package graph

import (
	"context"
	"strings"
	"sync"

	"github.com/99designs/gqlgen/graphql"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
)

// position is a field at one place in a query, whatever the list indices on the way to it.
type position struct {
	positionKey
	// field is the field's name, which the alias in the key may hide.
	field string

	mu sync.Mutex
	// rule is the field's directive, if it has one.
	rule access.Rule
	// results holds what batch has fetched here, by key, and objects those results that are not null.
	results map[string]any
	objects []any
	err     error
	// Each of these counts should stay at one.
	fetches, standingReads int
}

type positionKey struct {
	above           *position
	typeName, alias string
}

func (v *view) positionOf(ctx context.Context) *position {
	v.positionsMu.Lock()
	defer v.positionsMu.Unlock()
	if v.positions == nil {
		v.positions = map[positionKey]*position{}
	}
	return v.locate(graphql.GetFieldContext(ctx))
}

func (v *view) locate(field *graphql.FieldContext) *position {
	if field == nil {
		return nil
	}
	above := v.locate(field.Parent)
	if field.Field.Field == nil { // a list's item, or the root
		return above
	}
	key := positionKey{above, field.Object, field.Field.Alias}
	if v.positions[key] == nil {
		v.positions[key] = &position{positionKey: key, field: field.Field.Name}
	}
	return v.positions[key]
}

// siblings returns all the parents of type P for which the field at a position will resolve.
func siblings[P any](at *position) (parents []P) {
	for _, object := range at.above.values() {
		if parent, ok := object.(P); ok {
			parents = append(parents, parent)
		}
	}
	return parents
}

// values returns the objects that the field resolves to, for all its parents together.
func (p *position) values() []any {
	if p == nil {
		return nil
	}
	p.mu.Lock()
	fetched, objects := p.results != nil, p.objects
	p.mu.Unlock()
	follow := preloaded(p.typeName, p.field)
	if fetched || follow == nil {
		return objects
	}
	for _, parent := range p.above.values() {
		objects = append(objects, follow(parent)...)
	}
	return objects
}

// atRoot notes the list that a root field returns, so that the fields below it can find their siblings.
func atRoot[T any](ctx context.Context, objects []T) {
	at := viewOf(ctx).positionOf(ctx)
	at.mu.Lock()
	defer at.mu.Unlock()
	at.objects = make([]any, len(objects))
	for i, object := range objects {
		at.objects[i] = object
	}
}

// preloaded returns how to read a field whose objects were loaded together with its parent, or nil
// for any other field.
func preloaded(typeName, field string) func(parent any) []any {
	switch {
	case strings.HasSuffix(typeName, "Connection") && (field == "nodes" || field == "edges"):
		return func(page any) []any { return page.(interface{ Items() []any }).Items() }
	case strings.HasSuffix(typeName, "Edge") && field == "node": // `edges` has already given the nodes
		return func(node any) []any { return []any{node} }
	default:
		return preloadedFields[typeName+"."+field]
	}
}

// preloadedFields lists the fields that need no fetch, and lead to objects whose own fields do.
// TestEveryPreloadedFieldCanBeFollowed fails if one is missing.
var preloadedFields = map[string]func(parent any) []any{
	"AccessAnswer.access":       follow(func(a *access.Answer) *access.Decision { return a.Access }),
	"AccessReviewEntry.access":  follow(func(e *access.ReviewEntry) *access.Decision { return e.Access }),
	"AccessReviewEntry.project": follow(func(e *access.ReviewEntry) *dbmodels.Project { return e.Project }),
	"AuditEvent.actor":          follow(func(e *dbmodels.Event) *dbmodels.Actor { return &e.Actor }),
	"Collaborator.account":      follow(func(c *dbmodels.Collaborator) *dbmodels.Account { return c.Account }),
	"Membership.account":        follow(func(m *dbmodels.Membership) *dbmodels.Account { return m.Account }),
	"Membership.organization":   follow(func(m *dbmodels.Membership) *dbmodels.Organization { return m.Organization }),
	"ProjectAccess.account":     follow(func(d *access.Decision) *dbmodels.Account { return d.Account }),
}

func follow[P, C any](child func(*P) *C) func(any) []any {
	return func(object any) []any {
		if parent, ok := object.(*P); ok && child(parent) != nil {
			return []any{child(parent)}
		}
		return nil
	}
}

// UnbatchedField is logged when a field fetches a second time at one position, which means that it
// did not find its parent's siblings. The test kit fails any test in which this is logged.
const UnbatchedField = "a field fetches once for each row, and not once for all"

func (v *view) countFetch(ctx context.Context, count *int) {
	if *count++; *count == 2 {
		v.s.Log.WarnContext(ctx, UnbatchedField, "path", graphql.GetPath(ctx).String())
	}
}
