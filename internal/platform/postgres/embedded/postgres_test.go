//go:build unix

package embedded

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDatabaseIsDurablePrivateAndKeptBetweenStarts(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	p, err := Start(t.Context(), Options{Dir: dir})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, p.Stop()) })

	for setting, want := range map[string]string{
		"fsync": "on", "synchronous_commit": "on", "full_page_writes": "on", "data_checksums": "on",
		"listen_addresses": "", "is_superuser": "off", "jit": "off", "server_encoding": "UTF8",
	} {
		require.Equal(t, want, ask(t, p.URL(), "SHOW "+setting), setting)
	}
	const locale = "SELECT datcollate || ' ' || datctype FROM pg_database WHERE datname = 'orgdeck'"
	require.Equal(t, "C C", ask(t, p.URL(), locale))
	execute(t, p.URL(), "CREATE DATABASE another")
	execute(t, p.URL(), "CREATE EXTENSION pg_trgm")
	writeNote(t, p.URL())
	postmaster := postmasterOf(t, dir)

	require.NoError(t, p.Stop())

	require.False(t, alive(postmaster))
	requireNote(t, start(t, dir).URL())
}

func TestFailedStatementLeavesNoValueInTheLog(t *testing.T) {
	t.Parallel()
	p := start(t, usedFolder(t))

	_, err := connect(t, p.URL()).Exec(t.Context(),
		"CREATE TABLE keys (k text UNIQUE); INSERT INTO keys VALUES ('hunter2'), ('hunter2')")

	require.Error(t, err)
	require.Contains(t, lastLines(p.folder.logFile()), "duplicate key")
	require.NotContains(t, lastLines(p.folder.logFile()), "hunter2")
}

func TestDataFolderMayBeRelativeLongAndOddlyNamed(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	relative := filepath.Join(`Zoë's "data", $HOME & 100% more`, strings.Repeat("long", 50))
	first := spawn(t, relative, func(c *exec.Cmd) { c.Dir = home })
	databaseURL := first.url(t)
	writeNote(t, databaseURL)
	link := filepath.Join(home, "link")
	require.NoError(t, os.Symlink(relative, link))

	second := start(t, link)

	require.Equal(t, databaseURL, second.URL())
	requireNote(t, second.URL())
	parsed, err := url.Parse(databaseURL)
	require.NoError(t, err)
	require.Equal(t, "/orgdeck", parsed.Path)
	socketParent := filepath.Dir(parsed.Query().Get("host"))
	require.DirExists(t, socketParent)
	require.NoError(t, first.end())
	require.NoError(t, second.Stop())
	require.NoDirExists(t, socketParent)
}

func TestSocketFolderThatIsNotOursIsRefused(t *testing.T) {
	t.Parallel()
	dir := withDatabase(t, filepath.Join(t.TempDir(), "with space"))
	planted := folderOf(t, dir).socketParent()
	require.NoError(t, os.Symlink(t.TempDir(), planted))
	t.Cleanup(func() { require.NoError(t, os.Remove(planted)) })

	_, err := Start(t.Context(), Options{Dir: dir, Throwaway: true})

	require.ErrorContains(t, err, planted+", where the database's socket goes, belongs to someone else")
}

func TestProcessesShareOnePostgresUntilTheLastLeaves(t *testing.T) {
	t.Parallel()
	dir := usedFolder(t)
	first := spawn(t, dir)
	conn := connect(t, first.url(t))
	postmaster := postmasterOf(t, dir)

	require.NoError(t, start(t, dir).Stop())
	require.NoError(t, conn.Ping(t.Context()), "a visitor leaves")

	killed := spawn(t, dir)
	killed.url(t)
	killed.kill(t)
	last := start(t, dir)
	require.NoError(t, first.end())
	require.NoError(t, conn.Ping(t.Context()), "a visitor is killed, and the process that started it leaves")

	require.NoError(t, last.Stop())
	require.False(t, alive(postmaster))
}

func TestFirstStartsAtOnceMakeOneDatabase(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	children := []*child{spawn(t, dir), spawn(t, dir), spawn(t, dir)}

	writeNote(t, children[0].url(t))

	for _, c := range children[1:] {
		requireNote(t, c.url(t))
	}
}

func TestCtrlCLeavesPostgresServingUntilOrgdeckHasDrained(t *testing.T) {
	t.Parallel()
	dir := usedFolder(t)
	orgdeck := spawn(t, dir)
	conn := connect(t, orgdeck.url(t))
	postmaster := postmasterOf(t, dir)

	require.NoError(t, syscall.Kill(-orgdeck.Process.Pid, syscall.SIGINT))

	require.Equal(t, "draining", orgdeck.line())
	_, err := conn.Exec(t.Context(), "SELECT pg_sleep(0.2)")
	require.NoError(t, err)
	require.NoError(t, orgdeck.end())
	require.False(t, alive(postmaster))
}
