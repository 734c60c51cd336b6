// Package sheet reads and writes CSV as people save it from spreadsheets: in any common encoding,
// with any separator and line ending, and with a header that was typed by hand. It refuses
// ambiguous input, with the line and the cause, rather than guessing.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
)

// Error describes a problem with a file, in words meant for the person who made the file.
type Error struct {
	Line  int // starts at 1, or is 0 if the problem concerns the whole file
	Cause string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Cause
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Cause)
}

// Row is one row below the header.
type Row struct {
	// Line is the number of the row's first line, starting at 1.
	Line int
	// Cells holds a trimmed cell for each column that was asked for, in that order.
	Cells []string
	// Problem, if set, says why this row's cells cannot be trusted. It does not affect later rows.
	Problem string
}

// Reader streams the rows of a file that has a header.
type Reader struct {
	lines  *lines
	header *header
}

// NewReader reads up to the header that names the columns. It and Next return
// an *Error for a file that they refuse, such as one of more than limit bytes.
func NewReader(r io.Reader, limit int64, columns ...Column) (*Reader, error) {
	lines, err := newLines(r, limit)
	if err != nil {
		return nil, err
	}
	header, err := findHeader(lines, columns)
	if err != nil {
		return nil, err
	}
	return &Reader{lines: lines, header: header}, nil
}

// Next returns the next row that is not empty, or io.EOF after the last.
func (r *Reader) Next() (Row, error) {
	for {
		line, err := r.lines.next()
		if err != nil {
			return Row{}, err
		}
		row := Row{Line: r.lines.number}
		cells, err := split(line, r.header.separator, r.lines.next)
		if errors.Is(err, errOpenQuote) {
			return Row{}, &Error{row.Line, err.Error()}
		} else if err != nil {
			return Row{}, err
		}
		// Concatenated files repeat their header.
		if blank(cells) || slices.Equal(cells, r.header.cells) {
			continue
		}
		if width := len(r.header.cells); len(cells) > width && !blank(cells[width:]) {
			row.Problem = fmt.Sprintf(
				"the row has %d cells and the header %d; put quotes around a cell that contains %q",
				len(cells), width, r.header.separator)
		}
		row.Cells = make([]string, len(r.header.positions))
		for i, position := range r.header.positions {
			if position >= 0 && position < len(cells) {
				row.Cells[i] = unescape(cells[position])
			}
		}
		return row, nil
	}
}

// Ignored returns the headings of the columns that were not asked for.
func (r *Reader) Ignored() []string {
	var ignored []string
	for position, heading := range r.header.cells {
		if heading != "" && !slices.Contains(r.header.positions, position) {
			ignored = append(ignored, heading)
		}
	}
	return ignored
}

// Windows1252 returns the number of the first line that was read as Windows-1252, or 0. That
// encoding is only ever inferred, so a person should check the result.
func (r *Reader) Windows1252() int {
	return r.lines.firstLegacy
}

// Key reduces a heading or a role to its letters and digits in lower case, so
// that "E-mail" equals "email" and "Projects Manager" equals "PROJECTS_MANAGER".
func Key(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

func blank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// trim removes surrounding white space, and the invisible characters that copying leaves behind:
// zero-width spaces, byte-order marks and the DOS end-of-file mark.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' || r == '\x1a'
	})
}
