//go:build !linux

package fileio

import "os"

// copyInKernel copies nothing here, which leaves it all to the plain copy.
func copyInKernel(*os.File, int64, *os.File, int64, int64) int64 { return 0 }
