//go:build unix && !linux

package embedded

// behindClosedFolders is empty: only Linux can let another user into folders closed to all but root.
func behindClosedFolders(owner) []runner { return nil }
