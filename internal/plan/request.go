package plan

import (
	"cmp"
	"image"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// Request is what the user asks for of a picture. The zero value asks for it as it is.
type Request struct {
	// Layout is that of the output. Nil leaves the choice to the output.
	Layout *pixfmt.Layout
	// Region, unless empty, selects stored pixels.
	Region image.Rectangle
	// Components select by place in the input's layout.
	Components []int
	// Crop applies the clean aperture.
	Crop bool
	// Stored gives a codec the stored values instead of a rendered picture.
	Stored  bool
	Relabel Relabel
	// SidePicture marks a picture beside the main one. Nothing is selected of it
	// or relabelled, and it takes the layout only if it fits as it is.
	SidePicture bool
	// Decoded marks a picture whose bytes a decoder has made, so that its spare bits are not the file's.
	Decoded bool
}

// Reshapes reports whether the request takes only a part of the picture.
func (r *Request) Reshapes() bool {
	return r.Crops() || r.Components != nil
}

// Crops reports whether the request takes only some of the pixels.
func (r *Request) Crops() bool { return !r.Region.Empty() || r.Crop }

// Relabel overrides labels without touching values. It is the twin of transcode.Relabel.
type Relabel struct {
	Primaries *media.Primaries
	Transfer  *media.Transfer
	Matrix    *media.Matrix
	Range     convert.Range
	Fields    *media.Fields
	Aspect    *media.Rational
	Aperture  *media.Aperture
}

func (r Relabel) apply(p *media.Picture) {
	if r.Primaries != nil || r.Transfer != nil || r.Matrix != nil || r.Range != convert.RangeAuto {
		colour := labels.Colour(p)
		override(&colour.Primaries, r.Primaries)
		override(&colour.Transfer, r.Transfer)
		override(&colour.Matrix, r.Matrix)
		if r.Range != convert.RangeAuto {
			colour.FullRange = r.Range == convert.RangeFull
		}
		p.Colour = &colour
	}
	override(&p.Fields, r.Fields)
	override(&p.Aspect, r.Aspect)
	p.Aperture = cmp.Or(r.Aperture, p.Aperture)
	// An aperture without a width asks for none.
	if r.Aperture != nil && r.Aperture.Width.Num == 0 {
		p.Aperture = nil
	}
}

func override[T any](value, with *T) {
	if with != nil {
		*value = *with
	}
}

// Target is what a plan must know of its output, apart from the layout.
type Target struct {
	// ToBeSeen means that selected components become grey or RGB, where
	// otherwise they keep their types.
	ToBeSeen bool
	// ManyBands goes with ToBeSeen. It means that those which make neither grey nor RGB keep their types.
	ManyBands bool
	// OnlyYCbCr means that the output has no RGB.
	OnlyYCbCr bool
	// SeparateFields means that the output can say that it stores one field
	// after the other. Any other output gets them woven.
	SeparateFields bool
	// ZeroPadding means that the output promises that its padding bits are zero,
	// unless its layout says that they are unknown.
	ZeroPadding bool
	// OnlyValues means that the output keeps no spare bits, even of frames that it gets as they are.
	OnlyValues bool
	// CropsTo is the subsampling that must divide a picture that is cropped to its aperture.
	CropsTo pixfmt.Sampling
}
