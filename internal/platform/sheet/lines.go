package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"unicode/utf8"
)

// maxLine is the longest line or quoted cell that is accepted, which limits memory use.
const maxLine = 1 << 20

// lines yields a file's lines as UTF-8, whatever their encoding and ending.
type lines struct {
	scanner *bufio.Scanner
	number  int
	// firstUTF8 and firstLegacy are the numbers of the first non-ASCII lines in UTF-8 and in
	// Windows-1252, or 0. A file that has both is refused.
	firstUTF8, firstLegacy int
}

func newLines(r io.Reader, limit int64) (*lines, error) {
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > limit {
			return nil, tooLarge(limit)
		}
	}
	text, err := decode(bufio.NewReader(&limited{reader: r, limit: limit}))
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, 64<<10), maxLine)
	scanner.Split(anyLineEnding)
	return &lines{scanner: scanner}, nil
}

func (l *lines) next() (string, error) {
	more := l.scanner.Scan()
	l.number++
	// The error is checked first, because after a failed read the scanner still returns the
	// incomplete last line.
	switch err := l.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", &Error{l.number, "the line is longer than " + size(maxLine)}
	case err != nil:
		return "", err
	case !more:
		return "", io.EOF
	}

	line := l.scanner.Text()
	if utf8.ValidString(line) {
		return line, l.checkUTF8(line)
	}
	if l.firstUTF8 != 0 {
		return "", l.mixed(l.firstUTF8)
	}
	if l.firstLegacy == 0 {
		l.firstLegacy = l.number
	}
	line, ok := fromWindows1252(line)
	if !ok {
		return "", &Error{l.number, "the text is neither UTF-8 nor plausible as Windows-1252; " + saveAsUTF8}
	}
	return line, nil
}

func (l *lines) checkUTF8(line string) error {
	switch {
	case strings.ContainsRune(line, 0):
		return &Error{l.number, "this is not text; " + saveAsUTF8}
	case utf8.RuneCountInString(line) == len(line):
		return nil
	case strings.ContainsRune(line, utf8.RuneError):
		return &Error{l.number, "a character was lost in an earlier conversion and stands as \ufffd; type it again"}
	case l.firstLegacy != 0:
		return l.mixed(l.firstLegacy)
	case l.firstUTF8 == 0:
		l.firstUTF8 = l.number
	}
	return nil
}

func (l *lines) mixed(other int) error {
	return &Error{l.number, fmt.Sprintf("the encoding differs from that of line %d; %s", other, saveAsUTF8)}
}

// anyLineEnding is a bufio.SplitFunc for LF, CRLF and a lone CR.
func anyLineEnding(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, !atEOF && end == len(data)-1 && data[end] == '\r':
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// limited is a reader that fails once its limit is exceeded. io.LimitReader would silently truncate
// the file instead.
type limited struct {
	reader      io.Reader
	limit, read int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.reader.Read(p)
	if l.read += int64(n); l.read > l.limit {
		return 0, tooLarge(l.limit)
	}
	return n, err
}

func tooLarge(limit int64) error {
	return &Error{Cause: "the file is larger than " + size(limit) + "; split it into several"}
}

func size(bytes int64) string {
	for i, unit := range []string{"GiB", "MiB", "KiB"} {
		if one := int64(1) << (30 - 10*i); bytes%one == 0 {
			return fmt.Sprintf("%d %s", bytes/one, unit)
		}
	}
	return fmt.Sprintf("%d bytes", bytes)
}
