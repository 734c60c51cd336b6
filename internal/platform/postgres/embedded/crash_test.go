//go:build unix

package embedded

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestPostgresStopsByItselfWhenOrgdeckDies(t *testing.T) {
	t.Parallel()
	dir := usedFolder(t)
	orgdeck := spawn(t, dir)
	orgdeck.url(t)
	postmaster := postmasterOf(t, dir)
	orgdeck.kill(t)
	eventually(t, func() bool { return !alive(postmaster) })

	orgdeck = spawn(t, dir)
	orgdeck.url(t)
	postmaster = postmasterOf(t, dir)
	_, err := io.WriteString(orgdeck.in, "panic")
	require.NoError(t, err)
	require.Error(t, orgdeck.end())
	eventually(t, func() bool { return !alive(postmaster) })
}

func TestNextStartRecoversFromAnyKill(t *testing.T) {
	t.Parallel()
	for name, crash := range map[string]func(t *testing.T, orgdeck *child, f folder){
		"of Orgdeck": func(t *testing.T, orgdeck *child, _ folder) {
			orgdeck.kill(t)
		},
		"of Orgdeck and the keeper": func(t *testing.T, orgdeck *child, f folder) {
			killKeeper(t, f.postmaster())
			orgdeck.kill(t)
		},
		"of everything, with the postmaster's ID reused": func(t *testing.T, orgdeck *child, f folder) {
			postmaster := f.postmaster()
			require.NoError(t, orgdeck.Process.Signal(syscall.SIGSTOP))
			require.NoError(t, syscall.Kill(postmaster, syscall.SIGKILL))
			orgdeck.kill(t)
			text, err := os.ReadFile(f.pidFile())
			require.NoError(t, err)
			reused := strings.Replace(string(text), strconv.Itoa(postmaster), strconv.Itoa(os.Getpid()), 1)
			require.NoError(t, os.WriteFile(f.pidFile(), []byte(reused), 0o600))
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := usedFolder(t)
			orgdeck := spawn(t, dir)
			writeNote(t, orgdeck.url(t))

			crash(t, orgdeck, folderOf(t, dir))

			requireNote(t, start(t, dir).URL())
		})
	}
}

// killKeeper kills the rest of the postmaster's process group, which is the keeper's two shells.
func killKeeper(t *testing.T, postmaster int) {
	t.Helper()
	group, err := syscall.Getpgid(postmaster)
	require.NoError(t, err)
	processes, err := os.ReadDir("/proc")
	if err != nil {
		t.Skip("needs /proc to find the keeper")
	}
	for _, process := range processes {
		if name, _ := os.ReadFile("/proc/" + process.Name() + "/comm"); string(name) == "sh\n" {
			pid, _ := strconv.Atoi(process.Name())
			if its, _ := syscall.Getpgid(pid); its == group {
				_ = syscall.Kill(pid, syscall.SIGKILL)
			}
		}
	}
}

func TestRunningOrgdeckRestartsAKilledPostgres(t *testing.T) {
	t.Parallel()
	dir := usedFolder(t)
	starter := spawn(t, dir)
	writeNote(t, starter.url(t))
	p := start(t, dir)
	require.NoError(t, starter.end())

	for range 2 {
		killed := postmasterOf(t, dir)
		require.NoError(t, syscall.Kill(killed, syscall.SIGKILL))

		eventually(t, func() bool { return !alive(killed) && p.ping(t.Context()) == nil })
		requireNote(t, p.URL())
	}
}

func TestInterruptedFirstStartDoesNotWedgeTheFolder(t *testing.T) {
	t.Parallel()
	// On a busy machine, the database can be finished before the interruption comes. Such an attempt shows nothing.
	for range 10 {
		if dir := t.TempDir(); cancelFirstStart(t, dir) && killFirstStart(t, dir) {
			require.Equal(t, "orgdeck", ask(t, start(t, dir).URL(), "SELECT current_database()"))
			return
		}
	}
	t.Fatal("no start was interrupted in time")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// controlFile is a file that initdb writes early, into the database that it is making.
func controlFile(f folder) string { return filepath.Join(f.path("data.new"), "global", "pg_control") }

// cancelFirstStart cancels a start while it makes the database, and reports whether that came in time.
func cancelFirstStart(t *testing.T, dir string) bool {
	f := folderOf(t, dir)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		for !exists(controlFile(f)) && sleep(ctx, pollInterval) == nil {
			continue
		}
		cancel()
	}()
	p, err := Start(ctx, Options{Dir: dir, Throwaway: true})
	if err == nil {
		require.NoError(t, p.Stop())
		return false
	}
	require.ErrorIs(t, err, context.Canceled)
	return !exists(f.data())
}

// killFirstStart is cancelFirstStart for a kill, after which initdb lives on without Orgdeck.
func killFirstStart(t *testing.T, dir string) bool {
	f := folderOf(t, dir)
	require.NoError(t, os.Remove(controlFile(f))) // The cancelled start has left it.
	orgdeck := spawn(t, dir)
	eventually(t, func() bool { return exists(controlFile(f)) || exists(f.data()) })
	orgdeck.kill(t)
	return !exists(f.data())
}

func TestPostgresThatCannotStartSaysWhy(t *testing.T) {
	t.Parallel()
	dir := usedFolder(t)
	p := start(t, dir)
	require.NoError(t, p.Stop())
	settings := filepath.Join(p.folder.data(), "postgresql.conf")
	require.NoError(t, os.WriteFile(settings, []byte("no_such_setting = 1\n"), 0o600))

	_, err := Start(t.Context(), Options{Dir: dir})

	require.ErrorContains(t, err, `unrecognized configuration parameter "no_such_setting"`)
}
