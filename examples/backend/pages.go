package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"sync"
)

const maxPageSize = 1 << 20

// pages stands in for your product's own data. Its handlers know nothing of Orgdeck.
type pages struct {
	// wildcard is the part of a route's path that names the page.
	wildcard string
	// byID maps that name to its current *page.
	byID sync.Map
}

type page struct {
	text string
	// replaced is closed by the next edit.
	replaced chan struct{}
}

func newPages(wildcard string) *pages { return &pages{wildcard: wildcard} }

func (p *pages) current(r *http.Request) *page {
	found, _ := p.byID.LoadOrStore(r.PathValue(p.wildcard), &page{replaced: make(chan struct{})})
	return found.(*page)
}

func (p *pages) read(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = io.WriteString(w, p.current(r).text)
}

func (p *pages) edit(w http.ResponseWriter, r *http.Request) {
	text, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxPageSize))
	if err != nil {
		http.Error(w, "A page holds at most 1 MiB.", http.StatusRequestEntityTooLarge)
		return
	}
	if old, ok := p.byID.Swap(r.PathValue(p.wildcard), &page{string(text), make(chan struct{})}); ok {
		close(old.(*page).replaced)
	}
	w.WriteHeader(http.StatusNoContent)
}

// watch sends the page as a server-sent event, and again after each edit, until the request's
// context ends.
func (p *pages) watch(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	for r.Context().Err() == nil {
		current := p.current(r)
		quoted, _ := json.Marshal(current.text) // A string always encodes.
		fmt.Fprintf(w, "data: %s\n\n", quoted)
		if http.NewResponseController(w).Flush() != nil {
			return
		}
		select {
		case <-current.replaced:
		case <-r.Context().Done():
		}
	}
}
