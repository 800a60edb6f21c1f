//go:build cgo

package av

// #include "shim.h"
import "C"

import "github.com/asticode/go-astiav"

// CodecOf returns the codec that a tag stands for in the muxer's files, or none.
func (m Muxer) CodecOf(tag astiav.CodecTag) astiav.CodecID {
	return astiav.CodecID(C.av_codec_get_id(m.c.codec_tag, C.uint(tag)))
}
