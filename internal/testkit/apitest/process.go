//go:build unix

package apitest

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// binary returns the path in ORGDECK_BIN, or else builds the program on first use.
var binary = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("ORGDECK_BIN"); path != "" {
		return path, nil
	}
	path := filepath.Join(cluster.dir, "orgdeck")
	build := exec.CommandContext(context.Background(),
		"go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", path, "github.com/orgdeck/orgdeck")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return path, nil
})

// servingLine finds the server's IP address and port, in a log of either format. It matches only a whole line,
// so that it never yields half a port number.
var servingLine = regexp.MustCompile(`msg"?[=:]"?serving[" ,]+address"?[=:]"?([\d.:]+).*\n`)

// banner matches the start-up banner as far as its "API" line, which every configuration prints.
var banner = regexp.MustCompile(`Orgdeck is ready\.\n(?s:.*)\n  API .*\n`)

// Process is a world that the real binary serves, on an embedded database. Its URL outlasts
// restarts. It has no Server and no DB, and a test cannot move its Clock.
type Process struct {
	*World
	DataDir string
	// Env is all the environment that the binary gets.
	Env map[string]string

	front  *Proxy
	cmd    *exec.Cmd
	exited chan struct{}
}

// NewProcess prepares a Process without starting it.
func NewProcess(t testing.TB) *Process {
	p := &Process{DataDir: t.TempDir(), front: NewProxy(t)}
	p.front.Set(Down)
	p.World = &World{
		T: t, URL: "http://" + p.front.Addr, Clock: &Clock{}, Log: &Log{}, people: new(atomic.Uint32),
		client: &http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: Patience},
	}
	p.Mail = newMailbox(p.World)
	p.Env = map[string]string{
		"PATH": os.Getenv("PATH"), "HOME": os.Getenv("HOME"), "TMPDIR": p.DataDir, "DATA_DIR": p.DataDir,
		"LISTEN_ADDR": "127.0.0.1:0", "PUBLIC_URL": p.URL,
		"SMTP_URL": "smtp://" + p.Mail.address, "MAIL_FROM": "orgdeck@example.com",
	}
	t.Cleanup(func() {
		if p.cmd != nil {
			p.Signal(syscall.SIGTERM)
		}
		if log := p.Log.String(); t.Failed() {
			t.Log("the end of the server's log:\n" + log[max(0, len(log)-10_000):])
		}
	})
	return p
}

// Start starts the server, and waits until it says that it is ready. All that it prints goes to Log.
func (p *Process) Start(args ...string) {
	p.T.Helper()
	before := len(p.Log.String())
	cmd, exited := p.command(args), make(chan struct{})
	cmd.Stdout, cmd.Stderr = p.Log, p.Log // With one writer, both share a pipe and keep their order.
	require.NoError(p.T, cmd.Start())
	p.cmd, p.exited = cmd, exited
	go func() {
		_ = cmd.Wait()
		close(exited)
	}()

	ready := func() bool {
		output := p.Log.String()[before:]
		return banner.MatchString(output) && servingLine.MatchString(output)
	}
	for timeout := time.After(2 * Patience); !ready(); {
		select {
		case <-exited:
			p.cmd = nil
			p.T.Fatal("the server ended before it was ready")
		case <-timeout:
			p.T.Fatal("the server did not get ready")
		case <-time.After(20 * time.Millisecond):
		}
	}
	p.front.setTarget("tcp", servingLine.FindStringSubmatch(p.Log.String()[before:])[1])
	p.front.Set(Up)
}

// Signal signals the server's process group, as a terminal does, and returns the exit code.
func (p *Process) Signal(signal syscall.Signal) int {
	p.T.Helper()
	cmd := p.cmd
	p.cmd = nil
	p.front.setTarget("", "") // Its port is about to be free for others.
	require.NoError(p.T, syscall.Kill(-cmd.Process.Pid, signal))
	select {
	case <-p.exited:
	case <-time.After(Patience):
		_ = cmd.Process.Kill()
		p.T.Fatal("the server did not end")
	}
	return cmd.ProcessState.ExitCode()
}

// TryCommand runs the binary to its end.
func (p *Process) TryCommand(args ...string) Output {
	var out, err strings.Builder
	cmd := p.command(args)
	cmd.Stdout, cmd.Stderr = &out, &err
	require.NoError(p.T, cmd.Start())
	defer time.AfterFunc(2*Patience, func() { _ = cmd.Process.Kill() }).Stop()
	_ = cmd.Wait()
	return Output{out.String(), err.String(), cmd.ProcessState.ExitCode()}
}

// Command is TryCommand for a command that must succeed.
func (p *Process) Command(args ...string) Output {
	p.T.Helper()
	output := p.TryCommand(args...)
	require.Zero(p.T, output.Code, output.Err)
	return output
}

func (p *Process) command(args []string) *exec.Cmd {
	path, err := binary()
	require.NoError(p.T, err)
	cmd := exec.CommandContext(context.Background(), path, args...)
	cmd.Dir, cmd.SysProcAttr = "/", &syscall.SysProcAttr{Setpgid: true}
	for name, value := range p.Env {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	return cmd
}
