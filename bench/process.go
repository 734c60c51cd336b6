package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
)

// server is a process under measurement.
type server struct {
	name, url string
	cmd       *exec.Cmd
	// startedIn is how long it took to answer its first request.
	startedIn time.Duration
}

// serve starts a server on a free loopback port. addressing returns the setting that selects that port.
func serve(ctx context.Context, name string, cmd *exec.Cmd, addressing func(port int) string) (*server, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	port := listener.Addr().(*net.TCPAddr).Port
	if err := listener.Close(); err != nil {
		return nil, err
	}
	s := &server{name: name, url: fmt.Sprint("http://127.0.0.1:", port), cmd: cmd}
	cmd.Env, cmd.Stderr = append(cmd.Env, addressing(port)), os.Stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	for time.Since(start) < time.Minute && ctx.Err() == nil {
		if _, err := s.send(ctx, request{method: http.MethodGet, path: "/readyz"}); err == nil {
			s.startedIn = time.Since(start)
			return s, nil
		}
		time.Sleep(10 * time.Millisecond)
	}
	s.stop()
	return nil, errors.New("it did not start")
}

func (s *server) stop() {
	_ = s.cmd.Process.Signal(syscall.SIGTERM)
	_ = s.cmd.Wait()
}

// residentMB is a process's resident set.
func residentMB(pid int) float64 {
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	var size, resident int
	_, _ = fmt.Sscan(string(statm), &size, &resident)
	return float64(resident*os.Getpagesize()) / (1 << 20)
}

// peakResidentMB is the largest that a process's resident set has been.
func peakResidentMB(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, after, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	_, _ = fmt.Sscan(after, &kilobytes)
	return kilobytes / 1024
}

// cpuTime is the processor time of a process and its children, including those that have exited.
func cpuTime(pid int) (total time.Duration) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if _, rest, found := bytes.Cut(stat, []byte(") ")); found {
		for _, ticks := range strings.Fields(string(rest))[11:15] {
			n, _ := strconv.Atoi(ticks)
			total += time.Duration(n) * 10 * time.Millisecond
		}
	}
	stats, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range stats {
		stat, _ := os.ReadFile(path)
		_, rest, found := bytes.Cut(stat, []byte(") "))
		if found && strings.Fields(string(rest))[1] == strconv.Itoa(pid) {
			child, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			total += cpuTime(child)
		}
	}
	return total
}

func (b *bench) postmaster() (pid int) {
	content, _ := os.ReadFile(filepath.Join(b.dir, "postgres", "data", "postmaster.pid"))
	_, _ = fmt.Sscan(string(content), &pid)
	return pid
}

func (b *bench) databaseURL(user, database string) string {
	return strings.Replace(b.postgres.URL(), "orgdeck@/orgdeck", user+"@/"+database, 1)
}

// withDatabase runs fn on a connection of the superuser's.
func (b *bench) withDatabase(ctx context.Context, database string, fn func(*pgx.Conn) error) error {
	conn, err := pgx.Connect(ctx, b.databaseURL("postgres", database))
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	return fn(conn)
}

// exec runs scripts, each in a transaction of its own.
func (b *bench) exec(ctx context.Context, database string, scripts ...string) error {
	return b.withDatabase(ctx, database, func(conn *pgx.Conn) error {
		for _, script := range scripts {
			if _, err := conn.Exec(ctx, script); err != nil {
				return err
			}
		}
		return nil
	})
}

// output runs a command. If that fails, the error includes what it wrote to stderr.
func output(cmd *exec.Cmd) ([]byte, error) {
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s: %w: %s", filepath.Base(cmd.Path), err, exit.Stderr)
	}
	return out, err
}
