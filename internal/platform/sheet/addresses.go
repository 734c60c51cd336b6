package sheet

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Address is one entry of a list of people. Neither field has been validated.
type Address struct {
	Line int
	// Email is an address, perhaps as `Name <address>`, or what stood in its place.
	Email string
	// Role is empty when the entry names none.
	Role string
}

// Addresses reads a file with an email and perhaps a role column, or a pasted
// list without a header. There, addresses stand one a line or between commas,
// semicolons or spaces, each perhaps followed by a role, which isRole tells from
// a mistyped address. Every error is an *Error.
func Addresses(data []byte, limit int64, isRole func(string) bool) ([]Address, error) {
	role := Role
	role.Optional = true
	reader, err := NewReader(bytes.NewReader(data), limit, Email, role)
	if errors.As(err, &noHeaderError{}) {
		return pasted(data, limit, isRole)
	} else if err != nil {
		return nil, err
	}

	var list []Address
	for {
		row, err := reader.Next()
		switch {
		case errors.Is(err, io.EOF):
			return list, nil
		case err != nil:
			return nil, err
		case row.Problem != "":
			return nil, &Error{row.Line, row.Problem}
		}
		list = append(list, Address{row.Line, row.Cells[0], row.Cells[1]})
	}
}

func pasted(data []byte, limit int64, isRole func(string) bool) ([]Address, error) {
	lines, err := newLines(bytes.NewReader(data), limit)
	if err != nil {
		return nil, err
	}
	var list []Address
	for {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return list, nil
		} else if err != nil {
			return nil, err
		}
		if !separatorLine.MatchString(line) {
			list = append(list, entries(lines.number, pieces(line), isRole)...)
		}
	}
}

var (
	listItem = regexp.MustCompile(`(?:"[^"]*"|[^,;\t])+`)
	// `Name <address>`, where the name may be a quoted address, or an address alone.
	mailbox = regexp.MustCompile(`(?:"[^"]*"|[^<>@"])*<[^<>]*@[^<>]*>|[^\s\x{a0}]*@[^\s\x{a0}]*`)
)

// pieces cuts a line into addresses and the texts between them.
func pieces(line string) []string {
	var found []string
	add := func(text string) {
		if text = trim(text); text != "" {
			found = append(found, unguard(text))
		}
	}
	for _, item := range listItem.FindAllString(line, -1) {
		if cells := splitLine(item, "\t"); len(cells) == 1 {
			item = cells[0]
		}
		spans, end := mailbox.FindAllStringIndex(item, -1), 0
		// "jo doe@example.com" is a mistyped address, not an invitation to doe@example.com.
		if len(spans) > 0 && spans[0][0] > 0 {
			add(item)
			continue
		}
		for _, span := range spans {
			add(item[end:span[0]])
			add(item[span[0]:span[1]])
			end = span[1]
		}
		add(item[end:])
	}
	return found
}

// entries gives each text to an address as its role or name. One that is neither
// becomes an entry of its own, so that it is reported and not dropped.
func entries(line int, pieces []string, isRole func(string) bool) []Address {
	isAddress := func(piece string) bool { return strings.Contains(piece, "@") }
	first := slices.IndexFunc(pieces, isAddress)
	alone := first >= 0 && !slices.ContainsFunc(pieces[first+1:], isAddress)
	hasRole := slices.ContainsFunc(pieces, isRole)

	var list []Address
	for i, piece := range pieces {
		last := len(list) - 1
		wantsRole := last >= 0 && list[last].Role == "" && isAddress(list[last].Email)
		beforeName := i+1 < len(pieces) && strings.Index(pieces[i+1], "<") > 0
		switch {
		case isAddress(piece):
			list = append(list, Address{Line: line, Email: piece})
		case wantsRole && (isRole(piece) || alone && !hasRole):
			list[last].Role = strings.Trim(piece, "()")
		case (alone || beforeName) && !isRole(piece) && !unicode.IsLower([]rune(piece)[0]):
			// A name in a column of its own, or the first half of `Doe, Jo <jo@example.com>`.
		default:
			list = append(list, Address{Line: line, Email: piece})
		}
	}
	return list
}
