package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/web/demo"
)

// gcPercent trades a few megabytes for far fewer collections, since the live heap is tiny.
const gcPercent = 300

type serveCommand struct {
	Demo bool `help:"Serve a throwaway database with an example company."`
}

func (c serveCommand) Run(ctx context.Context, a *app) error {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	if c.Demo {
		if a.config.DatabaseURL != "" {
			return errors.New("--demo uses a throwaway database; unset DATABASE_URL")
		}
		dir, err := os.MkdirTemp("", "orgdeck-demo-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(dir)
		a.config.ThrowawayDir = dir
	}
	s, err := server.Start(ctx, a.config)
	if err != nil {
		return err
	}
	defer s.Stop()

	if c.Demo {
		if err := demo.Seed(ctx, s, a.Out); err != nil {
			return fmt.Errorf("seeding the demo: %w", err)
		}
	}
	a.welcome(s.Config)
	select {
	case <-ctx.Done():
		s.Config.Log.Info("shutting down")
		return nil
	case err := <-s.Failed:
		return err
	}
}

// welcome prints the banner in one write, so that a program that waits for its first line can read the rest too.
func (a *app) welcome(c *server.Config) {
	banner := "Orgdeck is ready.\n"
	row := func(name, value string) { banner += fmt.Sprintf("  %-11s %s\n", name, value) }
	if c.Dashboard == "on" {
		row("Dashboard", c.PublicURL+"/")
	}
	row("Playground", c.PublicURL+"/playground")
	row("API", c.PublicURL+"/graphql")
	if c.DatabaseURL == "" && c.ThrowawayDir == "" {
		row("Data", c.DataDir)
	}
	if c.SMTP == nil {
		row("Mail", "not sent: each link is logged here, and saved in "+filepath.Join(c.Dir(), "mail"))
	}
	if c.Payments == "sandbox" {
		row("Payments", "sandbox: no real money moves")
	}
	fmt.Fprint(a.Out, banner)
}
