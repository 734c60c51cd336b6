// Backend is a minimal example of a product's API. It keeps one page of text per project, and uses
// Orgdeck's project tokens to decide who may read and edit it.
//
//	go run ./examples/backend -orgdeck http://127.0.0.1:8080
package main

import (
	"context"
	"flag"
	"io"
	"log"
	"net/http"
	"sync"
	"time"
)

const maxPageSize = 1 << 20

func main() {
	orgdeck := flag.String("orgdeck", "http://127.0.0.1:8080", "Orgdeck's PUBLIC_URL")
	address := flag.String("listen", "127.0.0.1:9000", "the address to listen on")
	flag.Parse()

	handler, err := newBackend(context.Background(), *orgdeck)
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("serving http://%s/projects/{project}/page", *address)
	server := &http.Server{Addr: *address, Handler: handler, ReadTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}

func newBackend(ctx context.Context, orgdeckURL string) (http.Handler, error) {
	guard, err := newGuard(ctx, orgdeckURL)
	if err != nil {
		return nil, err
	}
	var pages sync.Map

	read := func(w http.ResponseWriter, r *http.Request) {
		page, _ := pages.LoadOrStore(r.PathValue("project"), []byte{})
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		_, _ = w.Write(page.([]byte))
	}
	edit := func(w http.ResponseWriter, r *http.Request) {
		page, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxPageSize))
		if err != nil {
			http.Error(w, "A page holds at most 1 MiB.", http.StatusRequestEntityTooLarge)
			return
		}
		pages.Store(r.PathValue("project"), page)
		w.WriteHeader(http.StatusNoContent)
	}

	mux := http.NewServeMux()
	mux.Handle("GET /projects/{project}/page", guard.require("content:read", read))
	mux.Handle("PUT /projects/{project}/page", guard.require("content:edit", edit))
	return mux, nil
}
