package fileio

import (
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

func renameInKernel(from, to string) error {
	return unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_NOREPLACE)
}

// attributesOfContent vouch for a file's bytes, or give them privileges. Writing the file would void them too.
var attributesOfContent = []string{"security.capability", "security.ima", "security.evm"}

// copyAttributes copies what extended attributes it may, an access control list among them.
func copyAttributes(to, from string) {
	const largest = 64 << 10 // the kernel's limit, of a list and of a value
	buffer := make([]byte, largest)
	size, err := unix.Listxattr(from, buffer)
	if err != nil {
		return
	}
	for name := range strings.SplitSeq(string(buffer[:size]), "\x00") {
		if name == "" || slices.Contains(attributesOfContent, name) {
			continue
		}
		if size, err := unix.Getxattr(from, name, buffer); err == nil {
			_ = unix.Setxattr(to, name, buffer[:size], 0) // some are only for root to set
		}
	}
}
