//go:build cgo

// Package sniff links the C functions of sniff.h, which decide whether a file is one that FFmpeg needs help with.
package sniff

/*
#cgo pkg-config: libavformat
#include "sniff.h"
#include <string.h>

static int read_memory(void *memory, uint8_t *to, int size, int64_t offset) {
	memcpy(to, (uint8_t *)memory + offset, size);
	return 1;
}

static sniff_verdict sniff_memory(void *memory, int64_t size) {
	return sniff_boxes((sniff_file){read_memory, memory, size});
}
*/
import "C"

import "unsafe"

// Verdict says whose pictures a file has.
type Verdict int

// The verdicts, as sniff.h has them.
const (
	NotOurs Verdict = C.SNIFF_NOT_OURS
	Mixed   Verdict = C.SNIFF_MIXED
	Ours    Verdict = C.SNIFF_OURS
)

// Bytes judges a file in memory.
func Bytes(file []byte) Verdict {
	return Verdict(C.sniff_memory(unsafe.Pointer(unsafe.SliceData(file)), C.int64_t(len(file))))
}
