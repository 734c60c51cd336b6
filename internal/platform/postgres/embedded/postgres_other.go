//go:build !unix

package embedded

import (
	"context"
	"errors"
)

var errUnsupported = errors.New("the embedded PostgreSQL does not run on this system: " +
	"set DATABASE_URL to a PostgreSQL 15 or later, or use WSL")

// Postgres is not available on this system, which lacks the locks and pipes that it relies on.
type Postgres struct{}

// Start says to set DATABASE_URL.
func Start(context.Context, Options) (*Postgres, error) { return nil, errUnsupported }

// URL is empty.
func (*Postgres) URL() string { return "" }

// Backup says to set DATABASE_URL.
func (*Postgres) Backup(context.Context, string) error { return errUnsupported }

// Stop has nothing to stop.
func (*Postgres) Stop() error { return nil }
