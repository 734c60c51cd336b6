package input

import (
	"net/mail"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const maxEmailLength = 254

var domainPattern = regexp.MustCompile(`^[\pL\pM\pN-]+(\.[\pL\pM\pN-]+)+$`)

// Email returns an email address in the form that is stored and compared: in lower case, without a
// display name. It accepts `Name <ada@example.com>` and a `mailto:` prefix.
func Email(field, text string) (string, error) {
	address := strings.TrimSpace(text)
	// net/mail cannot remove the name, because people paste names that RFC 5322 requires to be
	// quoted, as in: Doe, Jo <jo@example.com>.
	if name, rest, found := strings.Cut(address, "<"); found && strings.HasSuffix(rest, ">") {
		if _, afterAt, _ := strings.Cut(name, "@"); strings.ContainsAny(afterAt, ",;\n") {
			return "", fault.BadInput.On(field, "That is more than one email address. Give one at a time.")
		}
		address = strings.TrimSpace(strings.TrimSuffix(rest, ">"))
	}
	address = norm.NFC.String(strings.TrimPrefix(strings.ToLower(address), "mailto:"))

	if !utf8.ValidString(text) || !isEmailAddress(address) {
		return "", fault.BadInput.On(field, "That is not an email address. Give one such as ada@example.com.")
	}
	if len(address) > maxEmailLength {
		return "", fault.BadInput.On(field, "An email address has at most %d characters.", maxEmailLength)
	}
	return address, nil
}

func isEmailAddress(text string) bool {
	parsed, err := mail.ParseAddress(text)
	if err != nil || parsed.Address != text {
		return false
	}
	_, domain, _ := strings.Cut(text, "@")
	hidden := func(r rune) bool { return isControl(r) || !isVisible(r) }
	// Some mail servers decode "=?…?=" even in an email address, and would deliver to another
	// mailbox.
	return domainPattern.MatchString(domain) && !strings.ContainsFunc(text, hidden) && !strings.Contains(text, "=?")
}
