package sheet

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// Column is a column to look for. Headings are compared by their Key.
type Column struct {
	Name string
	// Aliases are other headings, which count when none equals Name.
	Aliases  []string
	Optional bool
}

// The columns that every list of people has.
var (
	Email = Column{Name: "email", Aliases: []string{"email address", "emails", "email addresses", "mail"}}
	Role  = Column{Name: "role", Aliases: []string{"roles"}}
)

// maxTitle is how many lines may stand above the header.
const maxTitle = 100

var (
	separators = []string{",", ";", "\t", "|"}
	// Excel's way to name the separator.
	separatorLine = regexp.MustCompile(`(?i)^\x{feff}?"?sep=(.)"?[,;\s]*$`)
	addressCell   = regexp.MustCompile(`(^|[,;\t|<])[" ]*[^\s,;|@]+@[^\s,;|@]+[" ]*($|[,;\t|])`)
)

type header struct {
	line      int
	separator string
	cells     []string
	positions []int    // Of each column that was asked for; -1 when it is absent.
	missing   []string // The absent ones that are not optional.
	twice     string   // One that has two headings.
	found     int
}

// noHeaderError tells a file without a header from one that cannot be read.
type noHeaderError struct{ cause *Error }

func (e noHeaderError) Error() string { return e.cause.Error() }
func (e noHeaderError) Unwrap() error { return e.cause }

// findHeader takes the first line that has every required column under some separator.
func findHeader(lines *lines, columns []Column) (*header, error) {
	candidates := separators
	closest := &header{}
	firstAddress, empty := 0, true
	for lines.number < maxTitle {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		empty = empty && trim(line) == ""
		if match := separatorLine.FindStringSubmatch(line); match != nil {
			candidates = match[1:]
			continue
		}
		for _, separator := range candidates {
			if h := matchHeader(line, separator, columns); h.closerThan(closest) {
				closest, h.line = h, lines.number
			}
		}
		if closest.found > 0 && len(closest.missing) == 0 {
			return closest, closest.check(firstAddress)
		}
		if firstAddress == 0 && addressCell.MatchString(line) {
			firstAddress = lines.number
		}
	}

	switch {
	case empty:
		return nil, &Error{Cause: "the file is empty"}
	case closest.found > 0:
		return nil, noHeaderError{&Error{closest.line, "the header has no column named " + strings.Join(closest.missing, " or ")}}
	}
	required := matchHeader("", ",", columns).missing
	return nil, noHeaderError{&Error{Cause: "the file has no header; its first row must name the columns " + strings.Join(required, ", ")}}
}

func matchHeader(line, separator string, columns []Column) *header {
	h := &header{separator: separator, cells: splitLine(line, separator)}
	for _, column := range columns {
		positions := h.headedBy(column.Name)
		if len(positions) == 0 {
			positions = h.headedBy(column.Aliases...)
		}
		if len(positions) > 1 {
			h.twice = column.Name
		}
		if len(positions) > 0 {
			h.found++
		} else if !column.Optional {
			h.missing = append(h.missing, column.Name)
		}
		h.positions = append(h.positions, append(positions, -1)[0])
	}
	return h
}

func (h *header) headedBy(names ...string) []int {
	var positions []int
	for position, cell := range h.cells {
		key := Key(cell)
		if !strings.Contains(cell, "@") && slices.ContainsFunc(names, func(name string) bool { return Key(name) == key }) {
			positions = append(positions, position)
		}
	}
	return positions
}

func (h *header) closerThan(other *header) bool {
	if other.found > 0 && len(h.missing) != len(other.missing) {
		return len(h.missing) < len(other.missing)
	}
	// "email;" is one heading under any separator, and two under the right one.
	return h.found > other.found || h.found > 0 && h.found == other.found && len(h.cells) > len(other.cells)
}

func (h *header) check(firstAddress int) error {
	switch {
	case h.twice != "":
		return &Error{h.line, fmt.Sprintf("two columns are headed %s; rename or delete one", h.twice)}
	case firstAddress != 0:
		return &Error{firstAddress, fmt.Sprintf("an address stands above the header in line %d; move the row below it, or delete it", h.line)}
	}
	return nil
}
