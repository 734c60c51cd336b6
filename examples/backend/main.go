// Backend is an example of a product's API on Orgdeck. It keeps one page of text per project, and
// docs/backend.md explains it task by task. Without a service key, it serves only the routes that a
// project token's signature guards:
//
//	go run ./examples/backend -orgdeck http://127.0.0.1:8080
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"net/http"
	"os"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

type config struct {
	orgdeckURL, key, webhookSecret string
	// password is that of the example's own users.
	password string
}

func main() {
	orgdeck := flag.String("orgdeck", "http://127.0.0.1:8080", "Orgdeck's PUBLIC_URL")
	address := flag.String("listen", "127.0.0.1:9000", "the address to listen on")
	flag.Parse()

	handler, err := newBackend(context.Background(), config{
		orgdeckURL:    strings.TrimRight(*orgdeck, "/"),
		key:           os.Getenv("ORGDECK_KEY"),
		webhookSecret: os.Getenv("ORGDECK_WEBHOOK_SECRET"),
		password:      os.Getenv("EXAMPLE_PASSWORD"),
	})
	if err != nil {
		log.Fatal(err)
	}
	log.Printf("serving http://%s/projects/{project}/page", *address)
	server := &http.Server{Addr: *address, Handler: handler, ReadTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}

func newBackend(ctx context.Context, c config) (http.Handler, error) {
	guard, err := newGuard(ctx, c.orgdeckURL)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()

	// These routes are for people who sign in to Orgdeck, and send a project token.
	projects := newPages("project")
	mux.Handle("GET /projects/{project}/page", guard.require("content:read", projects.read))
	mux.Handle("PUT /projects/{project}/page", guard.require("content:edit", projects.edit))
	mux.Handle("GET /projects/{project}/export",
		guard.require("content:read", requireFeature("exports", projects.read)))
	if c.key == "" {
		log.Print("ORGDECK_KEY is empty, so the routes that need a service key are left out")
		return mux, nil
	}
	if c.webhookSecret == "" || c.password == "" {
		return nil, errors.New("with ORGDECK_KEY, also set ORGDECK_WEBHOOK_SECRET and EXAMPLE_PASSWORD")
	}

	orgdeck := client{url: c.orgdeckURL, key: c.key}
	verifier, err := standardwebhooks.NewWebhook(c.webhookSecret)
	if err != nil {
		return nil, fmt.Errorf("ORGDECK_WEBHOOK_SECRET: %w", err)
	}
	streams := &streams{orgdeck: orgdeck}
	mux.Handle("GET /projects/{project}/edits",
		guard.require("content:read", streams.keep("content:read", projects.watch)))
	mux.Handle("POST /webhooks", receiveWebhooks(verifier, streams))

	// These are for a product that keeps its own sign-in, and calls its projects sites.
	app, sites := newApp(orgdeck, c.password), newPages("site")
	if err := app.mirrorAll(ctx); err != nil {
		return nil, fmt.Errorf("mirroring the example's users: %w", err)
	}
	mux.Handle("GET /sites/{site}/page", app.signedIn(app.require("content:read", sites.read)))
	mux.Handle("PUT /sites/{site}/page", app.signedIn(app.require("content:edit", sites.edit)))
	mux.Handle("POST /invitations", app.signedIn(app.invite))
	mux.Handle("GET /dashboard", app.signedIn(app.openDashboard))
	mux.Handle("GET /me/data", app.signedIn(app.exportData))
	mux.Handle("DELETE /me", app.signedIn(app.deleteUser))
	return mux, nil
}
