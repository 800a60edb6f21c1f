//go:build !unix

package fileio

import "os"

func copyOwner(string, os.FileInfo) bool { return false }
