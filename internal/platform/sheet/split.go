package sheet

import (
	"errors"
	"io"
	"strings"
)

var errOpenQuote = errors.New(`a quote (") opens a cell and nothing closes it`)

// split splits a row into trimmed cells. It calls more to get the next line when a quoted cell
// spans several lines.
//
// encoding/csv is not used because neither of its modes fits. The strict mode refuses `Jo "JJ" Doe`
// and `"Doe, Jo" <jo@example.com>`, and LazyQuotes lets a stray quote swallow the rows below it.
func split(line, separator string, more func() (string, error)) ([]string, error) {
	var cells []string
	for found := true; found; {
		var cell string
		if text, ok := strings.CutPrefix(strings.TrimLeft(line, " \u00a0\ufeff"), `"`); ok {
			quoted, rest, err := closeQuote(text, more)
			if err != nil {
				return nil, err
			}
			cell, line, found = strings.Cut(rest, separator)
			switch {
			case trim(cell) == "":
				cell = quoted
			case strings.Contains(quoted, "\n"):
				return nil, errOpenQuote
			default:
				cell = `"` + quoted + `"` + cell
			}
		} else {
			cell, line, found = strings.Cut(line, separator)
		}
		cells = append(cells, trim(cell))
	}
	return cells, nil
}

// closeQuote reads up to the quote that ends a cell, and returns what follows it too.
func closeQuote(text string, more func() (string, error)) (quoted, rest string, err error) {
	var cell strings.Builder
	for cell.Len() <= maxLine {
		before, after, found := strings.Cut(text, `"`)
		cell.WriteString(before)
		switch {
		case !found:
			if text, err = more(); errors.Is(err, io.EOF) {
				return "", "", errOpenQuote
			} else if err != nil {
				return "", "", err
			}
			cell.WriteByte('\n')
		case strings.HasPrefix(after, `"`):
			cell.WriteByte('"')
			text = after[1:]
		default:
			return cell.String(), after, nil
		}
	}
	return "", "", errOpenQuote
}

// splitLine splits a single line. It returns nil if the line ends inside a quoted cell.
func splitLine(line, separator string) []string {
	cells, _ := split(line, separator, func() (string, error) { return "", io.EOF })
	return cells
}
