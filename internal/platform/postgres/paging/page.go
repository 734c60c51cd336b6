// Package paging is the one keyset paginator. It fetches the same page of a list for many parents
// in one statement.
package paging

// Args say which page of a list to fetch.
type Args struct {
	First *int
	After *string
	// WithTotal also counts the whole list, which costs a second statement.
	WithTotal bool
}

// Page is a GraphQL connection.
type Page[T any] struct {
	Nodes []T
	// TotalCount is the length of the whole list, if Args.WithTotal asked for it.
	TotalCount int

	hasNext, hasPrevious bool
	// cursor encodes the cursor of Nodes[i]. Most queries ask for none, so none is stored.
	cursor func(i int) string
}

// Edge is a node with its cursor.
type Edge[T any] struct {
	Node   T
	Cursor string
}

// Info tells where a page stands in its list.
type Info struct {
	HasNextPage     bool
	HasPreviousPage bool
	StartCursor     *string
	EndCursor       *string
}

// Edges returns the nodes with their cursors.
func (p *Page[T]) Edges() []*Edge[T] {
	edges := make([]*Edge[T], len(p.Nodes))
	for i, node := range p.Nodes {
		edges[i] = &Edge[T]{Node: node, Cursor: p.cursor(i)}
	}
	return edges
}

// PageInfo tells where the page stands in its list.
func (p *Page[T]) PageInfo() *Info {
	info := &Info{HasNextPage: p.hasNext, HasPreviousPage: p.hasPrevious}
	if len(p.Nodes) > 0 {
		info.StartCursor, info.EndCursor = new(p.cursor(0)), new(p.cursor(len(p.Nodes)-1))
	}
	return info
}

// Items returns the nodes to code that does not know their type.
func (p *Page[T]) Items() []any {
	items := make([]any, len(p.Nodes))
	for i, node := range p.Nodes {
		items[i] = node
	}
	return items
}

// Map returns the same pages with each node converted, in order. A node that converts to the zero
// value is left out. Cursors stay those of the original nodes.
func Map[T any, U comparable](pages []*Page[T], convert func(T) U) []*Page[U] {
	mapped := make([]*Page[U], len(pages))
	for i, page := range pages {
		var (
			nodes     []U
			originals []int
			zero      U
		)
		for j, original := range page.Nodes {
			if node := convert(original); node != zero {
				nodes, originals = append(nodes, node), append(originals, j)
			}
		}
		mapped[i] = &Page[U]{
			Nodes: nodes, TotalCount: page.TotalCount, hasNext: page.hasNext, hasPrevious: page.hasPrevious,
			cursor: func(at int) string { return page.cursor(originals[at]) },
		}
	}
	return mapped
}
