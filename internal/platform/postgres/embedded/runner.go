//go:build unix

package embedded

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// runner is a way to run PostgreSQL's server programs, which refuse to run as root.
type runner struct {
	name string
	attr syscall.SysProcAttr
	// files is who owns the files that the programs make.
	files owner
	// parentMode is the strictest mode of the enclosing folders that still lets the programs reach those files.
	parentMode fs.FileMode
}

// chooseRunner returns the first way that works here, since containers forbid one or another.
func chooseRunner(ctx context.Context, f folder, bin string) (runner, error) {
	var failures []error
	for _, r := range runners(f) {
		if err := os.Chmod(f.dir, r.parentMode); err != nil {
			return runner{}, err
		}
		const probe = `cd "$1" && "$2" --version`
		err := run(r.command(ctx, "/bin/sh", "-c", probe, "sh", f.dir, filepath.Join(bin, "postgres")))
		if err == nil {
			return r, nil
		}
		failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
	}
	const advice = "run Orgdeck as an ordinary user who owns DATA_DIR, or set DATABASE_URL"
	if len(failures) == 0 {
		return runner{}, errors.New(
			"PostgreSQL refuses to run as root, and there is no user postgres or nobody: " + advice)
	}
	return runner{}, fmt.Errorf("found no way to run PostgreSQL: %s\n%w", advice, errors.Join(failures...))
}

func runners(f folder) []runner {
	if os.Geteuid() != 0 {
		return []runner{{name: "as this user", files: f.owner, parentMode: 0o700}}
	}
	if f.owner.uid != 0 {
		return []runner{asUser(f.owner, 0o700)}
	}
	// initdb insists on a user that has a name.
	for _, name := range []string{"postgres", "nobody"} {
		if u, err := user.Lookup(name); err == nil {
			uid, _ := strconv.Atoi(u.Uid) // Always numbers on Unix.
			gid, _ := strconv.Atoi(u.Gid)
			return append(behindClosedFolders(owner{uid, gid}), asUser(owner{uid, gid}, 0o711))
		}
	}
	return nil
}

func asUser(u owner, parentMode fs.FileMode) runner {
	credential := &syscall.Credential{Uid: uint32(u.uid), Gid: uint32(u.gid)} //nolint:gosec // IDs have 32 bits.
	return runner{
		name:       fmt.Sprintf("as user %d", u.uid),
		attr:       syscall.SysProcAttr{Credential: credential},
		files:      u,
		parentMode: parentMode,
	}
}

// command prepares a program in a session of its own, where a terminal's Ctrl-C does not reach it.
func (r runner) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	attr := r.attr
	attr.Setsid = true
	cmd.SysProcAttr = &attr
	cmd.Dir = "/"
	cmd.Env = programEnv()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}

// programEnv leaves out Orgdeck's secrets, and the PG variables that are meant for other databases.
func programEnv() []string {
	return []string{
		"LC_ALL=C", "TZ=UTC", "PATH=" + os.Getenv("PATH"), "LD_LIBRARY_PATH=" + os.Getenv("LD_LIBRARY_PATH"),
	}
}

func (r runner) makeEmptyDir(path string) error {
	if err := os.RemoveAll(path); err != nil {
		return err
	}
	if err := os.Mkdir(path, 0o700); err != nil {
		return err
	}
	return r.files.take(path)
}

// adopt gives a database's files to the runner's user. They may have been copied here, or made by another runner.
func (r runner) adopt(data string) error {
	info, err := os.Stat(data)
	if err != nil {
		return err
	}
	if ownerOf(info).uid != r.files.uid {
		err := filepath.WalkDir(data, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || path == data {
				return err
			}
			return r.files.take(path)
		})
		if err != nil {
			return err
		}
		// The folder itself goes last, so that an interrupted walk is taken up again.
		if err := r.files.take(data); err != nil {
			return err
		}
	}
	return os.Chmod(data, 0o700) //nolint:gosec // A folder needs its search bit.
}
