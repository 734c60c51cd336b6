package limits_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/validator"

	"github.com/orgdeck/orgdeck/graph/limits"
)

var schema = gqlparser.MustLoadSchema(&ast.Source{Input: `
	type Query {
		id(of: [[Int]]): ID, self: Query, page(first: Int = 50): Page, list: [Query!], accessReviewCsv: String
	}
	type Page { nodes: [Query!]!, edges: [Edge!]!, totalCount: Int! }
	type Edge { node: Query! }
	type Mutation { signIn(password: String!): ID }`})

// numbered repeats a format, with 0, 1, 2… for %[1]d and 1, 2, 3… for %[2]d.
func numbered(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format+" ", i, i+1)
	}
	return text.String()
}

func nested(count int, open, inner, shut string) string {
	return strings.Repeat(open, count) + inner + strings.Repeat(shut, count)
}

func limitOf(refusal *gqlerror.Error) any {
	if refusal == nil {
		return nil
	}
	return refusal.Extensions["limit"]
}

func TestEachLimitOnTheTextHoldsExactly(t *testing.T) {
	for _, c := range []struct {
		limit   limits.Limit
		largest int
		query   func(n int) string
	}{
		{limits.QuerySize, 256<<10 - 4, func(n int) string { return "{id}" + strings.Repeat(" ", n) }},
		{limits.Tokens, 9997, func(n int) string { return "{id}" + strings.Repeat("#\n", n) }},
		{limits.NameLength, 128, func(n int) string { return "{" + strings.Repeat("a", n) + ":id}" }},
		{limits.Nesting, 49, func(n int) string { return "{id(of:" + nested(n, "[", "", "]") + ")}" }},
		{limits.Depth, 19, func(n int) string { return "{" + nested(n, "self{", "id", "}") + "}" }},
		{limits.Depth, 9, func(n int) string {
			fragment := "fragment f on Query{" + nested(n, "self{", "id", "}") + "}"
			return "{" + nested(10, "self{", "...f", "}") + "} " + fragment
		}},
		{limits.Aliases, 100, func(n int) string { return "{" + numbered(n, "a%[1]d:id") + "}" }},
		{limits.Aliases, 49, func(n int) string {
			return "{x:self{...f} y:self{...f}} fragment f on Query{" + numbered(n, "a%[1]d:id") + "}"
		}},
		{limits.Repeats, 200, func(n int) string { return "{" + strings.Repeat("id ", n) + "}" }},
		{limits.Repeats, 100, func(n int) string {
			return "{" + nested(3, "...{", strings.Repeat("id ", n), "}") + "}"
		}},
		{limits.Repeats, 89, func(n int) string { return "{" + strings.Repeat("self{id id} ", n) + "}" }},
		{limits.Repeats, 200, func(n int) string { return "{" + numbered(n, "...f%[1]d") + "}" }},
		{limits.ExpandedSize, 18, func(n int) string {
			fragment := "fragment f on Query{id(of:[" + strings.Repeat("1 ", 1000) + "])}"
			return numbered(n, "query q%[1]d{...f}") + fragment
		}},
	} {
		_, _, refusal := limits.Parse(c.query(c.largest))
		require.Nil(t, refusal, c.limit.Name)
		_, _, refusal = limits.Parse(c.query(c.largest + 1))
		require.Equal(t, c.limit.Name, limitOf(refusal))
	}
}

func TestFragmentsCannotHideTheirSize(t *testing.T) {
	doubling := numbered(40, "fragment f%d on Query{...f%d ...f%[2]d}") + "fragment f40 on Query{id}"
	for query, want := range map[string]string{
		"{...f0}" + doubling: "repeats fields or fragments",
		"{id}" + doubling:    "repeats fields or fragments",
		"{...f0}" + numbered(60, "fragment f%d on Query{...f%d}"):          "nest to a depth",
		"{...a} fragment a on Query{self{...b}} fragment b on Query{...a}": `fragment "a" within itself`,
	} {
		_, _, refusal := limits.Parse(query)
		require.ErrorContains(t, refusal, want)
	}
}

func TestJSONValuesAreCountedOutsideStrings(t *testing.T) {
	require.Nil(t, limits.CheckJSON([]byte(`{"text":"\"`+strings.Repeat(",[{", 10_000)+`"}`)))
	require.Equal(t, "jsonValues", limitOf(limits.CheckJSON([]byte(`{"a\\":[`+strings.Repeat("0,", 10_000)+`0]}`))))
}

