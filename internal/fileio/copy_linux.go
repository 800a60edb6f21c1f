package fileio

import (
	"os"

	"golang.org/x/sys/unix"
)

// copyInKernel returns how much it copied. It stops at any trouble, which the
// plain copy of the rest then meets and explains.
func copyInKernel(to *os.File, toOffset int64, from *os.File, fromOffset, size int64) (done int64) {
	// A cancelled job closes its input, which is noticed between two calls.
	const atOnce = 8 << 20
	for done < size {
		var n int
		withDescriptor(from, func(source int) {
			withDescriptor(to, func(target int) {
				// The call advances both offsets.
				n, _ = unix.CopyFileRange(source, &fromOffset, target, &toOffset, int(min(size-done, atOnce)), 0)
			})
		})
		if n <= 0 {
			break
		}
		done += int64(n)
	}
	return done
}

// withDescriptor calls use unless the file is closed. Its descriptor cannot become another file's meanwhile.
func withDescriptor(file *os.File, use func(descriptor int)) {
	if raw, err := file.SyscallConn(); err == nil {
		_ = raw.Control(func(descriptor uintptr) { use(int(descriptor)) }) // it fails only if the file is closed
	}
}
