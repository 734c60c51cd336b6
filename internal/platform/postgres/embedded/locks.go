//go:build unix

package embedded

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"
)

const pollInterval = 10 * time.Millisecond

// locks is how the processes on one folder know about each other.
type locks struct {
	folder folder
	// turn is held by the process that is joining, leaving or restarting PostgreSQL. It guards the other locks.
	turn *os.File
	// clients is shared by the Orgdeck processes that use PostgreSQL.
	clients *os.File
	// server is inherited by every PostgreSQL process, so it is free only when all have ended.
	server *os.File
	// lifeline is a named pipe that every client holds open and none writes to. The keeper, which is
	// a shell script and cannot test a lock, reads from it. That read ends when the last client has gone.
	lifeline *os.File
}

func openLocks(f folder) (*locks, error) {
	l := &locks{folder: f}
	var errs [3]error
	l.turn, errs[0] = f.open("turn.lock", os.O_RDWR)
	l.clients, errs[1] = f.open("clients.lock", os.O_RDWR)
	l.server, errs[2] = f.open("server.lock", os.O_RDWR)
	if err := errors.Join(errs[:]...); err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

func (l *locks) close() {
	for _, file := range []*os.File{l.lifeline, l.server, l.clients, l.turn} {
		_ = file.Close() // Nothing was written, and a nil file only returns an error.
	}
}

// inTurn runs do while no other process starts or stops this folder's PostgreSQL.
func (l *locks) inTurn(ctx context.Context, do func(context.Context) error) error {
	for {
		err := lock(l.turn, syscall.LOCK_EX)
		if err == nil {
			defer unlock(l.turn)
			return do(ctx)
		}
		if !errors.Is(err, syscall.EWOULDBLOCK) {
			return err
		}
		if err := sleep(ctx, pollInterval); err != nil {
			return err
		}
	}
}

// use makes this process a client, until release or its death.
func (l *locks) use() (err error) {
	path := l.folder.path("lifeline")
	if err := syscall.Mkfifo(path, 0o600); err != nil && !errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("create the named pipe %s: %w", path, err)
	}
	// Opening a pipe for writing alone would block until it has a reader.
	if l.lifeline, err = l.folder.open("lifeline", os.O_RDWR); err != nil {
		return err
	}
	return lock(l.clients, syscall.LOCK_SH)
}

func (l *locks) release() {
	_ = l.lifeline.Close() // Nothing was written to it.
	unlock(l.clients)
}

// inUse reports whether there are clients. The caller must not be one.
func (l *locks) inUse() bool { return heldElsewhere(l.clients) }

func (l *locks) serverAlive() bool { return heldElsewhere(l.server) }

// claimServer returns the server lock for a child to inherit. Closing the file leaves it with the child.
func (l *locks) claimServer() (*os.File, error) {
	file, err := l.folder.open("server.lock", os.O_RDWR)
	if err != nil {
		return nil, err
	}
	if err := lock(file, syscall.LOCK_EX); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

func heldElsewhere(file *os.File) bool {
	defer unlock(file)
	return lock(file, syscall.LOCK_EX) != nil
}

func lock(file *os.File, how int) error {
	if err := syscall.Flock(int(file.Fd()), how|syscall.LOCK_NB); err != nil {
		return fmt.Errorf("lock %s: %w", file.Name(), err)
	}
	return nil
}

func unlock(file *os.File) {
	_ = lock(file, syscall.LOCK_UN) // This cannot fail on an open file.
}
