package limits

import (
	"slices"

	"github.com/99designs/gqlgen/graphql/errcode"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

// checkStructure enforces the limits on depth, aliases, repeats and expanded size. Like the
// validator, it visits every operation and every fragment, and expands the fragments that they
// spread. It stops at the first limit that is exceeded, so its own work is bounded.
func checkStructure(doc *ast.QueryDocument) *gqlerror.Error {
	s := structureChecker{
		fragments: map[string]*ast.FragmentDefinition{},
		fields:    map[responseKey]*mergedField{},
	}
	// If two fragments have the same name, the first one wins.
	for _, fragment := range slices.Backward(doc.Fragments) {
		s.fragments[fragment.Name] = fragment
	}
	for _, operation := range doc.Operations {
		s.root(operation.SelectionSet)
	}
	for _, fragment := range doc.Fragments {
		s.root(fragment.SelectionSet)
	}
	return s.refusal
}

type structureChecker struct {
	fragments map[string]*ast.FragmentDefinition
	// spreading lists the fragments that are being expanded, to detect cycles.
	spreading []string
	// inlined counts the enclosing inline fragments. The validator compares all pairs again for
	// each of them.
	inlined int
	fields  map[responseKey]*mergedField

	size, pairs, aliases int
	refusal              *gqlerror.Error
}

// responseKey identifies a field of the response. The validator compares every pair of selections
// that have the same key, which takes quadratic time.
type responseKey struct {
	parent *mergedField
	key    string
}

// mergedField counts the selections that merge into one field of the response.
type mergedField struct{ selections, depth int }

func (s *structureChecker) root(set ast.SelectionSet) {
	s.aliases = 0
	s.selections(set, &mergedField{}, 1)
}

func (s *structureChecker) selections(set ast.SelectionSet, parent *mergedField, nesting int) {
	for _, selection := range set {
		s.size++
		s.check(Nesting, nesting)
		if s.refusal != nil {
			return
		}
		switch selection := selection.(type) {
		case *ast.Field:
			s.field(selection, parent, nesting)
		case *ast.InlineFragment:
			s.merge(parent, "...")
			s.directives(selection.Directives)
			s.inlined++
			s.selections(selection.SelectionSet, parent, nesting+1)
			s.inlined--
		case *ast.FragmentSpread:
			s.spread(selection, parent, nesting)
		}
		s.check(ExpandedSize, s.size)
	}
}

func (s *structureChecker) field(field *ast.Field, parent *mergedField, nesting int) {
	if field.Alias != field.Name {
		s.aliases++
		s.check(Aliases, s.aliases)
	}
	here := s.merge(parent, field.Alias)
	s.check(Depth, here.depth)
	s.arguments(field.Arguments)
	s.directives(field.Directives)
	s.selections(field.SelectionSet, here, nesting+1)
}

func (s *structureChecker) spread(spread *ast.FragmentSpread, parent *mergedField, nesting int) {
	if slices.Contains(s.spreading, spread.Name) {
		s.refusal = gqlerror.ErrorPosf(spread.Position, "Cannot spread fragment %q within itself.", spread.Name)
		errcode.Set(s.refusal, errcode.ValidationFailed)
		return
	}
	s.merge(parent, "...")
	s.directives(spread.Directives)
	if fragment := s.fragments[spread.Name]; fragment != nil {
		s.directives(fragment.Directives)
		s.spreading = append(s.spreading, spread.Name)
		s.selections(fragment.SelectionSet, parent, nesting+1)
		s.spreading = s.spreading[:len(s.spreading)-1]
	}
}

func (s *structureChecker) merge(parent *mergedField, key string) *mergedField {
	here := s.fields[responseKey{parent, key}]
	if here == nil {
		here = &mergedField{depth: parent.depth + 1}
		s.fields[responseKey{parent, key}] = here
	}
	s.pairs += here.selections * (1 + s.inlined)
	here.selections++
	s.check(Repeats, s.pairs)
	return here
}

func (s *structureChecker) directives(directives ast.DirectiveList) {
	for _, directive := range directives {
		s.size++
		s.arguments(directive.Arguments)
	}
}

func (s *structureChecker) arguments(arguments ast.ArgumentList) {
	for _, argument := range arguments {
		s.value(argument.Value)
	}
}

func (s *structureChecker) value(value *ast.Value) {
	s.size++
	for _, child := range value.Children {
		s.value(child.Value)
	}
}

func (s *structureChecker) check(limit Limit, count int) {
	if count > limit.Max && s.refusal == nil {
		s.refusal = limit.Exceeded()
	}
}
