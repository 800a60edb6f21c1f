package fileio

import (
	"context"
	"errors"
	"os"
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

// writeOut sends a file to the disk piece by piece, which unlike a sync can be stopped. It makes nothing safe.
func writeOut(ctx context.Context, file *os.File) error {
	const (
		piece = 8 << 20
		// ahead is how much is on its way while a piece is waited for.
		ahead = 4 * piece
		await = unix.SYNC_FILE_RANGE_WRITE | unix.SYNC_FILE_RANGE_WAIT_AFTER
	)
	info, err := file.Stat()
	for offset := int64(0); err == nil && offset+ahead < info.Size() && ctx.Err() == nil; offset += piece {
		withDescriptor(file, func(descriptor int) {
			_ = unix.SyncFileRange(descriptor, offset, ahead, unix.SYNC_FILE_RANGE_WRITE) // the wait tells more
			err = unix.SyncFileRange(descriptor, offset, piece, await)
		})
	}
	// A failure of the disk is reported only once, so the sync would not meet it again.
	if err != nil && !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, unix.EPERM) {
		return err
	}
	return ctx.Err()
}
