//go:build cgo

// Package av adds to go-astiav what some of its versions lack.
package av

// #cgo pkg-config: libavcodec libavformat libavutil libswresample
// #include "shim.h"
import "C"

import (
	"math"
	"reflect"
	"strings"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
)

// inner returns the C structure that a go-astiav value wraps. Only its frames
// give that out in every version, but all its types keep it in the same field.
func inner[T, Wrapper any](w *Wrapper) *T {
	return (*T)(reflect.ValueOf(w).Elem().FieldByName("c").UnsafePointer())
}

func cFrame(f *astiav.Frame) *C.AVFrame                  { return (*C.AVFrame)(f.UnsafePointer()) }
func cCodec(c *astiav.Codec) *C.AVCodec                  { return inner[C.AVCodec](c) }
func cContext(c *astiav.CodecContext) *C.AVCodecContext  { return inner[C.AVCodecContext](c) }
func cFormat(f *astiav.FormatContext) *C.AVFormatContext { return inner[C.AVFormatContext](f) }
func cStream(s *astiav.Stream) *C.AVStream               { return inner[C.AVStream](s) }
func cParameters(p *astiav.CodecParameters) *C.AVCodecParameters {
	return inner[C.AVCodecParameters](p)
}

// ErrMemory reports that FFmpeg could not allocate.
var ErrMemory error = astiav.Error(-C.ENOMEM)

// check turns the negative result of an FFmpeg function into an error.
func check(status C.int) error {
	if status < 0 {
		return astiav.Error(status)
	}
	return nil
}

func cBool(b bool) C.int {
	if b {
		return 1
	}
	return 0
}

// cText is a C string in Go's memory, for the length of a call.
func cText(s string) *C.char {
	terminated := append([]byte(s), 0)
	return (*C.char)(unsafe.Pointer(&terminated[0]))
}

// bytesAt shows C memory as a slice, without copying it.
func bytesAt[T any](p *T, size int) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(p)), size)
}

// listed returns the elements of a C list, which may be nil, up to the one that ends it.
func listed[T any](first *T, ends func(*T) bool) []T {
	if first == nil {
		return nil
	}
	for n := 0; ; n++ {
		list := unsafe.Slice(first, n+1)
		if ends(&list[n]) {
			return list[:n]
		}
	}
}

// Ratio returns the nearest fraction that FFmpeg can hold.
func Ratio(r media.Rational) astiav.Rational {
	c := cRatio(r)
	return astiav.NewRational(int(c.num), int(c.den))
}

func cRatio(r media.Rational) (c C.AVRational) {
	C.av_reduce(&c.num, &c.den, C.int64_t(r.Num), C.int64_t(max(r.Den, 1)), math.MaxInt32)
	return c
}

// Fraction is the inverse of [Ratio]. Anything but a positive fraction becomes zero.
func Fraction(r astiav.Rational) media.Rational {
	return fraction(C.AVRational{C.int(r.Num()), C.int(r.Den())})
}

func fraction(r C.AVRational) media.Rational {
	if r.num <= 0 || r.den <= 0 {
		return media.Rational{}
	}
	return media.Rational{Num: int64(r.num), Den: int64(r.den)}
}

// Version returns that of the FFmpeg in use.
func Version() string { return C.GoString(C.av_version_info()) }

// CaptureLog keeps FFmpeg's log, process-wide, for [TakeLog].
func CaptureLog() { C.shim_capture_log() }

// TakeLog returns the first error that was logged since the last call, if the log is captured.
func TakeLog() string {
	var line [400]C.char
	C.shim_take_log(&line[0], C.size_t(len(line)))
	return strings.TrimRight(C.GoString(&line[0]), " .!\n")
}
