//go:build unix

package embedded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"
)

const (
	watchInterval = 200 * time.Millisecond
	retryInterval = 2 * time.Second
)

// Postgres is one process's handle on the PostgreSQL of a data folder, which other processes may share.
type Postgres struct {
	folder    folder
	locks     *locks
	throwaway bool
	log       *slog.Logger
	stop      func() error
}

// Start starts the folder's PostgreSQL, creating it the first time, or joins the one that another
// Orgdeck process runs there. The context bounds only the start: PostgreSQL runs until Stop.
func Start(ctx context.Context, o Options) (*Postgres, error) {
	p := &Postgres{throwaway: o.Throwaway, log: o.Log}
	if p.log == nil {
		p.log = slog.New(slog.DiscardHandler)
	}
	if err := p.start(ctx, o.Dir); err != nil {
		return nil, fmt.Errorf("embedded PostgreSQL: %w", err)
	}

	watching, stopWatching := context.WithCancel(context.WithoutCancel(ctx))
	var watcher sync.WaitGroup
	watcher.Go(func() { p.watch(watching) })
	p.stop = sync.OnceValue(func() error {
		stopWatching()
		watcher.Wait()
		defer p.locks.close()
		return p.locks.inTurn(context.WithoutCancel(ctx), p.leave)
	})
	return p, nil
}

// URL is the connection URL of the orgdeck database. It stays the same across restarts, and holds no
// password: file permissions guard the socket.
func (p *Postgres) URL() string {
	return "postgres://orgdeck@/orgdeck?host=" + p.folder.socketDir() + "&port=" + port + "&sslmode=disable"
}

// Stop lets go of PostgreSQL. If no other process uses it, Stop returns once it has shut down.
func (p *Postgres) Stop() error { return p.stop() }

func (p *Postgres) start(ctx context.Context, dir string) (err error) {
	if p.folder, err = openFolder(dir); err != nil {
		return err
	}
	if p.locks, err = openLocks(p.folder); err != nil {
		return err
	}
	err = p.locks.inTurn(ctx, func(ctx context.Context) error {
		if err := p.join(ctx); err != nil {
			// The context's error comes first, because an interrupted program reports only that it was killed.
			return errors.Join(cmp.Or(ctx.Err(), err), p.leave(context.WithoutCancel(ctx)))
		}
		return nil
	})
	if err != nil {
		p.locks.close()
	}
	return err
}

func (p *Postgres) join(ctx context.Context) error {
	// A PostgreSQL that nobody uses was left by a killed Orgdeck and may be halfway through its
	// shutdown, so it is replaced, not adopted.
	if !p.locks.inUse() {
		if err := p.awaitShutdown(ctx); err != nil {
			return err
		}
	}
	if err := p.locks.use(); err != nil {
		return err
	}
	if err := p.createIfMissing(ctx); err != nil {
		return err
	}
	return p.ensureRunning(ctx)
}

func (p *Postgres) leave(ctx context.Context) error {
	p.locks.release()
	if p.locks.inUse() {
		return nil
	}
	if err := p.awaitShutdown(ctx); err != nil {
		return err
	}
	return p.folder.removeSocketDir()
}

// watch restarts PostgreSQL whenever it dies, until the context ends.
func (p *Postgres) watch(ctx context.Context) {
	for sleep(ctx, watchInterval) == nil {
		err := p.locks.inTurn(ctx, func(ctx context.Context) error {
			if p.locks.serverAlive() {
				return nil
			}
			p.log.WarnContext(ctx, "the embedded PostgreSQL died; restarting it", "log", p.folder.logFile())
			return p.ensureRunning(ctx)
		})
		if err != nil && ctx.Err() == nil {
			p.log.ErrorContext(ctx, "cannot restart the embedded PostgreSQL; will try again", "error", err)
			_ = sleep(ctx, retryInterval) // The loop's condition sees the context's end.
		}
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
