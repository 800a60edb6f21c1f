package stamps

import (
	"bytes"
	"encoding/binary"

	"github.com/uncv-go/uncv/media"
)

// ImageHeadSize is how much of an image file [ImageRate] looks at.
const ImageHeadSize = 4096

// ImageRate returns the frame rate in the header of an OpenEXR file, or zero.
func ImageRate(head []byte) media.Rational {
	head = head[:min(len(head), ImageHeadSize)]
	if !bytes.HasPrefix(head, []byte("\x76\x2f\x31\x01")) {
		return media.Rational{}
	}
	// An attribute is its name, its type, its size and its value.
	_, value, _ := bytes.Cut(head, []byte("framesPerSecond\x00rational\x00\x08\x00\x00\x00"))
	if len(value) < 8 {
		return media.Rational{}
	}
	num := int32(binary.LittleEndian.Uint32(value))
	den := int32(binary.LittleEndian.Uint32(value[4:]))
	if num <= 0 || den <= 0 {
		return media.Rational{}
	}
	return media.Rational{Num: int64(num), Den: int64(den)}.Reduced()
}
