//go:build cgo

package bindings

import (
	"encoding/binary"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/pixfmt"
)

// FFmpeg's encoder of raw video takes any pixel format, and most of its muxers
// write any tag. This file knows which of those files can be read again.

// quickTimeRawTags are QuickTime's own names for pixel formats. With "raw ", the depth tells them apart.
var quickTimeRawTags = map[string]string{
	"uyvy422": "2vuy", "yuyv422": "yuvs",
	"rgb24": "raw ", "argb": "raw ", "pal8": "raw ",
	"rgb48be": "b48r", "gray16be": "b16g",
}

// aviRawTags are AVI's names for the pixel formats whose usual tags it does not know.
var aviRawTags = map[string]string{
	"yuv444p": "I444", "yuv440p": "I440",
	"yuv420p10le": "I0AL", "yuv422p10le": "I2AL", "yuv444p10le": "I4AL",
}

// bitmapFormats are those of Windows bitmaps, which have no tag in AVI.
var bitmapFormats = []string{"bgr24", "bgra", "rgb555le", "pal8"}

// rawTag returns the tag under which a muxer is to store raw video, and whether it can be read back.
func rawTag(muxer av.Muxer, f pixfmt.PixelFormat) (tag astiav.CodecTag, readable bool) {
	id := astiav.FindPixelFormatByName(f.Name)
	tag = av.RawTag(id)
	if name, named := aviRawTags[f.Name]; named && muxer.Is(formatAVI) {
		tag = tagOf(name)
	}
	switch {
	case !muxer.HasTags():
		return tag, true
	case muxer.Is(formatMOV):
		name, named := quickTimeRawTags[f.Name]
		if !named {
			return 0, false
		}
		return tagOf(name), true
	case muxer.Is(formatAVI) && slices.Contains(bitmapFormats, f.Name):
		return 0, true
	case tag == 0:
		return 0, false
	case muxer.Is(formatMatroska):
		// It has a field of its own for the tag, but none for a palette.
		return tag, !f.Layout.Has(pixfmt.Palette) && isDecodedAs(tag, id)
	default:
		return tag, muxer.CodecOf(tag) == astiav.CodecIDRawvideo && isDecodedAs(tag, id)
	}
}

func tagOf(name string) astiav.CodecTag {
	return astiav.CodecTag(binary.LittleEndian.Uint32([]byte(name)))
}

// isDecodedAs reports whether raw video under a tag is decoded as a pixel format.
func isDecodedAs(tag astiav.CodecTag, id astiav.PixelFormat) bool {
	parameters := astiav.AllocCodecParameters()
	defer parameters.Free()
	parameters.SetMediaType(astiav.MediaTypeVideo)
	parameters.SetCodecID(astiav.CodecIDRawvideo)
	parameters.SetCodecTag(tag)
	c, err := openDecoder(parameters, perSecond(1), nil)
	if err != nil {
		return false
	}
	defer c.Free()
	return c.PixelFormat() == id
}
