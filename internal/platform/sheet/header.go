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
	// Aliases are alternative headings, which are tried only if no heading matches Name.
	Aliases  []string
	Optional bool
}

// The columns that every list of people has.
var (
	Email = Column{Name: "email", Aliases: []string{"email address", "emails", "email addresses", "mail"}}
	Role  = Column{Name: "role", Aliases: []string{"roles"}}
)

// maxTitleLines is how many lines are searched for the header, which may come after a title.
const maxTitleLines = 100

var (
	separators = []string{",", ";", "\t", "|"}
	// separatorLine matches a line such as "sep=;", which Excel uses to declare the separator.
	separatorLine = regexp.MustCompile(`(?i)^\x{feff}?"?sep=(.)"?[,;\s]*$`)
	emailCell     = regexp.MustCompile(`(^|[,;\t|<])[" ]*[^\s,;|@]+@[^\s,;|@]+[" ]*($|[,;\t|])`)
)

type header struct {
	line      int
	separator string
	cells     []string
	positions []int    // the index of each requested column, or -1 if it is absent
	missing   []string // the required columns that are absent
	duplicate string   // a column that more than one heading matches, if any
	found     int      // how many of the requested columns are present
}

// noHeaderError distinguishes a readable file without a header from a file that cannot be read.
type noHeaderError struct{ cause *Error }

func (e noHeaderError) Error() string { return e.cause.Error() }
func (e noHeaderError) Unwrap() error { return e.cause }

// findHeader returns the first line that has every required column, trying each possible separator.
func findHeader(lines *lines, columns []Column) (*header, error) {
	candidates := separators
	closest := &header{}
	firstEmailLine, empty := 0, true
	for lines.number < maxTitleLines {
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
			return closest, closest.check(firstEmailLine)
		}
		if firstEmailLine == 0 && emailCell.MatchString(line) {
			firstEmailLine = lines.number
		}
	}

	switch {
	case empty:
		return nil, &Error{Cause: "the file is empty"}
	case closest.found > 0:
		cause := "the header has no column named " + strings.Join(closest.missing, " or ")
		return nil, noHeaderError{&Error{closest.line, cause}}
	}
	required := matchHeader("", ",", columns).missing
	cause := "the file has no header; its first row must name the columns " + strings.Join(required, ", ")
	return nil, noHeaderError{&Error{Cause: cause}}
}

func matchHeader(line, separator string, columns []Column) *header {
	h := &header{separator: separator, cells: splitLine(line, separator)}
	for _, column := range columns {
		positions := h.headedBy(column.Name)
		if len(positions) == 0 {
			positions = h.headedBy(column.Aliases...)
		}
		if len(positions) > 1 {
			h.duplicate = column.Name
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
		matches := slices.ContainsFunc(names, func(name string) bool { return Key(name) == key })
		if matches && !strings.Contains(cell, "@") {
			positions = append(positions, position)
		}
	}
	return positions
}

func (h *header) closerThan(other *header) bool {
	if other.found > 0 && len(h.missing) != len(other.missing) {
		return len(h.missing) < len(other.missing)
	}
	// More cells break a tie: "email;" matches under any separator, but only the right one splits
	// it.
	return h.found > other.found || h.found > 0 && h.found == other.found && len(h.cells) > len(other.cells)
}

func (h *header) check(firstEmailLine int) error {
	switch {
	case h.duplicate != "":
		return &Error{h.line, fmt.Sprintf("two columns are headed %s; rename or delete one", h.duplicate)}
	case firstEmailLine != 0:
		return &Error{firstEmailLine, fmt.Sprintf(
			"an address stands above the header in line %d; move the row below it, or delete it", h.line)}
	}
	return nil
}
