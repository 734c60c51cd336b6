package paging

import "github.com/orgdeck/orgdeck/internal/platform/fault"

const (
	defaultSize = 50
	// MaxSize is the most items that a page holds.
	MaxSize = 100
)

// Position is a place in a list: a row's sort key, which is a string or a time, and its ID.
type Position struct {
	Key any
	ID  string
}

// Keyset turns Args into pages with cursors, and leaves the SQL to its functions. Most lists need
// only [List], which fills one in.
type Keyset[T any] struct {
	// Name is checked in each cursor. Changing it makes the cursors that clients hold invalid.
	Name string
	// ByTime is set if the sort key is a time.
	ByTime     bool
	PositionOf func(T) Position
	// Rows calls add, in order, for each parent's first rows after a position, which is nil on the
	// first page. Parents are numbered from 0.
	Rows func(after *Position, limit int, add func(parent int, row T)) error
	// Counts returns the length of each parent's list.
	Counts func() ([]int, error)
}

// Fetch returns the page that args ask for, for each of so many parents.
func (k Keyset[T]) Fetch(parents int, args Args) ([]*Page[T], error) {
	size := defaultSize
	if args.First != nil {
		size = *args.First
	}
	if size < 0 || size > MaxSize {
		return nil, fault.BadInput.On("first", "`first` must be between 0 and %d.", MaxSize)
	}
	var after *Position
	if args.After != nil {
		id, key, err := decodeCursor(k.Name, *args.After, k.ByTime)
		if err != nil {
			return nil, err
		}
		after = &Position{Key: key, ID: id}
	}

	pages := make([]*Page[T], parents)
	for i := range pages {
		page := &Page[T]{Nodes: []T{}, hasPrevious: after != nil}
		page.cursor = func(at int) string {
			position := k.PositionOf(page.Nodes[at])
			return encodeCursor(k.Name, position.ID, position.Key)
		}
		pages[i] = page
	}
	// One row more than the page holds shows whether another page follows.
	err := k.Rows(after, size+1, func(parent int, row T) {
		if page := pages[parent]; len(page.Nodes) < size {
			page.Nodes = append(page.Nodes, row)
		} else {
			page.hasNext = true
		}
	})
	if err != nil || !args.WithTotal {
		return pages, err
	}
	counts, err := k.Counts()
	for i, count := range counts {
		pages[i].TotalCount = count
	}
	return pages, err
}