func weigh(t *testing.T, query string, variables map[string]any) limits.Weight {
	t.Helper()
	doc, errs := gqlparser.LoadQueryWithRules(schema, query, nil)
	require.Empty(t, errs)
	return limits.Weigh(doc.Operations[0], variables)
}

func TestPageSizesMultiply(t *testing.T) {
	const byVariable = `query($n: Int) { page(first: $n) { nodes { id } } }`
	for _, c := range []struct {
		query     string
		variables map[string]any
		cost      float64
	}{
		{`{ page { totalCount nodes { id } } }`, nil, 3 + 50},
		{`{ page(first: 7) { ...f } } fragment f on Page { edges { node { id } } }`, nil, 2 + 7*2},
		{`{ page(first: 7) { nodes { page(first: 3) { nodes { id } } } } }`, nil, 2 + 7*(2+3)},
		{`{ page(first: 7) { nodes { list { id } } } }`, nil, 2 + 7*(1+10)},
		{`{ page(first: 2) { nodes { accessReviewCsv } } }`, nil, 2 + 2*25_000},
		{`{ page(first: -1000) { nodes { id } } }`, nil, 2},
		{`{ page(first: 1000) { nodes { id } } }`, nil, 2 + 100},
		{byVariable, nil, 2 + 100},
		{byVariable, map[string]any{}, 2 + 50},
		{byVariable, map[string]any{"n": int64(4)}, 2 + 4},
	} {
		require.InDelta(t, c.cost, weigh(t, c.query, c.variables).Cost, 0, c.query)
	}
	require.Equal(t, "cost", limitOf(weigh(t, "{"+nested(30, "page{nodes{", "id", "}}")+"}", nil).Check()))
}

func TestPasswordChecksAreCounted(t *testing.T) {
	signIns := func(n int) *gqlerror.Error {
		query := "mutation{...f} fragment f on Mutation{" + numbered(n, `a%[1]d:signIn(password:"")`) + "}"
		return weigh(t, query, nil).Check()
	}
	require.Nil(t, signIns(5))
	require.Equal(t, "passwordChecks", limitOf(signIns(6)))
}

// FuzzQuerySize checks that any query that Parse accepts stays within the limits when its fragments
// are expanded, and so is safe to validate and weigh.
func FuzzQuerySize(f *testing.F) {
	f.Add(`query($n: Int = 3) { a: page(first: $n) { edges { node { ... on Query { id(of: [[1]]) } } } } }`)
	f.Add(`{ ...a } fragment a on Query { self { ...a } }`)
	f.Add(`{ __schema { types { fields { type { ofType { name } } } } } __typename }`)
	f.Add("{" + nested(20, "self{", "id", "}") + "}")
	for _, n := range []int{5, 40} {
		doubling := numbered(n, "fragment f%d on Query{...f%d ...f%[2]d}")
		f.Add("{...f0}" + doubling + fmt.Sprintf("fragment f%d on Query{id}", n))
	}
	f.Fuzz(func(t *testing.T, query string) {
		doc, _, refusal := limits.Parse(query)
		if refusal != nil {
			require.NotEmpty(t, refusal.Extensions["code"])
			return
		}
		size := 0
		var writeOut func(set ast.SelectionSet, depth int)
		writeOut = func(set ast.SelectionSet, depth int) {
			for _, selection := range set {
				size++
				require.LessOrEqual(t, size, limits.ExpandedSize.Max)
				switch selection := selection.(type) {
				case *ast.Field:
					require.LessOrEqual(t, depth, limits.Depth.Max)
					writeOut(selection.SelectionSet, depth+1)
				case *ast.InlineFragment:
					writeOut(selection.SelectionSet, depth)
				case *ast.FragmentSpread:
					if fragment := doc.Fragments.ForName(selection.Name); fragment != nil {
						writeOut(fragment.SelectionSet, depth)
					}
				}
			}
		}
		for _, operation := range doc.Operations {
			writeOut(operation.SelectionSet, 1)
		}
		if len(validator.ValidateWithRules(schema, doc, nil)) > 0 {
			return
		}
		for _, operation := range doc.Operations {
			variables, _ := validator.VariableValues(schema, operation, nil)
			require.LessOrEqual(t, limits.Weigh(operation, variables).Cost, limits.Weigh(operation, nil).Cost)
		}
	})
}
