package fileio

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// copyInKernel returns how much it copied. It stops at any trouble, which the
// plain copy of the rest then meets and explains.
func copyInKernel(to *os.File, toOffset int64, from *os.File, fromOffset, size int64) int64 {
	defer runtime.KeepAlive(to)
	defer runtime.KeepAlive(from)
	var done int64
	for done < size {
		// The call advances both offsets. Its length must fit an int of 32 bits.
		length := int(min(size-done, 1<<30))
		n, err := unix.CopyFileRange(int(from.Fd()), &fromOffset, int(to.Fd()), &toOffset, length, 0)
		if err != nil || n <= 0 {
			break
		}
		done += int64(n)
	}
	return done
}
