//go:build unix

package embedded

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	// slowAfter is how long a start may take before it is logged, and a shutdown before it is requested again.
	slowAfter = 3 * time.Second
	// patience bounds a shutdown, and the wait for a server that does not answer at all.
	patience = time.Minute
	// maxLogSize is the size past which a start empties PostgreSQL's log.
	maxLogSize = 8 << 20
)

// keeper runs PostgreSQL, and asks for a fast shutdown once the lifeline (file 3) has no writer. It
// is a separate process, so that it can act when Orgdeck was killed. It is PostgreSQL's parent, so
// that PostgreSQL is reaped even in a container without an init process.
const keeper = `"$@" 3<&- & server=$!
{ read -r _ <&3; kill -INT $server; } 4<&- & reader=$!
wait $server; kill $reader 2>/dev/null; wait`

func (p *Postgres) settings() []string {
	connections := "100"
	if p.throwaway {
		connections = "300"
	}
	return []string{
		"--listen_addresses=",
		"--port=" + port,
		"--unix_socket_directories=" + p.folder.socketDir(),
		"--unix_socket_permissions=0700",
		"--max_connections=" + connections,
		"--shared_buffers=256MB",
		"--random_page_cost=1.1",
		// Compiling a query takes longer than running any of ours.
		"--jit=off",
		// The text and the details of a failed statement can hold secrets.
		"--log_min_error_statement=panic",
		"--log_error_verbosity=terse",
		"--log_checkpoints=off",
		p.fsyncSetting(),
	}
}

func (p *Postgres) fsyncSetting() string { return fmt.Sprintf("--fsync=%t", !p.throwaway) }

// programs finds the server programs for this folder, and a way to run them.
func (p *Postgres) programs(ctx context.Context) (bin string, as runner, err error) {
	if bin, err = p.binaries(ctx); err != nil {
		return "", runner{}, err
	}
	as, err = chooseRunner(ctx, p.folder, bin)
	return bin, as, err
}

// binaries finds the programs of the major version that made the folder.
func (p *Postgres) binaries(ctx context.Context) (string, error) {
	major, err := p.folder.major()
	if err != nil {
		return "", err
	}
	return thisMachine(p.log).server(ctx, major)
}

// ensureRunning launches PostgreSQL unless it runs, and waits until it takes connections.
func (p *Postgres) ensureRunning(ctx context.Context) error {
	slow := time.AfterFunc(slowAfter, func() {
		p.log.InfoContext(ctx, "waiting for the embedded PostgreSQL", "log", p.folder.logFile())
	})
	defer slow.Stop()

	launched, lastHeard := false, time.Now()
	for {
		if !p.locks.serverAlive() {
			if launched {
				return fmt.Errorf("it did not start; %s ends:\n%s", p.folder.logFile(), lastLines(p.folder.logFile()))
			}
			if err := p.launch(ctx); err != nil {
				return err
			}
			launched, lastHeard = true, time.Now()
		}
		err := p.ping(ctx)
		refusal, answered := errors.AsType[*pgconn.PgError](err)
		switch {
		case err == nil:
			return nil
		case answered && strings.HasPrefix(refusal.Code, "57"):
			// It is starting or recovering from a crash, which takes as long as it takes.
			lastHeard = time.Now()
		case answered, time.Since(lastHeard) > patience:
			return err
		}
		if err := sleep(ctx, pollInterval); err != nil {
			return err
		}
	}
}

func (p *Postgres) ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	conn, err := pgconn.Connect(ctx, p.URL())
	if err != nil {
		return err
	}
	return conn.Close(ctx)
}

func (p *Postgres) launch(ctx context.Context) error {
	bin, as, err := p.programs(ctx)
	if err != nil {
		return err
	}
	serverLock, err := p.locks.claimServer()
	if err != nil {
		return err
	}
	defer serverLock.Close()
	// The lock proves that our last postmaster is dead. PostgreSQL would judge by its process ID,
	// which a restarted container has often given to something else.
	if p.folder.postmaster() != 0 {
		if err := os.Remove(p.folder.pidFile()); err != nil {
			return err
		}
	}
	if err := errors.Join(as.adopt(p.folder.data()), p.folder.makeSocketDir(as)); err != nil {
		return err
	}
	lifeline, err := p.folder.open("lifeline", os.O_RDONLY)
	if err != nil {
		return err
	}
	defer lifeline.Close()
	log, err := p.openLog()
	if err != nil {
		return err
	}
	defer log.Close()

	args := []string{"-c", keeper, "orgdeck-keeper", filepath.Join(bin, "postgres"), "-D", p.folder.data()}
	cmd := as.command(context.WithoutCancel(ctx), "/bin/sh", append(args, p.settings()...)...)
	cmd.Stdout, cmd.Stderr = log, log
	cmd.ExtraFiles = []*os.File{lifeline, serverLock}
	if err := cmd.Start(); err != nil {
		return err
	}
	go func() { _ = cmd.Wait() }() // Only reaps it: the server lock says whether PostgreSQL lives.
	return nil
}

func (p *Postgres) openLog() (*os.File, error) {
	flag := os.O_WRONLY | os.O_APPEND
	if info, err := os.Stat(p.folder.logFile()); err == nil && info.Size() > maxLogSize {
		flag |= os.O_TRUNC
	}
	return p.folder.open(filepath.Base(p.folder.logFile()), flag)
}

func lastLines(path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		return err.Error()
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	return strings.Join(lines[max(0, len(lines)-6):], "\n")
}

// awaitShutdown waits for a PostgreSQL without clients to end.
func (p *Postgres) awaitShutdown(ctx context.Context) error {
	began, asked := time.Now(), false
	for p.locks.serverAlive() {
		if time.Since(began) > patience {
			return fmt.Errorf("PostgreSQL has not shut down after %s: see %s", patience, p.folder.logFile())
		}
		// The keeper has already asked PostgreSQL to shut down, unless the keeper was killed too.
		if !asked && time.Since(began) > slowAfter {
			asked = true
			if pid := p.folder.postmaster(); pid != 0 {
				_ = syscall.Kill(pid, syscall.SIGINT) // It may have just ended.
			}
		}
		if err := sleep(ctx, pollInterval); err != nil {
			return err
		}
	}
	return nil
}
