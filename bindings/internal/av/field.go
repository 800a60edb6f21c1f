//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"unsafe"

	"github.com/asticode/go-astiav"
)

// ShowField makes an empty frame show the top (0) or bottom (1) field of
// another, in the same memory. That must have no palette, and whole rows of chroma in each field.
func ShowField(field, frame *astiav.Frame, which int) error {
	f := cFrame(field)
	if err := check(C.av_frame_ref(f, cFrame(frame))); err != nil {
		return err
	}
	f.height /= 2
	for i, plane := range f.data {
		if plane != nil {
			f.data[i] = (*C.uint8_t)(unsafe.Add(unsafe.Pointer(plane), which*int(f.linesize[i])))
			f.linesize[i] *= 2
		}
	}
	return nil
}
