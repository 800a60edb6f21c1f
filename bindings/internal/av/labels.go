//go:build cgo

package av

// #include "shim.h"
import "C"

import (
	"cmp"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// Labelled is the places where a frame, a stream or a codec keeps its labels. Any may be missing.
type Labelled struct {
	primaries      *uint32
	transfer       *uint32
	matrix         *uint32
	colourRange    *uint32
	chromaLocation *uint32
	// fieldOrder is nil for a frame, which has flags instead.
	fieldOrder *uint32
	// aspects has two for a stream: that of its parameters, then its own, which overrides it.
	aspects []*C.AVRational
	side    C.shim_side_data
}

// OfFrame returns the labels of a frame.
func OfFrame(frame *astiav.Frame) Labelled {
	f := cFrame(frame)
	return Labelled{
		primaries:      &f.color_primaries,
		transfer:       &f.color_trc,
		matrix:         &f.colorspace,
		colourRange:    &f.color_range,
		chromaLocation: &f.chroma_location,
		aspects:        []*C.AVRational{&f.sample_aspect_ratio},
		side:           C.shim_side_data{frame: f},
	}
}

// OfParameters returns the labels of codec parameters.
func OfParameters(p *astiav.CodecParameters) Labelled { return ofParameters(cParameters(p)) }

func ofParameters(p *C.AVCodecParameters) Labelled {
	return Labelled{
		primaries:      &p.color_primaries,
		transfer:       &p.color_trc,
		matrix:         &p.color_space,
		colourRange:    &p.color_range,
		chromaLocation: &p.chroma_location,
		fieldOrder:     &p.field_order,
		aspects:        []*C.AVRational{&p.sample_aspect_ratio},
		side:           C.shim_side_data{parameters: p},
	}
}

// OfStream returns the labels of a stream and its parameters.
func OfStream(stream *astiav.Stream) Labelled {
	s := cStream(stream)
	l := ofParameters(s.codecpar)
	l.aspects = append(l.aspects, &s.sample_aspect_ratio)
	l.side.stream = s
	return l
}

func (l Labelled) isFrame() bool { return l.side.frame != nil }

// LabelEncoder gives an encoder the labels of a picture and the side data of its frame.
func LabelEncoder(encoder *astiav.CodecContext, p *media.Picture, frame *astiav.Frame) error {
	c := cContext(encoder)
	l := Labelled{
		primaries:      &c.color_primaries,
		transfer:       &c.color_trc,
		matrix:         &c.colorspace,
		colourRange:    &c.color_range,
		chromaLocation: &c.chroma_sample_location,
		fieldOrder:     &c.field_order,
		aspects:        []*C.AVRational{&c.sample_aspect_ratio},
	}
	l.writeMembers(p)
	return check(C.shim_give_side_data(c, cFrame(frame)))
}

// Stated is labels as FFmpeg has them, where a colour may leave its range open.
type Stated struct {
	media.Labels
	Code  media.Colour
	Range convert.Range
}

// Unstated says nothing.
func Unstated() Stated { return Stated{Code: media.UnspecifiedColour()} }

// Read returns the labels, taking from before whatever is not stated here.
func (l Labelled) Read(before Stated) Stated {
	s := before
	if statesCodePoint(*l.primaries) {
		s.Code.Primaries = media.Primaries(*l.primaries)
	}
	if statesCodePoint(*l.transfer) {
		s.Code.Transfer = media.Transfer(*l.transfer)
	}
	if *l.matrix != unspecified {
		s.Code.Matrix = media.Matrix(*l.matrix)
	}
	switch *l.colourRange {
	case C.AVCOL_RANGE_MPEG:
		s.Range = convert.RangeLimited
	case C.AVCOL_RANGE_JPEG:
		s.Range = convert.RangeFull
	}
	if *l.chromaLocation > 0 && *l.chromaLocation <= C.AVCHROMA_LOC_BOTTOM {
		s.ChromaLocation = media.ChromaLocation(*l.chromaLocation)
	}
	for _, a := range l.aspects {
		s.Aspect = cmp.Or(fraction(*a), s.Aspect)
	}
	s.Fields = cmp.Or(l.readFields(), s.Fields)
	l.readSideData(&s.Labels)
	return s
}

// unspecified is the same code point for primaries, transfer and matrix.
const unspecified = C.AVCOL_PRI_UNSPECIFIED

// statesCodePoint reports whether FFmpeg's primaries or transfer say something
// that ISO/IEC 23091-2 can. Zero is reserved, and some files have it for unspecified.
func statesCodePoint(code uint32) bool {
	return code != unspecified && code != 0 && code < 256
}

func (l Labelled) readFields() media.Fields {
	if l.isFrame() {
		flags := C.shim_frame_fields(l.side.frame)
		// A frame cannot tell progressive from unknown.
		if flags&C.SHIM_INTERLACED == 0 {
			return media.Fields{}
		}
		return media.Fields{Scan: media.Interlaced, BottomFirst: flags&C.SHIM_TOP_FIRST == 0}
	}
	switch *l.fieldOrder {
	case C.AV_FIELD_PROGRESSIVE:
		return media.Fields{Scan: media.Progressive}
	case C.AV_FIELD_TT, C.AV_FIELD_TB:
		return media.Fields{Scan: media.Interlaced}
	case C.AV_FIELD_BB, C.AV_FIELD_BT:
		return media.Fields{Scan: media.Interlaced, BottomFirst: true}
	default:
		return media.Fields{}
	}
}

// NamesTwoFields reports whether a stream's field order is "tb" or "bt". From QuickTime
// and Matroska the first letter is the earlier field, but from MXF the second is.
func NamesTwoFields(stream *astiav.Stream) bool {
	order := cStream(stream).codecpar.field_order
	return order == C.AV_FIELD_TB || order == C.AV_FIELD_BT
}

// Write sets the labels to those of a picture whose fields are woven.
func (l Labelled) Write(p *media.Picture) {
	l.writeMembers(p)
	l.writeSideData(&p.Labels)
}

// writeMembers sets the labels that are members of the C structure, not side data.
func (l Labelled) writeMembers(p *media.Picture) {
	c := labels.Colour(p)
	*l.primaries = ifNamed(uint32(c.Primaries), C.av_color_primaries_name(uint32(c.Primaries)))
	*l.transfer = ifNamed(uint32(c.Transfer), C.av_color_transfer_name(uint32(c.Transfer)))
	*l.matrix = ifNamed(uint32(c.Matrix), C.av_color_space_name(uint32(c.Matrix)))
	switch {
	case c.FullRange:
		*l.colourRange = C.AVCOL_RANGE_JPEG
	case p.Colour != nil:
		*l.colourRange = C.AVCOL_RANGE_MPEG
	}
	if p.ChromaLocation <= media.ChromaBottom {
		*l.chromaLocation = uint32(p.ChromaLocation)
	}
	for _, a := range l.aspects {
		*a = cRatio(p.Aspect)
	}
	order, flags := fieldOrderOf(p.Fields)
	if l.isFrame() {
		C.shim_set_frame_fields(l.side.frame, flags)
	} else {
		*l.fieldOrder = order
	}
}

// ifNamed makes a code point unspecified if FFmpeg has no name for it: it would refuse it, or misread it.
func ifNamed(code uint32, name *C.char) uint32 {
	if name == nil || strings.HasPrefix(C.GoString(name), "reserved") {
		return unspecified
	}
	return code
}

// fieldOrderOf returns how a stream says that fields are woven, and how a frame does.
func fieldOrderOf(f media.Fields) (order uint32, frameFlags C.int) {
	switch {
	case f.Scan == media.ScanUnstated:
		return C.AV_FIELD_UNKNOWN, 0
	case f.Scan != media.Interlaced:
		return C.AV_FIELD_PROGRESSIVE, 0
	case f.BottomFirst:
		return C.AV_FIELD_BT, C.SHIM_INTERLACED
	default:
		return C.AV_FIELD_TB, C.SHIM_INTERLACED | C.SHIM_TOP_FIRST
	}
}
