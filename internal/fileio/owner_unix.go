//go:build unix

package fileio

import (
	"os"
	"syscall"
)

// copyOwner gives a file the owner and group of another, or else just the group. It reports whether it gave both.
func copyOwner(to string, from os.FileInfo) bool {
	stat, ok := from.Sys().(*syscall.Stat_t)
	if !ok {
		return false
	}
	if os.Chown(to, int(stat.Uid), int(stat.Gid)) == nil {
		return true
	}
	_ = os.Chown(to, -1, int(stat.Gid)) // only a member of the group may
	return false
}
