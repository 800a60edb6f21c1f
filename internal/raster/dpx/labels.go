package dpx

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// orientations has Exif's value for each of DPX's.
var orientations = []int64{1, 2, 4, 3, 5, 6, 8, 7}

// The values of the interlace field.
const (
	progressive = 0
	interlaced  = 1
)

func readLabels(h header, from part, p *media.Picture) media.Labels {
	l := media.Labels{Colour: readColour(h, from, p)}
	if code := int(h.u16(atOrientation)); code < len(orientations) {
		l.Orientation = ifd.OrientationOf(orientations[code])
	}
	aspect := media.Rational{Num: h.count(atAspect), Den: h.count(atAspect + 4)}
	if min(aspect.Num, aspect.Den) > 0 && max(aspect.Num, aspect.Den) <= math.MaxInt32 {
		l.Aspect = aspect.Reduced()
	}
	if h.u8(atInterlace) == interlaced {
		// DPX does not say which field comes first. Of the television systems, only that of 525 lines starts below.
		isOf525Lines := p.Height >= 480 && p.Height <= 488
		l.Fields = media.Fields{Scan: media.Interlaced, BottomFirst: isOf525Lines}
	}
	return l
}

func writeLabels(h header, l *media.Labels) {
	h.setU16(atOrientation, uint16(max(slices.Index(orientations, ifd.OrientationValue(l.Orientation)), 0)))
	aspect := l.Aspect.Reduced()
	if min(aspect.Num, aspect.Den) > 0 && max(aspect.Num, aspect.Den) <= math.MaxInt32 {
		h.setU32(atAspect, uint32(aspect.Num))
		h.setU32(atAspect+4, uint32(aspect.Den))
	}
	switch l.Fields.Scan {
	case media.Interlaced:
		h.setU8(atInterlace, interlaced)
	case media.Progressive:
		h.setU8(atInterlace, progressive)
	default:
	}
}
