package provision

import (
	"bytes"
	"encoding/json"
	"strings"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	maxMetadataBytes = 8192
	// maxMetadataDepth counts the outer object, and each object or array inside another.
	maxMetadataDepth = 10
)

// checkPatch refuses a patch whose result could not be metadata, whatever it is merged into.
func checkPatch(patch any) error {
	if _, ok := patch.(map[string]any); !ok {
		return fault.BadInput.On("patch", `The patch must be a JSON object, such as {"tier": "gold"}.`)
	}
	return checkValue(patch, 1)
}

func checkValue(value any, depth int) error {
	var inner []any
	switch value := value.(type) {
	case string:
		if strings.IndexByte(value, 0) >= 0 {
			return fault.BadInput.On("patch", "The patch contains a NUL character. Remove it.")
		}
		return nil
	case []any:
		inner = value
	case map[string]any:
		for key, item := range value {
			inner = append(inner, key, item)
		}
	default:
		return nil
	}
	if depth > maxMetadataDepth {
		return fault.BadInput.On("patch", "The patch nests more than %d levels deep.", maxMetadataDepth)
	}
	for _, item := range inner {
		if err := checkValue(item, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// patched returns metadata with a patch merged in, as compact JSON with sorted keys.
func patched(metadata []byte, patch any) ([]byte, error) {
	var present any
	decoder := json.NewDecoder(bytes.NewReader(metadata))
	decoder.UseNumber() // A float would round large whole numbers.
	if err := decoder.Decode(&present); err != nil {
		return nil, err
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // Escapes would count against the size limit.
	if err := encoder.Encode(merge(present, patch)); err != nil {
		return nil, err
	}
	result := bytes.TrimSpace(text.Bytes())
	if len(result) > maxMetadataBytes {
		return nil, fault.BadInput.On("patch",
			"With this patch the metadata would have %d bytes; the most is %d.", len(result), maxMetadataBytes)
	}
	return result, nil
}

// merge applies a JSON merge patch (RFC 7396): objects merge, a null removes its key, and all else replaces.
func merge(present, patch any) any {
	changes, ok := patch.(map[string]any)
	if !ok {
		return withEmptyLists(patch)
	}
	object, ok := present.(map[string]any)
	if !ok {
		object = map[string]any{}
	}
	for key, change := range changes {
		if change == nil {
			delete(object, key)
		} else {
			object[key] = merge(object[key], change)
		}
	}
	return object
}

// withEmptyLists mends the empty lists in a value. One that is written in the query arrives as a nil
// slice, which would be stored as null.
func withEmptyLists(value any) any {
	switch value := value.(type) {
	case []any:
		items := make([]any, len(value))
		for i, item := range value {
			items[i] = withEmptyLists(item)
		}
		return items
	case map[string]any:
		for key, item := range value {
			value[key] = withEmptyLists(item)
		}
	}
	return value
}
