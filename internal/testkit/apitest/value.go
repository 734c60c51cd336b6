package apitest

import (
	"encoding/json"
	"strconv"
	"strings"
	"time"
)

// Value is a decoded JSON value. Reading it as the wrong type panics, so that a mistyped path
// cannot be mistaken for false or empty.
type Value struct{ raw any }

// UnmarshalJSON implements json.Unmarshaler.
func (v *Value) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &v.raw) }

// Get follows a path such as "members.nodes.0.role". It returns null if it meets a null on the way.
func (v Value) Get(path string) Value {
	for step := range strings.SplitSeq(path, ".") {
		switch container := v.raw.(type) {
		case nil:
			return v
		case []any:
			index, err := strconv.Atoi(step)
			if err != nil {
				panic("apitest: " + step + " is not an index, in " + path)
			}
			v.raw = container[index]
		default:
			inner, found := container.(map[string]any)[step]
			if !found {
				panic("apitest: there is no " + step + " in " + v.JSON())
			}
			v.raw = inner
		}
	}
	return v
}

// Null reports whether it is null.
func (v Value) Null() bool { return v.raw == nil }

// Text returns a string.
func (v Value) Text() string { return v.raw.(string) }

// ID returns an object's ID.
func (v Value) ID() string { return v.Get("id").Text() }

// Bool returns a boolean.
func (v Value) Bool() bool { return v.raw.(bool) }

// Int returns a number.
func (v Value) Int() int { return int(v.raw.(float64)) }

// Time returns a DateTime.
func (v Value) Time() time.Time {
	t, err := time.Parse(time.RFC3339, v.Text())
	if err != nil {
		panic(err)
	}
	return t
}

// List returns a list's items.
func (v Value) List() []Value {
	items := []Value{}
	for _, item := range v.raw.([]any) {
		items = append(items, Value{item})
	}
	return items
}

// Texts returns a list's strings or, given a path, the string at that path in each item.
func (v Value) Texts(path ...string) []string {
	texts := []string{}
	for _, item := range v.List() {
		if len(path) > 0 {
			item = item.Get(path[0])
		}
		texts = append(texts, item.Text())
	}
	return texts
}

// JSON returns it as text, with keys in order.
func (v Value) JSON() string {
	text, _ := json.Marshal(v.raw)
	return string(text)
}

func (v Value) String() string { return v.JSON() }

// Into decodes it into a struct.
func (v Value) Into(target any) {
	if err := json.Unmarshal([]byte(v.JSON()), target); err != nil {
		panic(err)
	}
}
