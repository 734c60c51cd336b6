package limits

import (
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

const (
	largestPage = 100
	// unpagedList is the assumed length of a list that has no `first` argument.
	unpagedList = 10
)

// heavyFields cost more than 1, because each of them can read or write any number of rows.
var heavyFields = map[string]float64{"accessReviewCsv": 25_000, "dataExport": 25_000, "inviteMembers": 25_000}

// introspected says how many objects an introspection field yields on average, where that is not 1.
var introspected = map[string]float64{"types": 150, "directives": 15, "fields": 5, "possibleTypes": 2, "ofType": 0.5}

// Weight is the work that an operation asks for.
type Weight struct {
	// Cost is the number of fields in the response if every page is full.
	// It is a float so that no product of page sizes can overflow.
	Cost           float64
	PasswordChecks int
}

// Weigh measures an operation whose document has passed [Parse] and validation. With nil variables
// it assumes the largest page sizes, so an operation that is within the limits then is within them
// for any variables.
func Weigh(operation *ast.OperationDefinition, variables map[string]any) Weight {
	c := costCounter{variables: variables}
	cost := c.selections(operation.SelectionSet, unpagedList)
	return Weight{Cost: cost, PasswordChecks: c.passwordChecks}
}

// Check refuses a weight that is over a limit.
func (w Weight) Check() *gqlerror.Error {
	switch {
	case w.PasswordChecks > PasswordChecks.Max:
		return PasswordChecks.Exceeded()
	case w.Cost > float64(Cost.Max):
		return Cost.Exceeded()
	default:
		return nil
	}
}

type costCounter struct {
	variables      map[string]any
	passwordChecks int
}

// selections returns the cost of one object. rows is the assumed length of the object's list
// fields.
func (c *costCounter) selections(set ast.SelectionSet, rows float64) float64 {
	var cost float64
	for _, selection := range set {
		switch selection := selection.(type) {
		case *ast.Field:
			cost += c.field(selection, rows)
		case *ast.InlineFragment:
			cost += c.selections(selection.SelectionSet, rows)
		case *ast.FragmentSpread:
			cost += c.selections(selection.Definition.SelectionSet, rows)
		}
	}
	return cost
}

func (c *costCounter) field(field *ast.Field, rows float64) float64 {
	if field.Arguments.ForName("password") != nil {
		c.passwordChecks++
	}
	objects := 1.0
	switch {
	case strings.HasPrefix(field.ObjectDefinition.Name, "__"):
		if average, ok := introspected[field.Name]; ok {
			objects = average
		}
	case field.Definition.Arguments.ForName("questions") != nil:
		objects = c.questions(field)
	case field.Definition.Type.Elem != nil:
		objects = rows
	}
	return max(1, heavyFields[field.Name]) + objects*c.selections(field.SelectionSet, c.pageSize(field))
}

// questions returns how many questions a `check` field asks, but no more than the largest page size.
func (c *costCounter) questions(field *ast.Field) float64 {
	given := field.Arguments.ForName("questions").Value
	count := len(given.Children)
	if given.Kind == ast.Variable {
		list, known := c.variables[given.Raw].([]any)
		count = len(list)
		if !known {
			count = largestPage
		}
	}
	return float64(min(count, largestPage))
}

// pageSize returns the number of rows that a field asks for. It clamps a size that is out of range,
// and leaves it to the field's resolver to report the error.
func (c *costCounter) pageSize(field *ast.Field) float64 {
	definition := field.Definition.Arguments.ForName("first")
	if definition == nil {
		return unpagedList
	}
	first := definition.DefaultValue
	if given := field.Arguments.ForName("first"); given != nil {
		_, set := c.variables[given.Value.Raw]
		switch {
		case given.Value.Kind != ast.Variable || set:
			first = given.Value
		case c.variables == nil:
			return largestPage
		}
	}
	value, _ := first.Value(c.variables)
	if size, ok := value.(int64); ok {
		return float64(min(max(size, 0), largestPage))
	}
	return largestPage
}
