//go:build cgo

// Command plugin is libuncv, the C shared library that uncv.h describes.
package main

/*
#cgo pkg-config: libavformat libavcodec libavutil
#include "messages.h"
#include "uncv.h"
#include "view.h"
#include <errno.h>
#include <libavutil/error.h>
#include <stdlib.h>
*/
import "C"

import (
	"errors"
	"io"
	"io/fs"
	"runtime/cgo"
	"strings"
	"syscall"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/internal/view"
	"github.com/uncv-go/uncv/media"
)

// main is never called, but a shared library must have one.
func main() {}

// withText lends a string to C for the length of a call.
func withText(s string, use func(*C.char)) {
	c := C.CString(s)
	defer C.free(unsafe.Pointer(c))
	use(c)
}

func warn(w media.Warning) {
	withText(text.Escape(w.Message), func(c *C.char) { C.plugin_warn(c) })
}

// status runs one call of the interface, and turns its error or panic into a code.
func status(path string, call func() error) C.int {
	err := func() (err error) {
		defer guard.Contain(&err)
		return call()
	}()
	if err != nil {
		// Some errors start with the path already.
		prefix := path + ": "
		message := prefix + strings.TrimPrefix(err.Error(), prefix)
		withText(text.Escape(message), func(c *C.char) { C.plugin_set_error(c) })
	}
	return codeOf(err)
}

// codeOf returns the AVERROR code that uncv.h promises for an error.
func codeOf(err error) C.int {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return -C.int(errno)
	}
	if code, ok := errors.AsType[astiav.Error](err); ok {
		return C.int(code)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, io.EOF):
		return C.AVERROR_EOF
	case errors.Is(err, view.ErrCoded):
		return C.VIEW_CODED
	case errors.Is(err, guard.ErrPanic):
		return C.AVERROR_BUG
	case errors.Is(err, media.ErrLimit):
		return -C.E2BIG
	case errors.Is(err, media.ErrMalformed) || errors.Is(err, demux.ErrFormat):
		return C.AVERROR_INVALIDDATA
	case errors.Is(err, media.ErrUnsupported):
		return C.AVERROR_PATCHWELCOME
	case errors.Is(err, fs.ErrExist):
		return -C.EEXIST
	default:
		return -C.EINVAL
	}
}

// valueOf returns the reader, writer or view behind what C holds as a pointer. C may not keep a real pointer of Go's.
func valueOf[T any](handle C.uintptr_t) *T {
	value, _ := cgo.Handle(handle).Value().(*T)
	return value
}

func cFrame(f *astiav.Frame) *C.AVFrame { return (*C.AVFrame)(f.UnsafePointer()) }
