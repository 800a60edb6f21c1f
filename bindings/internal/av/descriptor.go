//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"unsafe"

	"github.com/asticode/go-astiav"
)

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
	d := Descriptor{
		Name:    C.GoString(c.name),
		ShiftX:  int(c.log2_chroma_w),
		ShiftY:  int(c.log2_chroma_h),
		RGB:     c.flags&C.AV_PIX_FMT_FLAG_RGB != 0,
		Float:   c.flags&C.AV_PIX_FMT_FLAG_FLOAT != 0,
		Palette: c.flags&C.AV_PIX_FMT_FLAG_PAL != 0,
		Bayer:   c.flags&C.AV_PIX_FMT_FLAG_BAYER != 0,
		c:       c,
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

// rowValueSize is the bytes of each value that ReadRow and WriteRow take.
const rowValueSize = 4

// ReadRow fills values from row y of one component.
func (d Descriptor) ReadRow(values []uint32, frame *astiav.Frame, component, y int) {
	const throughPalette = 0
	f := cFrame(frame)
	C.av_read_image_line2(unsafe.Pointer(&values[0]), &f.data[0], &f.linesize[0], d.c,
		0, C.int(y), C.int(component), C.int(len(values)), throughPalette, rowValueSize)
}

// WriteRow is the inverse of ReadRow. It only sets bits, so the frame must be zeroed first.
func (d Descriptor) WriteRow(values []uint32, frame *astiav.Frame, component, y int) {
	f := cFrame(frame)
	C.av_write_image_line2(unsafe.Pointer(&values[0]), &f.data[0], &f.linesize[0], d.c,
		0, C.int(y), C.int(component), C.int(len(values)), rowValueSize)
}
