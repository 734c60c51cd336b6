package endpoint

import (
	"maps"
	"slices"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/validator"
	"github.com/vektah/gqlparser/v2/validator/rules"

	"github.com/orgdeck/orgdeck/graph/limits"
)

const (
	maxValidationErrors = 10
	// bytesPerToken is roughly how much memory one token takes in the syntax tree.
	bytesPerToken = 400
)

// document is a validated query, with everything that can be computed without its variables.
// Concurrent requests share it, so it must not be modified after newDocument returns.
type document struct {
	*ast.QueryDocument
	text  string
	bytes int // estimated memory use, for the cache
	// alwaysWithinLimits is true if no values of the variables can put an operation over the cost
	// limits, so that requests can skip that check.
	alwaysWithinLimits bool
	uses               map[*ast.VariableDefinition]variableUse
}

var validationRules = func() []validator.RuleFunc {
	byName := rules.NewDefaultRules().GetInner()
	// Suggestions are turned off for this rule because suggesting an enum value takes time in
	// proportion to the length of the invalid string, which the client chooses.
	byName[rules.ValuesOfCorrectTypeRule.Name] = rules.ValuesOfCorrectTypeRuleWithoutSuggestions.RuleFunc
	var sorted []validator.RuleFunc
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		sorted = append(sorted, byName[name])
	}
	return sorted
}()

func newDocument(schema *ast.Schema, text string) (*document, gqlerror.List) {
	parsed, tokens, refusal := limits.Parse(text)
	if refusal != nil {
		return nil, gqlerror.List{refusal}
	}
	if len(parsed.Operations) == 0 {
		return nil, gqlerror.List{invalid("The query has no operation.")}
	}
	doc := &document{
		QueryDocument: parsed, text: text, bytes: 2*len(text) + tokens*bytesPerToken,
		uses: map[*ast.VariableDefinition]variableUse{},
	}
	if errs := doc.validate(schema); errs != nil {
		return nil, errs
	}
	doc.alwaysWithinLimits = !slices.ContainsFunc(doc.Operations, func(operation *ast.OperationDefinition) bool {
		return limits.Weigh(operation, nil).Check() != nil
	})
	for _, operation := range doc.Operations {
		ignoreDefer(operation.SelectionSet)
	}
	for _, fragment := range doc.Fragments {
		ignoreDefer(fragment.SelectionSet)
	}
	return doc, nil
}

// validate stops after maxValidationErrors, because each error can cost a search for a "Did you
// mean" suggestion. A panic is the only way to stop gqlparser's walk early.
func (d *document) validate(schema *ast.Schema) (errs gqlerror.List) {
	type enough struct{}
	defer func() {
		if cause := recover(); cause != nil && cause != (enough{}) {
			panic(cause)
		}
	}()
	report := func(err *gqlerror.Error) {
		if errs = append(errs, err); len(errs) == maxValidationErrors {
			panic(enough{})
		}
	}

	var events validator.Events
	for _, rule := range validationRules {
		rule(&events, func(options ...validator.ErrorOption) {
			err := invalid("")
			for _, option := range options {
				option(err)
			}
			report(err)
		})
	}
	d.watchArguments(&events, report)
	validator.Walk(schema, d.QueryDocument, &events)
	return errs
}

// ignoreDefer removes @defer directives, which the specification allows a server to ignore. gqlgen
// adds @defer to every schema, and would leave the deferred fields out of a plain JSON response.
func ignoreDefer(set ast.SelectionSet) {
	isDefer := func(directive *ast.Directive) bool { return directive.Name == "defer" }
	for _, selection := range set {
		switch selection := selection.(type) {
		case *ast.Field:
			ignoreDefer(selection.SelectionSet)
		case *ast.InlineFragment:
			selection.Directives = slices.DeleteFunc(selection.Directives, isDefer)
			ignoreDefer(selection.SelectionSet)
		case *ast.FragmentSpread:
			selection.Directives = slices.DeleteFunc(selection.Directives, isDefer)
		}
	}
}
