package endpoint

import (
	"cmp"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/validator"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// variableUse records the first argument that a variable is passed to, and whether any position
// that it is used in is non-null.
type variableUse struct {
	argument string
	nonNull  bool
}

// watchArguments adds validator hooks that check the query's literals and record how each
// variable is used.
func (d *document) watchArguments(events *validator.Events, report func(*gqlerror.Error)) {
	var visit func(argument string, value *ast.Value)
	visit = func(argument string, value *ast.Value) {
		if variable := value.VariableDefinition; variable != nil {
			known := d.uses[variable]
			nonNull := value.ExpectedType != nil && value.ExpectedType.NonNull
			d.uses[variable] = variableUse{cmp.Or(known.argument, argument), known.nonNull || nonNull}
		}
		if refusal := cmp.Or(checkText(argument, value.Raw), checkNumber(argument, value)); refusal != nil {
			report(refusal)
		}
		for _, child := range value.Children {
			visit(argument, child.Value)
		}
	}
	visitAll := func(walker *validator.Walker, arguments ast.ArgumentList) {
		if walker.CurrentOperation == nil { // A fragment is also walked within each operation that uses it.
			return
		}
		for _, argument := range arguments {
			visit(argument.Name, argument.Value)
		}
	}
	events.OnField(func(walker *validator.Walker, field *ast.Field) { visitAll(walker, field.Arguments) })
	events.OnDirective(func(walker *validator.Walker, directive *ast.Directive) {
		visitAll(walker, directive.Arguments)
	})
}

// checkText refuses NUL, which PostgreSQL cannot store or compare.
func checkText(argument, text string) *gqlerror.Error {
	if strings.IndexByte(text, 0) < 0 {
		return nil
	}
	refusal := coded(string(fault.BadInput), "The value of %s contains a NUL character. Remove it.", argument)
	refusal.Extensions["field"] = argument
	return refusal
}

// checkNumber refuses a number that does not fit in 64 bits. gqlparser accepts one for a custom
// scalar, and then panics when the argument is read.
func checkNumber(argument string, value *ast.Value) *gqlerror.Error {
	if value.Kind != ast.IntValue && value.Kind != ast.FloatValue {
		return nil
	}
	if _, err := value.Value(nil); err == nil {
		return nil
	}
	refusal := coded(string(fault.BadInput), "A number in %s is too large to be written in the query.", argument)
	refusal.Extensions["field"] = argument
	return refusal
}

// checkVariables refuses values that gqlparser accepts although the specification forbids them: an
// enum value in the wrong case, a number for a String, a string for an Int, and null for a non-null
// argument.
func (d *document) checkVariables(
	schema *ast.Schema, operation *ast.OperationDefinition, values map[string]any,
) *gqlerror.Error {
	for _, definition := range operation.VariableDefinitions {
		value, given := values[definition.Variable]
		v := variable{schema, definition.Variable, d.uses[definition]}
		if given && value == nil && v.nonNull {
			return invalid("Variable $%s cannot be null, since %s cannot. Leave it out instead.", v.name, v.argument)
		}
		if refusal := v.check(definition.Type.Name(), value); refusal != nil {
			return refusal
		}
	}
	return nil
}

type variable struct {
	schema *ast.Schema
	name   string
	variableUse
}

func (v variable) check(typeName string, value any) *gqlerror.Error {
	switch value := value.(type) {
	case nil:
	case []any:
		for _, item := range value {
			if refusal := v.check(typeName, item); refusal != nil {
				return refusal
			}
		}
	case []string: // gqlparser produces this when a single string is given for a list.
		return v.check(typeName, value[0])
	case map[string]any:
		for _, field := range v.schema.Types[typeName].Fields {
			if refusal := v.check(field.Type.Name(), value[field.Name]); refusal != nil {
				return refusal
			}
		}
	case string:
		return v.checkString(typeName, value)
	default:
		if typeName == "String" {
			return invalid("Variable $%s has a number where a String belongs. Put it in quotes.", v.name)
		}
	}
	return nil
}

func (v variable) checkString(typeName, value string) *gqlerror.Error {
	if typeName == "Int" {
		return invalid("Variable $%s has a string where an Int belongs. Leave out the quotes.", v.name)
	}
	if enum := v.schema.Types[typeName]; enum.Kind == ast.Enum && enum.EnumValues.ForName(value) == nil {
		return invalid("Variable $%s: %s is not a valid %s. Write it as %s.",
			v.name, value, typeName, strings.ToUpper(value))
	}
	return checkText(v.argument, value)
}
