//go:build cgo

package av

/*
#include "shim.h"

// Streams have a crop as side data only in newer versions. No side data has the type -1.
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 10, 100)
enum { SHIM_FRAME_CROPPING = AV_PKT_DATA_FRAME_CROPPING };
#else
enum { SHIM_FRAME_CROPPING = -1 };
#endif
*/
import "C"

import (
	"encoding/binary"
	"image"

	"github.com/asticode/go-astiav"
)

// Shown returns what a stream's cropping side data leaves of frames of a size. Without any, that is all.
func Shown(stream *astiav.Stream, size image.Point) image.Rectangle {
	const top, bottom, left, right, sides = 0, 1, 2, 3, 4
	data := OfStream(stream).bytesOf(sideType{packet: C.SHIM_FRAME_CROPPING})
	if len(data) < 4*sides {
		return image.Rectangle{Max: size}
	}
	crop := func(side int) int { return int(binary.LittleEndian.Uint32(data[4*side:])) }
	return image.Rectangle{Min: image.Pt(crop(left), crop(top)), Max: size.Sub(image.Pt(crop(right), crop(bottom)))}
}
