package authzen

import (
	"cmp"
	"strings"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// object is a JSON object of a request. A member that is null counts as absent, and members that
// nobody asks for are ignored.
type object struct {
	// path is where the object stands in the body. It is empty for the body itself.
	path    string
	members map[string]any
}

func badField(path, cause string) error {
	return fault.BadInput.New("`%.100s` %s.", path, cause)
}

func (o object) pathOf(name string) string { return strings.TrimPrefix(o.path+"."+name, ".") }

func (o object) has(name string) bool { return o.members[name] != nil }

// member returns the zero value for an absent member, and refuses one of another type.
func member[T any](o object, name, typeName string) (T, error) {
	value, ok := o.members[name].(T)
	if !ok && o.has(name) {
		return value, badField(o.pathOf(name), "must be "+typeName)
	}
	return value, nil
}

func (o object) require(name string) error {
	if !o.has(name) {
		return badField(o.pathOf(name), "is required")
	}
	return nil
}

// object returns an optional member that is an object.
func (o object) object(name string) (object, error) {
	members, err := member[map[string]any](o, name, "an object")
	return object{o.pathOf(name), members}, err
}

// text returns a required member that is a string.
func (o object) text(name string) (string, error) {
	text, err := member[string](o, name, "a string")
	return text, cmp.Or(err, o.require(name))
}
