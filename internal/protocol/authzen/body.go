package authzen

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

const (
	maxBodyBytes = 256 << 10
	maxDepth     = 20
)

var errTooLarge = fmt.Errorf("the body is larger than %d bytes", maxBodyBytes)

// readBody returns the request's JSON object.
func readBody(r *http.Request) (object, error) {
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != "application/json" {
		return object{}, fault.BadInput.New("Send the request with Content-Type: application/json.")
	}
	if r.ContentLength > maxBodyBytes {
		return object{}, errTooLarge
	}
	text, err := io.ReadAll(io.LimitReader(r.Body, maxBodyBytes+1))
	switch {
	case err != nil:
		return object{}, fault.BadInput.New("The body was cut short.")
	case len(text) > maxBodyBytes:
		return object{}, errTooLarge
	case !utf8.Valid(text):
		return object{}, fault.BadInput.New("The body is not UTF-8.")
	}
	return parse(text)
}

// refuseTooLarge sets Content-Length, so that the answer is complete while the rest of the body is discarded.
func refuseTooLarge(w http.ResponseWriter, r *http.Request) {
	message := fmt.Sprintf("The body is larger than the limit of %d bytes.\n", maxBodyBytes)
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(message)))
	w.WriteHeader(http.StatusRequestEntityTooLarge)
	_, _ = io.WriteString(w, message)
	request.DiscardRest(w, r)
}

// parser builds a value from JSON tokens. json.Unmarshal would accept a repeated member, which a
// gateway in front might read differently, and could not say in which field a limit was passed.
type parser struct {
	*json.Decoder
	// path leads to the value that is being read, in steps such as ".subject" and "[2]".
	path []string
}

func parse(text []byte) (object, error) {
	p := parser{Decoder: json.NewDecoder(bytes.NewReader(text))}
	p.UseNumber()
	value, err := p.value()
	if _, isSyntax := errors.AsType[*json.SyntaxError](err); isSyntax {
		return object{}, fault.BadInput.New("The body is not valid JSON, from byte %d on.", p.InputOffset())
	}
	if fault.As(err) != nil {
		return object{}, err
	}
	members, isObject := value.(map[string]any)
	if err != nil || !isObject || len(bytes.TrimSpace(text[p.InputOffset():])) > 0 {
		return object{}, fault.BadInput.New("The body must be one complete JSON object.")
	}
	return object{members: members}, nil
}

func (p *parser) value() (value any, err error) {
	token, err := p.token()
	if _, opens := token.(json.Delim); err != nil || !opens {
		return token, err
	}
	switch {
	case len(p.path) == maxDepth:
		return nil, p.refuse(fmt.Sprintf("is nested deeper than the limit of %d levels", maxDepth))
	case token == json.Delim('{'):
		value, err = p.members()
	default:
		value, err = p.items()
	}
	if err == nil {
		_, err = p.Token() // This is the closing bracket.
	}
	return value, err
}

func (p *parser) members() (map[string]any, error) {
	members := map[string]any{}
	for p.More() {
		token, err := p.token()
		if err != nil {
			return nil, err
		}
		name, _ := token.(string)
		p.path = append(p.path, "."+name)
		if _, repeated := members[name]; repeated {
			return nil, p.refuse("is given twice")
		}
		if members[name], err = p.value(); err != nil {
			return nil, err
		}
		p.path = p.path[:len(p.path)-1]
	}
	return members, nil
}

func (p *parser) items() (items []any, err error) {
	for p.More() {
		p.path = append(p.path, "["+strconv.Itoa(len(items))+"]")
		item, err := p.value()
		if err != nil {
			return nil, err
		}
		items, p.path = append(items, item), p.path[:len(p.path)-1]
	}
	return items, nil
}

// token refuses NUL, which PostgreSQL cannot store or compare.
func (p *parser) token() (json.Token, error) {
	token, err := p.Token()
	if text, _ := token.(string); strings.Contains(text, "\x00") {
		return nil, p.refuse("contains a NUL character")
	}
	return token, err
}

func (p *parser) refuse(cause string) error {
	if len(p.path) == 0 {
		return fault.BadInput.New("The body %s.", cause)
	}
	return badField(strings.TrimPrefix(strings.Join(p.path, ""), "."), cause)
}
