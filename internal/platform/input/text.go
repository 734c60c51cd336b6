// Package input validates and normalizes text that people type. Each function takes the name of the
// field, so that its error can point to it.
package input

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	maxNameLength   = 100
	maxReasonLength = 500
)

// Name returns a display name, trimmed and in NFC.
func Name(field, name string) (string, error) {
	return Line(field, name, maxNameLength)
}

// Reason returns what someone says about why they did something, trimmed and in NFC.
func Reason(field, reason string) (string, error) {
	return Line(field, reason, maxReasonLength)
}

// Line returns one line of text of 1 to limit characters, trimmed and in NFC.
func Line(field, text string, limit int) (string, error) {
	text = norm.NFC.String(strings.TrimSpace(text))
	switch length := utf8.RuneCountInString(text); {
	case !utf8.ValidString(text) || strings.ContainsFunc(text, isControl):
		return "", fault.BadInput.On(field, "The %s may not contain line breaks or control characters.", field)
	case !strings.ContainsFunc(text, isVisible):
		return "", fault.BadInput.On(field, "The %s may not be empty.", field)
	case length > limit:
		return "", fault.BadInput.On(field, "The %s has %d characters; the most is %d.", field, length, limit)
	}
	return text, nil
}

// isControl reports whether r is a control character, a line separator, or a bidirectional override
// that could reverse the text around a name. Joiners and direction marks are allowed, since some
// scripts and emoji need them.
func isControl(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) ||
		'\u202a' <= r && r <= '\u202e' || '\u2066' <= r && r <= '\u2069'
}

func isVisible(r rune) bool {
	return !unicode.IsSpace(r) && !unicode.Is(unicode.Cf, r)
}
