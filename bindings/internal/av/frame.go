//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
)

// Plane returns the memory of so many rows of a frame's plane, where the first
// row starts in it, and the stride, which may be negative.
func Plane(frame *astiav.Frame, plane, rowSize, rows int) (memory []byte, first, stride int, err error) {
	f := cFrame(frame)
	stride = int(f.linesize[plane])
	distance := max(stride, -stride)
	rowsOverlap := rows > 1 && distance < rowSize
	if f.data[plane] == nil || rowsOverlap {
		return nil, 0, 0, fmt.Errorf("%w: plane %d of the frame has no rows of %d bytes",
			media.ErrMalformed, plane, rowSize)
	}
	if stride < 0 {
		// FFmpeg points at the first row, which is then the last in memory.
		first = distance * (rows - 1)
	}
	start := (*byte)(unsafe.Add(unsafe.Pointer(f.data[plane]), -first))
	return unsafe.Slice(start, distance*(rows-1)+rowSize), first, stride, nil
}

// Palette returns the colours of a pal8 frame, each with alpha in its top byte and blue in its lowest.
func Palette(frame *astiav.Frame) *[256]uint32 {
	return (*[256]uint32)(unsafe.Pointer(cFrame(frame).data[1]))
}

// Duration returns where a frame keeps its duration.
func Duration(frame *astiav.Frame) *int64 { return (*int64)(C.shim_frame_duration(cFrame(frame))) }

// Time returns the decoder's best guess of when a frame is shown.
func Time(frame *astiav.Frame) int64 { return int64(cFrame(frame).best_effort_timestamp) }

// Damaged reports whether the decoder had to make up part of a frame.
func Damaged(frame *astiav.Frame) bool {
	f := cFrame(frame)
	return f.decode_error_flags != 0 || f.flags&C.AV_FRAME_FLAG_CORRUPT != 0
}

// FrameTags lists the texts that came with a frame, such as Exif's.
func FrameTags(frame *astiav.Frame) []media.Tag { return tagsOf(cFrame(frame).metadata) }

// Pool hands out the memory of frames of one format and size, and takes it back when they are done with.
type Pool struct {
	format        astiav.PixelFormat
	width, height int
	c             *C.AVBufferPool
}

// Encoders read whole blocks and whole vectors, past the picture's edge.
const (
	rowAlignment = 64
	spareRows    = 32
	spareBytes   = 256
)

// Get gives an empty frame its format, size and memory.
func (p *Pool) Get(frame *astiav.Frame, format astiav.PixelFormat, width, height int) error {
	if !p.serves(format, width, height) {
		if err := p.reset(format, width, height); err != nil {
			return err
		}
	}
	f := cFrame(frame)
	f.buf[0] = C.av_buffer_pool_get(p.c)
	if f.buf[0] == nil {
		return ErrMemory
	}
	f.format = C.int(format)
	f.width = C.int(width)
	f.height = C.int(height)
	return check(C.av_image_fill_arrays(&f.data[0], &f.linesize[0], f.buf[0].data,
		int32(format), f.width, f.height+spareRows, rowAlignment))
}

func (p *Pool) serves(format astiav.PixelFormat, width, height int) bool {
	return p.c != nil && p.format == format && p.width == width && p.height == height
}

// reset starts afresh, for frames of another format or size.
func (p *Pool) reset(format astiav.PixelFormat, width, height int) error {
	size := C.av_image_get_buffer_size(int32(format), C.int(width), C.int(height+spareRows), rowAlignment)
	// A side that overflows a C int could pass for a small one.
	if size < 0 || max(width, height) > math.MaxInt32/2 {
		return fmt.Errorf("%w: %dx%d is too large for FFmpeg", media.ErrUnsupported, width, height)
	}
	p.Free()
	*p = Pool{format: format, width: width, height: height}
	p.c = C.av_buffer_pool_init(C.size_t(size)+spareBytes, (*[0]byte)(C.av_buffer_allocz))
	if p.c == nil {
		return ErrMemory
	}
	return nil
}

// Free leaves the frames that are still in use their memory.
func (p *Pool) Free() {
	c := p.c
	C.av_buffer_pool_uninit(&c)
	p.c = nil
}

// Memory returns all the memory of a frame from a [Pool].
func Memory(frame *astiav.Frame) []byte {
	buffer := cFrame(frame).buf[0]
	return bytesAt(buffer.data, int(buffer.size))
}
