package input

import (
	"regexp"
	"strings"

	"github.com/gosimple/slug"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	maxSlugLength = 60
	// maxGeneratedSlugLength leaves room for the suffix that is added when a slug is already taken.
	maxGeneratedSlugLength = 50
)

var slugPattern = regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)

// Slug validates a slug that someone chose, and returns it in lower case.
func Slug(field, text string) (string, error) {
	text = SlugAsStored(text)
	if len(text) > maxSlugLength || !slugPattern.MatchString(text) {
		return "", fault.BadInput.On(field,
			"A slug has 1 to %d characters: the letters a to z and digits, with single hyphens between them.",
			maxSlugLength)
	}
	return text, nil
}

// SlugAsStored normalizes a slug for a lookup, without validating it.
func SlugAsStored(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

// SlugFor makes a readable slug from a name in any script.
func SlugFor(name string) string {
	generated := slug.Make(strings.ReplaceAll(name, "_", " "))
	generated = strings.Trim(generated[:min(len(generated), maxGeneratedSlugLength)], "-")
	if !slugPattern.MatchString(generated) {
		return "organization"
	}
	return generated
}
