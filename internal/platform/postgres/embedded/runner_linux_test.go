package embedded

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

const (
	childLacks = "EMBEDDED_TEST_LACKS"
	nobody     = 65534
	stranger   = 54321
)

func init() { confineChild = confine }

// confine takes from this process, and only from it, what a container might lack.
func confine() error {
	// Secure bits belong to a thread, so the child must start PostgreSQL from this one.
	runtime.LockOSThread()
	var errs []error
	for lack := range strings.FieldsSeq(os.Getenv(childLacks)) {
		switch lack {
		case "namespaces":
			errs = append(errs, os.WriteFile("/proc/sys/user/max_user_namespaces", []byte("0"), 0o600))
		case "capabilities":
			const noAmbientRaise = 1 << 6
			_, _, errno := syscall.RawSyscall(syscall.SYS_PRCTL, syscall.PR_SET_SECUREBITS, noAmbientRaise, 0)
			if errno != 0 {
				errs = append(errs, errno)
			}
		case "postgres":
			passwd := filepath.Join(os.Getenv(childDir), "passwd")
			errs = append(errs,
				os.WriteFile(passwd, []byte("root:x:0:0::/root:/bin/sh\nnobody:x:65534:65534::/:/bin/false\n"), 0o644),
				syscall.Mount(passwd, "/etc/passwd", "", syscall.MS_BIND, ""))
		}
	}
	return errors.Join(errs...)
}

// inContainer makes the child the root of its own namespaces, where it gives up what it lacks.
func inContainer(t *testing.T, lacks string) func(*exec.Cmd) {
	t.Helper()
	needRoot(t)
	ids := []syscall.SysProcIDMap{{Size: nobody + 1}}
	contain := func(c *exec.Cmd) {
		c.Env = append(c.Env, childLacks+"="+lacks)
		c.SysProcAttr = &syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
			UidMappings: ids, GidMappings: ids, GidMappingsEnableSetgroups: true,
		}
	}
	probe := exec.CommandContext(t.Context(), "test", "-w", "/proc/sys/user/max_user_namespaces")
	contain(probe)
	if probe.Run() != nil {
		t.Skip("needs user namespaces to imitate a container")
	}
	return contain
}

func needRoot(t *testing.T) {
	t.Helper()
	if os.Geteuid() != 0 {
		t.Skip("needs root")
	}
}

// tempDir is a data folder, inside a folder of the given mode.
func tempDir(t *testing.T, parentMode os.FileMode) string {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.Chmod(filepath.Dir(dir), parentMode))
	return dir
}

func credential(uid uint32) *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uid, Gid: uid}}
}

func requireClosedToStrangers(t *testing.T, f folder) {
	t.Helper()
	for _, path := range []string{f.socketDir(), f.data(), f.logFile(), f.path("lifeline")} {
		_, err := os.Stat(path)
		require.NoError(t, err)
		try := exec.CommandContext(t.Context(), "/bin/sh", "-c", `test -r "$0" || test -w "$0" || test -x "$0"`, path)
		try.SysProcAttr, try.Dir = credential(stranger), "/"
		require.EqualError(t, try.Run(), "exit status 1", path)
	}
}

func TestRootFindsAWayInAnyContainerAndKeepsTheData(t *testing.T) {
	t.Parallel()
	dir := withDatabase(t, tempDir(t, 0o700))
	for i, c := range []struct {
		lacks      string
		parentMode os.FileMode
		rootsFiles bool
	}{
		{"", 0o700, true},
		{"namespaces", 0o700, false},
		{"namespaces postgres", 0o700, false},
		{"namespaces capabilities", 0o755, false},
		{"postgres", 0o755, true},
	} {
		require.NoError(t, os.Chmod(filepath.Dir(dir), c.parentMode))
		orgdeck := spawn(t, dir, inContainer(t, c.lacks))
		databaseURL := orgdeck.url(t)
		if i == 0 {
			writeNote(t, databaseURL)
		}

		requireNote(t, databaseURL)
		requireClosedToStrangers(t, folderOf(t, dir))
		info, err := os.Stat(folderOf(t, dir).pidFile())
		require.NoError(t, err)
		require.Equal(t, c.rootsFiles, ownerOf(info).uid == 0, "lacking %q", c.lacks)
		require.NoError(t, orgdeck.end())
	}
}

func TestRootMakesANewDatabaseWithoutNamespacesOrAPostgresUser(t *testing.T) {
	t.Parallel()
	orgdeck := spawn(t, tempDir(t, 0o700), inContainer(t, "namespaces postgres"))

	require.Equal(t, "orgdeck", ask(t, orgdeck.url(t), "SELECT current_database()"))
}

func TestRootWithNoWayIsToldWhatToDo(t *testing.T) {
	t.Parallel()
	orgdeck := spawn(t, tempDir(t, 0o700), inContainer(t, "namespaces capabilities"))

	require.Contains(t, orgdeck.line(), "run Orgdeck as an ordinary user who owns DATA_DIR, or set DATABASE_URL")
}

func TestRootLeavesAnOrdinaryUsersDatabaseTheirs(t *testing.T) {
	t.Parallel()
	needRoot(t)
	dir := tempDir(t, 0o755)
	require.NoError(t, os.Chown(dir, nobody, nobody))
	// The test binary lies in a folder that only root may enter.
	asNobody := func(c *exec.Cmd) { c.Path, c.Dir, c.SysProcAttr = "/proc/self/exe", "/", credential(nobody) }
	service := spawn(t, dir, asNobody)
	writeNote(t, service.url(t))
	requireClosedToStrangers(t, folderOf(t, dir))
	require.NoError(t, service.end())

	byRoot := start(t, dir)
	visitor := spawn(t, dir, asNobody)
	requireNote(t, visitor.url(t))
	require.NoError(t, byRoot.Stop())
	require.NoError(t, visitor.end())

	requireNote(t, spawn(t, dir, asNobody).url(t))
}
