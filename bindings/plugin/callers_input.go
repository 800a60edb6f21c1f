//go:build cgo

package main

// #include "view.h"
import "C"

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/asticode/go-astiav"
)

// callersInput reads through the callbacks of a program's own AVIOContext.
type callersInput struct {
	view *C.view
	size int64
}

// ReadAt implements [io.ReaderAt], within the input's size.
func (in callersInput) ReadAt(p []byte, offset int64) (n int, err error) {
	const mostAtOnce = 1 << 30
	for n < len(p) {
		size := min(len(p)-n, mostAtOnce)
		code := C.view_read_source(in.view, (*C.uint8_t)(&p[n]), C.int(size), C.int64_t(offset+int64(n)))
		if code < 0 {
			// FFmpeg has no words for a code of the program's own.
			return n, fmt.Errorf("the program's AVIOContext fails with error %d: %w", code, astiav.Error(code))
		}
		n += size
	}
	return n, nil
}

// isFileAt reports whether the file at a path has the very bytes of the input.
func (in callersInput) isFileAt(path string) bool {
	// Even to open a named pipe has effects.
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() != in.size {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // nothing was written
	const atOnce = 1 << 20
	given, found := make([]byte, atOnce), make([]byte, atOnce)
	for offset := int64(0); offset < in.size; offset += atOnce {
		size := min(atOnce, in.size-offset)
		_, givenErr := in.ReadAt(given[:size], offset)
		_, foundErr := io.ReadFull(file, found[:size])
		if givenErr != nil || foundErr != nil || !bytes.Equal(given[:size], found[:size]) {
			return false
		}
	}
	return true
}
