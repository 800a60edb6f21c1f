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
	if stride = int(f.linesize[plane]); f.data[plane] == nil || max(stride, -stride) < rowSize && rows > 1 {
		return nil, 0, 0, fmt.Errorf("%w: plane %d of the frame has no rows of %d bytes", media.ErrMalformed, plane, rowSize)
	}
	first = max(-stride, 0) * (rows - 1)
	return unsafe.Slice((*byte)(unsafe.Add(unsafe.Pointer(f.data[plane]), -first)), max(stride, -stride)*(rows-1)+rowSize), first, stride, nil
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

// HasCaptions reports whether a frame came with closed captions inside its bitstream.
func HasCaptions(frame *astiav.Frame) bool {
	return C.av_frame_get_side_data(cFrame(frame), C.AV_FRAME_DATA_A53_CC) != nil
}

// HasDynamicHDR reports whether a frame came with HDR10+ or Dolby Vision metadata.
func HasDynamicHDR(frame *astiav.Frame) bool {
	f := cFrame(frame)
	return C.av_frame_get_side_data(f, C.AV_FRAME_DATA_DYNAMIC_HDR_PLUS) != nil || C.av_frame_get_side_data(f, C.AV_FRAME_DATA_DOVI_METADATA) != nil
}

// Pool hands out the memory of frames of one format and size, and takes it back when they are done with.
type Pool struct {
	format        astiav.PixelFormat
	width, height int
	c             *C.AVBufferPool
}

// Encoders read whole blocks and whole vectors, past the picture's edge.
const rowAlignment, spareRows, spareBytes = 64, 32, 256

// Get gives an empty frame its format, size and memory.
func (p *Pool) Get(frame *astiav.Frame, format astiav.PixelFormat, width, height int) error {
	if p.c == nil || p.format != format || p.width != width || p.height != height {
		size := C.av_image_get_buffer_size(int32(format), C.int(width), C.int(height+spareRows), rowAlignment)
		if size < 0 || max(width, height) > math.MaxInt32/2 {
			return fmt.Errorf("%w: %dx%d is too large for FFmpeg", media.ErrUnsupported, width, height)
		}
		p.Free()
		*p = Pool{format, width, height, C.av_buffer_pool_init(C.size_t(size)+spareBytes, (*[0]byte)(C.av_buffer_allocz))}
	}
	f := cFrame(frame)
	if p.c != nil {
		f.buf[0] = C.av_buffer_pool_get(p.c)
	}
	if f.buf[0] == nil {
		return ErrMemory
	}
	f.format, f.width, f.height = C.int(format), C.int(width), C.int(height)
	return check(C.av_image_fill_arrays(&f.data[0], &f.linesize[0], f.buf[0].data, int32(format), f.width, f.height+spareRows, rowAlignment))
}

// Free leaves the frames that are still in use their memory.
func (p *Pool) Free() {
	c := p.c
	C.av_buffer_pool_uninit(&c)
	p.c = nil
}

// Descriptor is FFmpeg's own account of a pixel format.
type Descriptor struct {
	Name string
	// Depths are those of Y, Cb, Cr and A, or of R, G, B and A, or of grey and A.
	Depths []int
	// ShiftX and ShiftY are the logarithms of the chroma subsampling.
	ShiftX, ShiftY             int
	RGB, Float, Palette, Bayer bool

	c *C.AVPixFmtDescriptor
}

// Describe returns the descriptor of a pixel format that exists.
func Describe(format astiav.PixelFormat) Descriptor {
	return newDescriptor(C.av_pix_fmt_desc_get(int32(format)))
}

func newDescriptor(c *C.AVPixFmtDescriptor) Descriptor {
	has := func(flag C.uint64_t) bool { return c.flags&flag != 0 }
	d := Descriptor{
		Name: C.GoString(c.name), ShiftX: int(c.log2_chroma_w), ShiftY: int(c.log2_chroma_h), c: c,
		RGB: has(C.AV_PIX_FMT_FLAG_RGB), Float: has(C.AV_PIX_FMT_FLAG_FLOAT), Palette: has(C.AV_PIX_FMT_FLAG_PAL), Bayer: has(C.AV_PIX_FMT_FLAG_BAYER),
	}
	for _, component := range c.comp[:c.nb_components] {
		d.Depths = append(d.Depths, int(component.depth))
	}
	return d
}

// Descriptors lists the software pixel formats.
func Descriptors() []Descriptor {
	var all []Descriptor
	for c := C.av_pix_fmt_desc_next(nil); c != nil; c = C.av_pix_fmt_desc_next(c) {
		if c.flags&C.AV_PIX_FMT_FLAG_HWACCEL == 0 {
			all = append(all, newDescriptor(c))
		}
	}
	return all
}

// ReadRow fills values from row y of one component.
func (d Descriptor) ReadRow(values []uint32, frame *astiav.Frame, component, y int) {
	f := cFrame(frame)
	C.av_read_image_line2(unsafe.Pointer(&values[0]), &f.data[0], &f.linesize[0], d.c, 0, C.int(y), C.int(component), C.int(len(values)), 0, 4)
}

// WriteRow is the inverse of ReadRow. It only sets bits, so the frame must be zeroed first.
func (d Descriptor) WriteRow(values []uint32, frame *astiav.Frame, component, y int) {
	f := cFrame(frame)
	C.av_write_image_line2(unsafe.Pointer(&values[0]), &f.data[0], &f.linesize[0], d.c, 0, C.int(y), C.int(component), C.int(len(values)), 4)
}

// Memory returns all the memory of a frame from a [Pool].
func Memory(frame *astiav.Frame) []byte {
	buffer := cFrame(frame).buf[0]
	return bytesAt(buffer.data, int(buffer.size))
}

// PacketData returns a packet's own memory.
func PacketData(p *astiav.Packet) []byte { return bytesAt(inner[C.AVPacket](p).data, p.Size()) }

// FrameTags lists the texts that came with a frame, such as Exif's.
func FrameTags(frame *astiav.Frame) []media.Tag {
	var tags []media.Tag
	for e := (*C.AVDictionaryEntry)(nil); ; {
		if e = C.av_dict_get(cFrame(frame).metadata, cText(""), e, C.AV_DICT_IGNORE_SUFFIX); e == nil {
			return tags
		}
		tags = append(tags, media.Tag{Key: C.GoString(e.key), Value: C.GoString(e.value)})
	}
}
