//go:build unix

package embedded

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
)

// port only names the socket: PostgreSQL listens on no network.
const port = "5432"

// fitsSocket matches the folders that can hold the socket: its path may have 103 bytes on macOS,
// and has to pass unquoted through a URL and through PostgreSQL's list of directories.
var fitsSocket = regexp.MustCompile(`^[\w/.-]{1,80}$`)

// folder is the "postgres" subfolder of the data folder.
type folder struct {
	dir string
	// owner differs from the current user when root runs a command on a service's data.
	owner owner
}

type owner struct{ uid, gid int }

func ownerOf(info fs.FileInfo) owner {
	stat, _ := info.Sys().(*syscall.Stat_t) // It always has this type on Unix.
	return owner{int(stat.Uid), int(stat.Gid)}
}

// take makes o the owner of path. Only root can do that, and only root makes files for another user.
func (o owner) take(path string) error {
	if os.Geteuid() != 0 {
		return nil
	}
	return os.Lchown(path, o.uid, o.gid)
}

func openFolder(dataDir string) (folder, error) {
	if dataDir == "" {
		return folder{}, errors.New("no data folder: set DATA_DIR")
	}
	dir, err := filepath.Abs(filepath.Join(dataDir, "postgres"))
	if err != nil {
		return folder{}, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return folder{}, fmt.Errorf("%w: set DATA_DIR to a folder that you can write to", err)
	}
	// Every spelling of the folder must lead to the same socket.
	if dir, err = filepath.EvalSymlinks(dir); err != nil {
		return folder{}, err
	}
	info, err := os.Stat(dir)
	if err != nil {
		return folder{}, err
	}
	f := folder{dir: dir, owner: ownerOf(info)}
	if uid := os.Geteuid(); uid != 0 && uid != f.owner.uid {
		return folder{}, fmt.Errorf(
			"%s belongs to user %d: run Orgdeck as that user, or set DATA_DIR to another folder", dir, f.owner.uid)
	}
	return f, nil
}

func (f folder) path(name string) string { return filepath.Join(f.dir, name) }
func (f folder) data() string            { return f.path("data") }
func (f folder) logFile() string         { return f.path("postgres.log") }
func (f folder) pidFile() string         { return filepath.Join(f.data(), "postmaster.pid") }
func (f folder) socketDir() string       { return filepath.Join(f.socketParent(), "socket") }

// open opens one of the folder's own files, creating it if need be.
func (f folder) open(name string, flag int) (*os.File, error) {
	file, err := os.OpenFile(f.path(name), flag|os.O_CREATE|syscall.O_NOFOLLOW, 0o600)
	if err != nil {
		return nil, err
	}
	if err := f.owner.take(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// major is the PostgreSQL version that made the database, or 0 if there is none yet.
func (f folder) major() (int, error) {
	if _, err := os.Lstat(f.data()); errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	text, err := os.ReadFile(filepath.Join(f.data(), "PG_VERSION"))
	if err == nil {
		var major int
		if major, err = strconv.Atoi(strings.TrimSpace(string(text))); err == nil {
			return major, nil
		}
	}
	return 0, fmt.Errorf("%s is not a readable PostgreSQL database (move it away to start afresh): %w", f.data(), err)
}

func (f folder) socketParent() string {
	if fitsSocket.MatchString(f.dir) {
		return f.dir
	}
	// TMPDIR will not do: it may be too long as well, and may differ between processes that share the socket.
	sum := sha256.Sum256([]byte(f.dir))
	return fmt.Sprintf("/tmp/orgdeck-%d-%x", f.owner.uid, sum[:12])
}

// makeSocketDir makes an empty folder for the socket that only the runner can enter.
func (f folder) makeSocketDir(as runner) error {
	parent := f.socketParent()
	err := os.Mkdir(parent, 0o700)
	if err == nil {
		err = f.owner.take(parent)
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if !f.ownsDir(parent) {
		return fmt.Errorf("%s, where the database's socket goes, belongs to someone else: remove it", parent)
	}
	if err := os.Chmod(parent, as.parentMode); err != nil {
		return err
	}
	return as.makeEmptyDir(f.socketDir())
}

func (f folder) removeSocketDir() error {
	if parent := f.socketParent(); parent != f.dir && f.ownsDir(parent) {
		return os.RemoveAll(parent)
	}
	return nil
}

func (f folder) ownsDir(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.IsDir() && ownerOf(info).uid == f.owner.uid
}

// postmaster returns the process ID in postmaster.pid if Orgdeck started that process, else 0. One
// that was started by hand, for pg_upgrade say, has its socket elsewhere and is not ours to touch.
func (f folder) postmaster() int {
	const pidLine, socketLine = 0, 4
	text, err := os.ReadFile(f.pidFile())
	lines := strings.Split(string(text), "\n")
	if err != nil || len(lines) <= socketLine || lines[socketLine] != f.socketDir() {
		return 0
	}
	pid, _ := strconv.Atoi(lines[pidLine]) // It is 0 if the line is not a number.
	return max(pid, 0)
}
