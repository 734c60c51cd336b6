package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/orgdeck/orgdeck/internal/roster"
	"github.com/orgdeck/orgdeck/internal/server"
)

type importCommand struct {
	File   string `arg:"" type:"path" help:"CSV with the columns organization, project, email, name, role, and perhaps password_hash."`
	DryRun bool   `help:"Check the file and count what it would make, but change nothing."`
}

func (c importCommand) Run(ctx context.Context, a *app) error {
	file, err := os.Open(c.File)
	if err != nil {
		return err
	}
	defer file.Close()

	return a.withStore(ctx, func(ctx context.Context, store *server.Store) error {
		service := roster.Service{DB: store.DB, Catalog: store.Catalog}
		made, err := service.Import(ctx, file, roster.ImportOptions{DryRun: c.DryRun, Log: a.Err})
		if err != nil {
			return err
		}
		if c.DryRun {
			fmt.Fprintf(a.Out, "Dry run: nothing was changed. Rows read: %d. An import would make:\n", made.Rows)
		} else {
			fmt.Fprintf(a.Out, "Rows read: %d. Made:\n", made.Rows)
		}
		count := func(n int, what string) { fmt.Fprintf(a.Out, "  %-14s %d\n", what, n) }
		count(made.Accounts, "accounts")
		count(made.Organizations, "organizations")
		count(made.Projects, "projects")
		count(made.Memberships, "memberships")
		count(made.Collaborators, "collaborators")
		if made.Passwords > 0 {
			fmt.Fprintf(a.Out, "Passwords for accounts that had none: %d.\n", made.Passwords)
		}
		if made.Skipped > 0 {
			fmt.Fprintf(a.Out, "Rows skipped, each for the reason above: %d.\n", made.Skipped)
		}
		return nil
	})
}

type exportCommand struct {
	File           string `arg:"" optional:"" type:"path" help:"A new file to write. Default: standard output."`
	PasswordHashes bool   `help:"Include password hashes, so that people keep their passwords."`
}

func (c exportCommand) Run(ctx context.Context, a *app) error {
	if c.File == "" || c.File == "-" {
		return c.write(ctx, a, a.Out)
	}
	file, err := os.OpenFile(c.File, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if err := errors.Join(c.write(ctx, a, file), file.Close()); err != nil {
		// The file is removed because a partial export could later be imported without any error.
		return errors.Join(err, os.Remove(c.File))
	}
	return nil
}

func (c exportCommand) write(ctx context.Context, a *app, to io.Writer) error {
	return a.withStore(ctx, func(ctx context.Context, store *server.Store) error {
		service := roster.Service{DB: store.DB, Catalog: store.Catalog}
		rows, err := service.Export(ctx, to, c.PasswordHashes)
		if err != nil {
			return err
		}
		fmt.Fprintf(a.Err, "Rows written: %d.\n%s\n", rows, roster.LeftOut)
		if !c.PasswordHashes {
			fmt.Fprintln(a.Err, "Passwords are left out too; --password-hashes includes them.")
		}
		return nil
	})
}
