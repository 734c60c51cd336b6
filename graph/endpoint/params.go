package endpoint

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/graph/limits"
)

// readParams returns the parameters of a GET or a POST, or a refusal with its status.
func readParams(r *http.Request) (*graphql.RawParams, int, *gqlerror.Error) {
	params := &graphql.RawParams{Headers: r.Header}
	if r.Method == http.MethodGet {
		return params, http.StatusBadRequest, decodeURL(r.URL.RawQuery, params)
	}
	if !isJSON(r.Header.Get("Content-Type")) {
		refusal := badRequest("Send the request as Content-Type: application/json, in UTF-8.")
		return nil, http.StatusUnsupportedMediaType, refusal
	}
	if r.ContentLength > int64(limits.BodySize.Max) {
		return nil, http.StatusRequestEntityTooLarge, limits.BodySize.Exceeded()
	}
	body := takeBuffer()
	defer returnBuffer(body)
	switch fits, err := readLimited(body, r.Body); {
	case err != nil:
		return nil, http.StatusBadRequest, badRequest("The request's body was cut short.")
	case !fits:
		return nil, http.StatusRequestEntityTooLarge, limits.BodySize.Exceeded()
	}
	return params, http.StatusBadRequest, decodeParams(body.Bytes(), params)
}

func readLimited(into *bytes.Buffer, from io.Reader) (fits bool, err error) {
	_, err = into.ReadFrom(io.LimitReader(from, int64(limits.BodySize.Max)+1))
	return into.Len() <= limits.BodySize.Max, err
}

func isJSON(contentType string) bool {
	if contentType == "application/json" {
		return true
	}
	mediaType, parameters, err := mime.ParseMediaType(contentType)
	charset := strings.ToLower(parameters["charset"])
	return err == nil && mediaType == "application/json" && (charset == "" || charset == "utf-8" || charset == "utf8")
}

func decodeURL(rawQuery string, params *graphql.RawParams) *gqlerror.Error {
	values, err := url.ParseQuery(rawQuery)
	params.Query, params.OperationName = values.Get("query"), values.Get("operationName")
	if err != nil || !utf8.ValidString(params.Query) {
		return badRequest("The URL's parameters are not percent-encoded UTF-8.")
	}
	jsonParams := map[string]*map[string]any{"variables": &params.Variables, "extensions": &params.Extensions}
	for name, into := range jsonParams {
		if text := values.Get(name); text != "" {
			if refusal := decodeJSON("The parameter "+name, []byte(text), into); refusal != nil {
				return refusal
			}
		}
	}
	return requireQuery(params)
}

func decodeParams(text []byte, params *graphql.RawParams) *gqlerror.Error {
	if refusal := decodeJSON("The request", text, params); refusal != nil {
		return refusal
	}
	return requireQuery(params)
}

func requireQuery(params *graphql.RawParams) *gqlerror.Error {
	if params.Query == "" && params.Extensions["persistedQuery"] == nil {
		return badRequest(`The request has no query. Send one such as {"query": "{ plans { name } }"}.`)
	}
	return nil
}

// decodeJSON returns an error that says where the text is wrong without quoting it, because the
// text may contain a password.
func decodeJSON(what string, text []byte, into any) *gqlerror.Error {
	if refusal := limits.CheckJSON(text); refusal != nil {
		return refusal
	}
	if !utf8.Valid(text) {
		return badRequest("%s is not UTF-8.", what)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	err := decoder.Decode(into)
	if err == nil && len(bytes.TrimSpace(text[decoder.InputOffset():])) == 0 {
		return nil
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return badRequest("%s is not valid JSON, from byte %d on.", what, syntax.Offset)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		return badRequest("%s has the wrong type of value in %s.", what, mismatch.Field)
	}
	return badRequest("%s must be one complete JSON object.", what)
}
