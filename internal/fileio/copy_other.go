//go:build !linux

package fileio

import "os"

func copyInKernel(*os.File, int64, *os.File, int64, int64) int64 { return 0 }
