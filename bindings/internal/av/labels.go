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
	primaries *uint32
	transfer  *uint32
	matrix    *uint32
	span      *uint32
	location  *uint32
	order     *uint32
	aspects   []*C.AVRational
	side      C.shim_side_data
}

// OfFrame returns the labels of a frame.
func OfFrame(frame *astiav.Frame) Labelled {
	f := cFrame(frame)
	return Labelled{&f.color_primaries, &f.color_trc, &f.colorspace, &f.color_range, &f.chroma_location, nil,
		[]*C.AVRational{&f.sample_aspect_ratio}, C.shim_side_data{frame: f}}
}

// OfParameters returns the labels of codec parameters.
func OfParameters(p *astiav.CodecParameters) Labelled { return ofParameters(cParameters(p)) }

func ofParameters(p *C.AVCodecParameters) Labelled {
	return Labelled{&p.color_primaries, &p.color_trc, &p.color_space, &p.color_range, &p.chroma_location, &p.field_order,
		[]*C.AVRational{&p.sample_aspect_ratio}, C.shim_side_data{parameters: p}}
}

// OfStream returns the labels of a stream and its parameters.
func OfStream(stream *astiav.Stream) Labelled {
	s := cStream(stream)
	l := ofParameters(s.codecpar)
	l.aspects, l.side.stream = append(l.aspects, &s.sample_aspect_ratio), s
	return l
}

// LabelEncoder gives an encoder the labels of a picture and the side data of its frame.
func LabelEncoder(encoder *astiav.CodecContext, p *media.Picture, frame *astiav.Frame) error {
	c := cContext(encoder)
	Labelled{&c.color_primaries, &c.color_trc, &c.colorspace, &c.color_range, &c.chroma_sample_location, &c.field_order,
		[]*C.AVRational{&c.sample_aspect_ratio}, C.shim_side_data{}}.writeFields(p)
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
	// Zero is reserved for these two, and some files have it for unspecified.
	if p := *l.primaries; p != C.AVCOL_PRI_UNSPECIFIED && p != 0 && p < 256 {
		s.Code.Primaries = media.Primaries(p)
	}
	if t := *l.transfer; t != C.AVCOL_TRC_UNSPECIFIED && t != 0 && t < 256 {
		s.Code.Transfer = media.Transfer(t)
	}
	if *l.matrix != C.AVCOL_SPC_UNSPECIFIED {
		s.Code.Matrix = media.Matrix(*l.matrix)
	}
	switch *l.span {
	case C.AVCOL_RANGE_MPEG:
		s.Range = convert.RangeLimited
	case C.AVCOL_RANGE_JPEG:
		s.Range = convert.RangeFull
	}
	if *l.location > 0 && *l.location <= C.AVCHROMA_LOC_BOTTOM {
		s.ChromaLocation = media.ChromaLocation(*l.location)
	}
	for _, a := range l.aspects {
		s.Aspect = cmp.Or(fraction(*a), s.Aspect)
	}
	s.Fields = cmp.Or(l.fields(), s.Fields)
	l.readSideData(&s.Labels)
	return s
}

func (l Labelled) fields() media.Fields {
	if f := l.side.frame; f != nil {
		if flags := C.shim_frame_fields(f); flags&C.SHIM_INTERLACED != 0 {
			return media.Fields{Scan: media.Interlaced, BottomFirst: flags&C.SHIM_TOP_FIRST == 0}
		}
		return media.Fields{}
	}
	switch *l.order {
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

// Write sets the labels to those of a picture whose fields are woven.
func (l Labelled) Write(p *media.Picture) {
	l.writeFields(p)
	l.writeSideData(&p.Labels)
}

func (l Labelled) writeFields(p *media.Picture) {
	// FFmpeg refuses, or misreads, the code points that it has no name for.
	known := func(code uint16, name *C.char) uint32 {
		if name == nil || strings.HasPrefix(C.GoString(name), "reserved") {
			return C.AVCOL_PRI_UNSPECIFIED
		}
		return uint32(code)
	}
	c := labels.Colour(p)
	*l.primaries = known(uint16(c.Primaries), C.av_color_primaries_name(uint32(c.Primaries)))
	*l.transfer = known(uint16(c.Transfer), C.av_color_transfer_name(uint32(c.Transfer)))
	*l.matrix = known(uint16(c.Matrix), C.av_color_space_name(uint32(c.Matrix)))
	switch {
	case c.FullRange:
		*l.span = C.AVCOL_RANGE_JPEG
	case p.Colour != nil:
		*l.span = C.AVCOL_RANGE_MPEG
	}
	if p.ChromaLocation <= media.ChromaBottom {
		*l.location = uint32(p.ChromaLocation)
	}
	for _, a := range l.aspects {
		*a = cRatio(p.Aspect)
	}
	order, flags := uint32(C.AV_FIELD_PROGRESSIVE), C.int(0)
	switch {
	case p.Fields.Scan == media.ScanUnstated:
		order = C.AV_FIELD_UNKNOWN
	case p.Fields.Scan != media.Interlaced:
	case p.Fields.BottomFirst:
		order, flags = C.AV_FIELD_BT, C.SHIM_INTERLACED
	default:
		order, flags = C.AV_FIELD_TB, C.SHIM_INTERLACED|C.SHIM_TOP_FIRST
	}
	if l.side.frame != nil {
		C.shim_set_frame_fields(l.side.frame, flags)
	} else {
		*l.order = order
	}
}
