//go:build unix

package embedded

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"
)

// The test binary stands in for a second Orgdeck process when this variable names a data folder.
const childDir = "EMBEDDED_TEST_DIR"

// confineChild lets a test take powers away from the child before it starts PostgreSQL.
var confineChild = func() error { return nil }

func TestMain(m *testing.M) {
	dir := os.Getenv(childDir)
	if dir == "" {
		os.Exit(runTests(m))
	}
	if err := actAsOrgdeck(dir); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

// template is a stopped database. Copying it takes a fraction of the time that initdb does.
var template string

func runTests(m *testing.M) int {
	dir, err := os.MkdirTemp("", "orgdeck-template")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	p, err := Start(context.Background(), Options{Dir: dir, Throwaway: true})
	if err == nil {
		template, err = p.folder.data(), p.Stop()
	}
	if err != nil {
		fmt.Println(err)
		return 1
	}
	return m.Run()
}

// withDatabase makes dir a data folder that Orgdeck has run in before.
func withDatabase(t *testing.T, dir string) string {
	t.Helper()
	require.NoError(t, os.CopyFS(folderOf(t, dir).data(), os.DirFS(template)))
	return dir
}

func usedFolder(t *testing.T) string {
	t.Helper()
	return withDatabase(t, t.TempDir())
}

// actAsOrgdeck prints its URL and runs until its input ends. Interrupted, it says so and runs on,
// like a server that drains its requests.
func actAsOrgdeck(dir string) error {
	interrupted := make(chan os.Signal, 1)
	signal.Notify(interrupted, os.Interrupt)
	go func() {
		<-interrupted
		fmt.Println("draining")
	}()
	if err := confineChild(); err != nil {
		return err
	}
	p, err := Start(context.Background(), Options{Dir: dir, Throwaway: true})
	if err != nil {
		return err
	}
	fmt.Println(p.URL())
	if order, _ := io.ReadAll(os.Stdin); string(order) == "panic" {
		panic("as ordered")
	}
	return p.Stop()
}

type child struct {
	*exec.Cmd
	in  io.WriteCloser
	out *bufio.Reader
}

// spawn runs another Orgdeck on dir, in a process group of its own as a shell would.
func spawn(t *testing.T, dir string, adjust ...func(*exec.Cmd)) *child {
	t.Helper()
	self, err := os.Executable()
	require.NoError(t, err)
	c := &child{Cmd: exec.CommandContext(context.WithoutCancel(t.Context()), self)}
	c.Env = append(os.Environ(), childDir+"="+dir)
	c.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	for _, f := range adjust {
		f(c.Cmd)
	}
	c.in, err = c.StdinPipe()
	require.NoError(t, err)
	out, err := c.StdoutPipe()
	require.NoError(t, err)
	c.out = bufio.NewReader(out)
	require.NoError(t, c.Start())
	t.Cleanup(func() { _ = c.end() })
	return c
}

func (c *child) line() string {
	line, _ := c.out.ReadString('\n')
	return strings.TrimSpace(line)
}

// url waits until the child has its database.
func (c *child) url(t *testing.T) string {
	t.Helper()
	line := c.line()
	if !strings.HasPrefix(line, "postgres://") {
		rest, _ := io.ReadAll(c.out)
		t.Fatalf("the child did not start: %s\n%s", line, rest)
	}
	return line
}

func (c *child) end() error {
	_ = c.in.Close()
	return c.Wait()
}

func (c *child) kill(t *testing.T) {
	t.Helper()
	require.NoError(t, c.Process.Kill())
	require.Error(t, c.Wait())
}

func start(t *testing.T, dir string) *Postgres {
	t.Helper()
	p, err := Start(t.Context(), Options{Dir: dir, Throwaway: true})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, p.Stop()) })
	return p
}

func connect(t *testing.T, url string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close(context.Background()) })
	return conn
}

func execute(t *testing.T, url, sql string) {
	t.Helper()
	_, err := connect(t, url).Exec(t.Context(), sql)
	require.NoError(t, err)
}

func ask(t *testing.T, url, sql string) string {
	t.Helper()
	var answer string
	require.NoError(t, connect(t, url).QueryRow(t.Context(), sql).Scan(&answer))
	return answer
}

func writeNote(t *testing.T, url string) {
	t.Helper()
	execute(t, url, "CREATE TABLE notes AS SELECT 'Zoë was here' AS note")
}

func requireNote(t *testing.T, url string) {
	t.Helper()
	require.Equal(t, "Zoë was here", ask(t, url, "SELECT note FROM notes"))
}

func folderOf(t *testing.T, dir string) folder {
	t.Helper()
	f, err := openFolder(dir)
	require.NoError(t, err)
	return f
}

func postmasterOf(t *testing.T, dir string) int {
	t.Helper()
	pid := folderOf(t, dir).postmaster()
	require.NotZero(t, pid)
	return pid
}

func alive(pid int) bool { return syscall.Kill(pid, 0) == nil }

// eventually polls for something that another process does, since that process cannot tell the test.
func eventually(t *testing.T, condition func() bool) {
	t.Helper()
	require.Eventually(t, condition, time.Minute, pollInterval)
}
