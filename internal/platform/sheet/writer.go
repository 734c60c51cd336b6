package sheet

import (
	"encoding/csv"
	"io"
	"strings"
)

// Writer writes CSV in UTF-8. To prevent formula injection, it puts an apostrophe before any cell
// that a spreadsheet would run as a formula. Reader removes that apostrophe again.
type Writer struct {
	csv *csv.Writer
}

// NewWriter returns a Writer that must be flushed.
func NewWriter(w io.Writer) *Writer {
	return &Writer{csv: csv.NewWriter(w)}
}

// Write writes one row.
func (w *Writer) Write(cells ...string) error {
	escaped := make([]string, len(cells))
	for i, cell := range cells {
		if escaped[i] = cell; needsEscape(cell) {
			escaped[i] = "'" + cell
		}
	}
	return w.csv.Write(escaped)
}

// Flush writes what is buffered, and reports the first failure of any write.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

// needsEscape reports whether a cell could be run as a formula. It skips leading apostrophes, so
// that a cell such as '=1 is escaped too and keeps its own apostrophe when it is read back.
func needsEscape(cell string) bool {
	return strings.IndexAny(strings.TrimLeft(cell, "'"), "=+-@\t\r") == 0
}

func unescape(cell string) string {
	if strings.HasPrefix(cell, "'") && needsEscape(cell) {
		return cell[1:]
	}
	return cell
}
