package graph_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/orgdeck/orgdeck/graph"
	"github.com/orgdeck/orgdeck/graph/generated"
)

// hasResolver reports whether gqlgen calls a resolver for a field. Otherwise it reads the field from its parent.
func hasResolver(typeName, field string) bool {
	ofType, found := reflect.TypeFor[generated.ResolverRoot]().MethodByName(typeName)
	if !found {
		return false
	}
	for method := range ofType.Type.Out(0).Methods() {
		if strings.EqualFold(method.Name, field) {
			return true
		}
	}
	return false
}

// neverFetch lists the resolvers that only compute, with nothing below them that fetches.
var neverFetch = map[string]bool{"ProjectRole.permissions": true}

// leadsToAFetch reports whether a selection on a type can reach a field that reads the database.
func leadsToAFetch(definition *ast.Definition, seen map[string]bool) bool {
	if seen[definition.Name] {
		return false
	}
	seen[definition.Name] = true
	for _, possible := range graph.Schema().GetPossibleTypes(definition) {
		for _, field := range possible.Fields {
			fetches := hasResolver(possible.Name, field.Name) && !neverFetch[possible.Name+"."+field.Name]
			if fetches || hasRule(field) || leadsToAFetch(graph.Schema().Types[field.Type.Name()], seen) {
				return true
			}
		}
	}
	return false
}

// underAList returns the object types that can stand more than once at one position of a query.
func underAList() map[string]*ast.Definition {
	found := map[string]*ast.Definition{}
	var add func(typeName string)
	add = func(typeName string) {
		for _, possible := range graph.Schema().GetPossibleTypes(graph.Schema().Types[typeName]) {
			if possible.Kind == ast.Object && found[possible.Name] == nil && !strings.HasPrefix(possible.Name, "__") {
				found[possible.Name] = possible
				for _, field := range possible.Fields {
					add(field.Type.Name())
				}
			}
		}
	}
	for _, field := range everyField {
		if field.Type.Elem != nil {
			add(field.Type.Name())
		}
	}
	return found
}

// A field below one that cannot be followed would not find its siblings, and cost a statement for each row.
func TestEveryPreloadedFieldCanBeFollowed(t *testing.T) {
	var needed []string
	for typeName, definition := range underAList() {
		for _, field := range definition.Fields {
			below := graph.Schema().Types[field.Type.Name()]
			if !hasResolver(typeName, field.Name) && leadsToAFetch(below, map[string]bool{}) {
				needed = append(needed, typeName+"."+field.Name)
				assert.NotNil(t, graph.Preloaded(typeName, field.Name),
					"add %s.%s to preloadedFields", typeName, field.Name)
			}
		}
	}
	require.Subset(t, needed, []string{"Membership.account", "ProjectConnection.nodes", "AccessReviewEntry.access"},
		"the test no longer finds the fields that it is about")
}
