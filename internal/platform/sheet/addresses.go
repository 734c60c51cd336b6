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
	// Email is an email address, possibly as `Name <ada@example.com>`, or any text that was found
	// where one was expected.
	Email string
	// Role is empty when the entry names none.
	Role string
}

// Addresses reads either a file with an email column and an optional role column, or a pasted list
// without a header. In a pasted list, email addresses are separated by line breaks, commas,
// semicolons or spaces, and each may be followed by a role. isRole is used to tell a role from a
// mistyped email address. Every error is an *Error.
func Addresses(data []byte, limit int64, isRole func(string) bool) ([]Address, error) {
	role := Role
	role.Optional = true
	reader, err := NewReader(bytes.NewReader(data), limit, Email, role)
	if errors.As(err, &noHeaderError{}) {
		return readPasted(data, limit, isRole)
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

func readPasted(data []byte, limit int64, isRole func(string) bool) ([]Address, error) {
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
	// mailbox matches `Name <ada@example.com>` or a bare email address. The name may itself contain
	// an @ if it is quoted.
	mailbox = regexp.MustCompile(`(?:"[^"]*"|[^<>@"])*<[^<>]*@[^<>]*>|[^\s\x{a0}]*@[^\s\x{a0}]*`)
)

// pieces splits a line into email addresses and the texts between them.
func pieces(line string) []string {
	var found []string
	add := func(text string) {
		if text = trim(text); text != "" {
			found = append(found, unescape(text))
		}
	}
	for _, item := range listItem.FindAllString(line, -1) {
		if cells := splitLine(item, "\t"); len(cells) == 1 {
			item = cells[0]
		}
		spans, end := mailbox.FindAllStringIndex(item, -1), 0
		// "jo doe@example.com" is a mistyped email address, not an invitation to doe@example.com.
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

// entries groups the pieces of a line into entries. A piece that is not an email address is taken
// as the role or the name of one. If it is neither, it becomes an entry of its own, so that it is
// reported as invalid rather than dropped.
func entries(line int, pieces []string, isRole func(string) bool) []Address {
	isEmail := func(piece string) bool { return strings.Contains(piece, "@") }
	first := slices.IndexFunc(pieces, isEmail)
	alone := first >= 0 && !slices.ContainsFunc(pieces[first+1:], isEmail)
	hasRole := slices.ContainsFunc(pieces, isRole)

	var list []Address
	for i, piece := range pieces {
		last := len(list) - 1
		wantsRole := last >= 0 && list[last].Role == "" && isEmail(list[last].Email)
		beforeName := i+1 < len(pieces) && strings.Index(pieces[i+1], "<") > 0
		switch {
		case isEmail(piece):
			list = append(list, Address{Line: line, Email: piece})
		case wantsRole && (isRole(piece) || alone && !hasRole):
			list[last].Role = strings.Trim(piece, "()")
		case (alone || beforeName) && !isRole(piece) && !unicode.IsLower([]rune(piece)[0]):
			// The piece is ignored. It is a name in its own column, or the first half of `Doe, Jo
			// <jo@example.com>`.
		default:
			list = append(list, Address{Line: line, Email: piece})
		}
	}
	return list
}
