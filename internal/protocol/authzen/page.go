package authzen

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"hash/crc32"
	"math"

	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

const (
	defaultLimit = 100
	// maxCandidates is how many accounts or projects one request examines at most, and so is also the
	// largest page.
	maxCandidates = 10 * paging.MaxSize
)

// position says which page of a search to return. Encoded, it is the page's token. It needs no
// signature, since a forged one can only point to another place in a list that the caller may read.
type position struct {
	// Search is a checksum of the request, so that a page token is refused with any other search.
	Search uint32 `json:"s"`
	Limit  int    `json:"l"`
	// After is the cursor of the last candidate that earlier pages have dealt with.
	After *string `json:"a,omitempty"`
}

func (p position) token() string {
	text, _ := json.Marshal(p)
	return base64.RawURLEncoding.EncodeToString(text)
}

func badToken() error {
	return badField("page.token", "is not a `next_token` of this search, with this subject, action and resource")
}

// readPosition reads the optional member `page`.
func readPosition(body object, q question, searched part) (position, error) {
	page, notObject := body.object("page")
	token, notString := member[string](page, "token", "a string")
	limit, badLimit := readLimit(page)
	if err := cmp.Or(notObject, notString, badLimit); err != nil {
		return position{}, err
	}
	search, _ := json.Marshal([]any{searched, q})
	first := position{Search: crc32.ChecksumIEEE(search), Limit: limit}
	if token == "" {
		return first, nil
	}

	var next position
	text, err := base64.RawURLEncoding.DecodeString(token)
	switch {
	case err != nil, json.Unmarshal(text, &next) != nil, next.Search != first.Search,
		next.Limit < 0, next.Limit > maxCandidates:
		return position{}, badToken()
	case limit == 0: // Such pages would follow one another for ever.
		return position{}, badField("page.limit", "must be at least 1 to continue a search")
	case next.Limit == 0:
		next.Limit = limit
	case page.has("limit") && limit != next.Limit:
		return position{}, badField("page.limit", "must stay the same for every page of a search")
	}
	return next, nil
}

// readLimit lowers a limit that is too high, since a limit is only the most that a client wants.
func readLimit(page object) (int, error) {
	if !page.has("limit") {
		return defaultLimit, nil
	}
	number, _ := page.members["limit"].(json.Number)
	limit, err := number.Float64()
	if err != nil || limit < 0 || limit != math.Trunc(limit) {
		return 0, badField("page.limit", "must be a whole number from 0")
	}
	return int(min(limit, maxCandidates)), nil
}
