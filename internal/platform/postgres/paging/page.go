// Package paging is the one keyset paginator. It fetches the same page of a list
// for many parents in one statement.
package paging

import "context"

// Args are a connection field's arguments.
type Args struct {
	First *int
	After *string
}

// Page is a GraphQL connection. Cursors and the total cost nothing until asked for.
type Page[T any] struct {
	Nodes []T

	hasNext, hasPrevious bool
	cursor               func(i int) string
	count                func(context.Context) (int, error)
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

// TotalCount is the length of the whole list.
func (p *Page[T]) TotalCount(ctx context.Context) (int, error) {
	return p.count(ctx)
}

// Items yields the nodes to code that does not know their type.
func (p *Page[T]) Items(yield func(any) bool) {
	for _, node := range p.Nodes {
		if !yield(node) {
			return
		}
	}
}

// Map returns the same pages with each node converted, in order.
func Map[T, U any](pages []*Page[T], convert func(T) U) []*Page[U] {
	mapped := make([]*Page[U], len(pages))
	for i, page := range pages {
		nodes := make([]U, len(page.Nodes))
		for j, node := range page.Nodes {
			nodes[j] = convert(node)
		}
		mapped[i] = &Page[U]{nodes, page.hasNext, page.hasPrevious, page.cursor, page.count}
	}
	return mapped
}

// Replace returns the same pages with other nodes: with holds one value for each
// node of all pages, in order. A node that converts to nil is left out.
func Replace[T, V, U any](pages []*Page[T], with []V, convert func(V) *U) []*Page[*U] {
	replaced := make([]*Page[*U], len(pages))
	for i, page := range pages {
		var (
			nodes []*U
			was   []int
		)
		for j := range page.Nodes {
			if node := convert(with[j]); node != nil {
				nodes, was = append(nodes, node), append(was, j)
			}
		}
		with = with[len(page.Nodes):]
		cursor := func(at int) string { return page.cursor(was[at]) }
		replaced[i] = &Page[*U]{nodes, page.hasNext, page.hasPrevious, cursor, page.count}
	}
	return replaced
}
