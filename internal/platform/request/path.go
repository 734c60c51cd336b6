package request

import (
	"strings"
	"unicode"
)

// IsLocalPath reports whether a browser that is redirected to location stays on this site. Browsers take a
// backslash for a slash, and skip tabs and line breaks.
func IsLocalPath(location string) bool {
	return strings.HasPrefix(location, "/") && !strings.HasPrefix(location, "//") &&
		!strings.ContainsFunc(location, func(r rune) bool { return r == '\\' || unicode.IsControl(r) })
}
