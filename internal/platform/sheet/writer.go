package sheet

import (
	"encoding/csv"
	"io"
	"strings"
)

// Writer writes CSV in UTF-8 whose cells a spreadsheet never runs as formulas.
// Reader gives them back as they were.
type Writer struct {
	csv *csv.Writer
}

// NewWriter returns a Writer that must be flushed.
func NewWriter(w io.Writer) *Writer {
	return &Writer{csv: csv.NewWriter(w)}
}

// Write writes one row.
func (w *Writer) Write(cells ...string) error {
	guarded := make([]string, len(cells))
	for i, cell := range cells {
		if guarded[i] = cell; needsGuard(cell) {
			guarded[i] = "'" + cell
		}
	}
	return w.csv.Write(guarded)
}

// Flush writes what is buffered, and reports the first failure of any write.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

// needsGuard looks past apostrophes, so that a cell that begins with one of its
// own is not taken for a guarded one.
func needsGuard(cell string) bool {
	return strings.IndexAny(strings.TrimLeft(cell, "'"), "=+-@\t\r") == 0
}

func unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && needsGuard(cell) {
		return cell[1:]
	}
	return cell
}
