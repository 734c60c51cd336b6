package input

import (
	"unicode/utf8"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// MaxExternalIDLength is the most characters that an external ID has.
const MaxExternalIDLength = 255

// ExternalID checks the product's own ID for something. It is compared exactly, and so is not normalized.
func ExternalID(field, id string) error {
	if length := utf8.RuneCountInString(id); length == 0 || length > MaxExternalIDLength {
		return fault.BadInput.On(field,
			"The %s has %d characters; it needs 1 to %d.", field, length, MaxExternalIDLength)
	}
	return nil
}
