package input

import (
	"regexp"
	"strings"

	"github.com/gosimple/slug"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	maxSlugLength = 60
	// maxMadeSlugLength leaves room for the suffix that a taken slug gets.
	maxMadeSlugLength = 50
)

var slugPattern = regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)

// Slug returns a slug that someone asked for, in lower case.
func Slug(field, text string) (string, error) {
	text = SlugAsStored(text)
	if len(text) > maxSlugLength || !slugPattern.MatchString(text) {
		return "", fault.BadInput.On(field,
			"A slug has 1 to %d characters: the letters a to z and digits, with single hyphens between them.", maxSlugLength)
	}
	return text, nil
}

// SlugAsStored returns the form in which to look a slug up.
func SlugAsStored(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

// SlugFor makes a readable slug from a name in any script.
func SlugFor(name string) string {
	made := slug.Make(strings.ReplaceAll(name, "_", " "))
	made = strings.Trim(made[:min(len(made), maxMadeSlugLength)], "-")
	if !slugPattern.MatchString(made) {
		return "organization"
	}
	return made
}
