//go:build cgo && unix

// Package libdeflate expands zlib data with libdeflate, which is several times as fast as any Go package.
//
// FFmpeg's own libraries bring it along on most systems. So it is looked for while the
// program runs, and is needed neither to build nor to run.
package libdeflate

/*
#cgo linux LDFLAGS: -ldl
#include <dlfcn.h>
#include <stddef.h>

static void *(*new_decompressor)(void);
static void (*free_decompressor)(void *);
static int (*decompress)(void *, const void *, size_t, void *, size_t, size_t *);

static int load(void) {
	void *library = dlopen("libdeflate.so.0", RTLD_NOW);
	if (!library) {
		return 0;
	}
	new_decompressor = dlsym(library, "libdeflate_alloc_decompressor");
	free_decompressor = dlsym(library, "libdeflate_free_decompressor");
	decompress = dlsym(library, "libdeflate_zlib_decompress");
	return new_decompressor && free_decompressor && decompress;
}

static int expand(void *to, size_t size, const void *stored, size_t stored_size) {
	void *decompressor = new_decompressor();
	if (!decompressor) {
		return 0;
	}
	// Without a place for the size, any other than the one given is a failure.
	int failure = decompress(decompressor, stored, stored_size, to, size, NULL);
	free_decompressor(decompressor);
	return !failure;
}
*/
import "C"

import (
	"sync"
	"unsafe"
)

// IsInstalled reports whether the system has the library.
var IsInstalled = sync.OnceValue(func() bool { return C.load() != 0 })

// Zlib fills memory from a zlib stream. It reports whether that had exactly so many bytes and the right checksum.
func Zlib(to, stored []byte) bool {
	if len(to) == 0 || len(stored) == 0 || !IsInstalled() {
		return false
	}
	return C.expand(unsafe.Pointer(&to[0]), C.size_t(len(to)), unsafe.Pointer(&stored[0]), C.size_t(len(stored))) != 0
}
