package limits

import (
	"github.com/99designs/gqlgen/graphql/errcode"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/lexer"
	"github.com/vektah/gqlparser/v2/parser"
)

// Parse returns a document that is safe to validate, and its number of tokens.
func Parse(query string) (*ast.QueryDocument, int, *gqlerror.Error) {
	if len(query) > QuerySize.Max {
		return nil, 0, QuerySize.Exceeded()
	}
	source := &ast.Source{Input: query}
	tokens, refusal := countTokens(source)
	if refusal != nil {
		return nil, 0, refusal
	}
	doc, err := parser.ParseQueryWithTokenLimit(source, Tokens.Max+1)
	if err != nil {
		refusal = gqlerror.WrapIfUnwrapped(err)
		errcode.Set(refusal, errcode.ParseFailed)
		return nil, 0, refusal
	}
	if refusal := checkStructure(doc); refusal != nil {
		return nil, 0, refusal
	}
	return doc, tokens, nil
}

// countTokens stops quietly at a malformed token, which the parser then reports.
func countTokens(source *ast.Source) (int, *gqlerror.Error) {
	lex := lexer.New(source)
	open := 0
	for count := range Tokens.Max + 1 {
		token, _ := lex.ReadToken()
		switch token.Kind {
		case lexer.EOF, lexer.Invalid:
			return count, nil
		case lexer.BraceL, lexer.BracketL:
			open++
		case lexer.BraceR, lexer.BracketR:
			open--
		case lexer.Name:
			// Long names are costly: an alias is written once per row, and a misspelt name is
			// compared with every known name.
			if len(token.Value) > NameLength.Max {
				return 0, NameLength.Exceeded()
			}
		default:
		}
		if open > Nesting.Max {
			return 0, Nesting.Exceeded()
		}
	}
	return 0, Tokens.Exceeded()
}

// CheckJSON refuses text that would decode to too many values, because a decoded value takes many
// times more memory than its text.
func CheckJSON(text []byte) *gqlerror.Error {
	if len(text) <= JSONValues.Max {
		return nil
	}
	values, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && (c == ',' || c == '[' || c == '{'):
			if values++; values > JSONValues.Max {
				return JSONValues.Exceeded()
			}
		}
	}
	return nil
}
