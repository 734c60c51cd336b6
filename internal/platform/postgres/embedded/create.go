//go:build unix

package embedded

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// createIfMissing makes the database under another name and renames it when it is whole, so that an
// interrupted first start leaves nothing that could be mistaken for data.
func (p *Postgres) createIfMissing(ctx context.Context) error {
	if major, err := p.folder.major(); err != nil || major != 0 {
		return err
	}
	bin, as, err := p.programs(ctx)
	if err != nil {
		return err
	}
	// initdb inherits this lock. If it outlives a killed Orgdeck, the next start therefore waits for it.
	serverLock, err := p.locks.claimServer()
	if err != nil {
		return err
	}
	defer serverLock.Close()
	draft := p.folder.path("data.new")
	if err := as.makeEmptyDir(draft); err != nil {
		return err
	}

	safety, privilege := "--data-checksums", "CREATEDB"
	if p.throwaway {
		safety, privilege = "--no-sync", "SUPERUSER"
	}
	// The C locale orders text by its bytes, which no upgrade of the system's libraries can change
	// under an index. Trust is safe because only the folder's owner can reach the socket.
	initdb := as.command(ctx, filepath.Join(bin, "initdb"), "--pgdata", draft, "--username=postgres",
		"--encoding=UTF8", "--locale=C", "--auth-local=trust", "--auth-host=reject", safety)
	initdb.ExtraFiles = []*os.File{serverLock}
	if err := run(initdb); err != nil {
		return err
	}

	setup := as.command(ctx, filepath.Join(bin, "postgres"), "--single", "-D", draft,
		"--exit_on_error=on", p.fsyncSetting(), "postgres")
	setup.Stdin = strings.NewReader("CREATE ROLE orgdeck LOGIN " + privilege + "\n" +
		"CREATE DATABASE orgdeck OWNER orgdeck\n")
	setup.ExtraFiles = initdb.ExtraFiles
	if err := run(setup); err != nil {
		return err
	}
	return renameDurably(draft, p.folder.data())
}

func renameDurably(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(to))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
