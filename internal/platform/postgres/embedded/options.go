// Package embedded runs the private PostgreSQL that Orgdeck uses when it has no DATABASE_URL.
//
// PostgreSQL belongs to the data folder, not to the process that started it. Any number of Orgdeck
// processes share it, each of them restarts it if it dies, and it stops when the last one is gone.
// They agree on all this through file locks and a named pipe, which the kernel releases however a
// process ends, so a crash leaves no stale state to interpret.
package embedded

import "log/slog"

// Options says where and how PostgreSQL runs.
type Options struct {
	// Dir is Orgdeck's data folder. PostgreSQL lives in its "postgres" subfolder.
	Dir string
	// Throwaway is for tests and demos: nothing is flushed to disk, there is room for many
	// connections, and the role is a superuser.
	Throwaway bool
	// Log hears of downloads, long waits and restarts. Nil is silent.
	Log *slog.Logger
}
