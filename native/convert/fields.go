package convert

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/interlace"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// The two fields of an interlaced picture show different moments, so no row of chroma may be made from both.

// fieldGroup is the rows of interlaced 4:2:0 that share two rows of chroma, one for each field.
const fieldGroup = 4

// fieldMargin is the rows above and below a region that resampling within fields may use.
const fieldMargin = 2 * fieldGroup

func isInterlaced(p *media.Picture) bool { return p.Fields.Scan == media.Interlaced }

func halvesRows(planes []pixfmt.Plane) bool {
	return slices.ContainsFunc(planes, func(p pixfmt.Plane) bool { return p.StepY > 1 })
}

// hasFieldChroma reports whether a picture's rows of chroma each serve two rows of one field.
func hasFieldChroma(p *media.Picture) bool { return isInterlaced(p) && halvesRows(p.Layout.Planes()) }

// cutsFieldChroma reports whether a crop would part rows of a field from their chroma.
func cutsFieldChroma(p *media.Picture, r image.Rectangle) bool {
	// Of a last group of two rows only the top field's chroma is kept.
	losesLastChroma := r.Dy()%fieldGroup == 2 && r.Max.Y < p.Unpadded().Max.Y
	return hasFieldChroma(p) && (r.Min.Y%fieldGroup != 0 || losesLastChroma)
}

// withFieldRows extends a region by the rows that the step needs if it resamples within fields.
func (s *step) withFieldRows(r image.Rectangle) image.Rectangle {
	if s.interlaced && halvesRows(s.from) != halvesRows(s.to) {
		r.Min.Y -= fieldMargin
		r.Max.Y += fieldMargin
	}
	return r
}

// sourceRow returns the row of a source plane that is repeated in row y of a plane of the result.
// The source has the rows of a rectangle.
func (s *step) sourceRow(y int, from, to pixfmt.Plane, have image.Rectangle) int {
	if !s.interlaced {
		return y * to.StepY / from.StepY
	}
	return interlace.Nearest(interlace.Scale(y, to.StepY, from.StepY), have.Min.Y, have.Max.Y)
}

// fieldAxis returns how a plane samples one field, which is 0 for the top one, in that field's own rows.
//
// Interlacing does not move chroma within the frame (ITU-T H.262, 6.1.1.8). So chroma that is halfway between
// two rows of the frame is a quarter of the way between two rows of the top field, and three quarters in the other.
func (r resampler) fieldAxis(frame axis, field int) axis {
	if r.location == media.ChromaPALDV {
		// DV samples both fields alike.
		return frame
	}
	return axis{step: frame.step, offset: (frame.offset + float64(field*(frame.step-1))) / 2}
}

// appendFieldTaps is appendTaps for row y of an interlaced picture. All its taps are in the field of that row.
func (r resampler) appendFieldTaps(taps []tap, y int, from, to axis, low, high int) []tap {
	field := y % 2
	from = r.fieldAxis(from, field)
	to = r.fieldAxis(to, field)
	first := len(taps)
	if !r.smooth && to.step > from.step {
		// A mean that is weighted to lie where the chroma belongs still undoes repeating exactly.
		upper := y / 2 * to.step
		taps = append(taps, tap{index: upper, weight: 1 - to.offset}, tap{index: upper + 1, weight: to.offset})
	} else {
		// The upper bound is out of reach, because the field's last row is found below.
		taps = r.appendTaps(taps, y/2, from, to, 0, high+fieldMargin)
	}
	for i := first; i < len(taps); i++ {
		taps[i].index = interlace.Nearest(2*taps[i].index+field, low, high) - low
	}
	return taps
}
