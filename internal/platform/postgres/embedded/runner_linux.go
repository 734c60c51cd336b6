package embedded

import "syscall"

const capDACOverride = 1

// behindClosedFolders lists the ways for root to run a program as u inside folders that only root
// may enter, such as its home.
func behindClosedFolders(u owner) []runner {
	inNamespace := runner{
		name: "in a user namespace",
		attr: syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWUSER,
			UidMappings: []syscall.SysProcIDMap{{ContainerID: u.uid, HostID: 0, Size: 1}},
			GidMappings: []syscall.SysProcIDMap{{ContainerID: u.gid, HostID: syscall.Getegid(), Size: 1}},
		},
		files:      owner{0, syscall.Getegid()},
		parentMode: 0o700,
	}
	withCapability := asUser(u, 0o700)
	withCapability.name += " with CAP_DAC_OVERRIDE"
	withCapability.attr.AmbientCaps = []uintptr{capDACOverride}
	return []runner{inNamespace, withCapability}
}
