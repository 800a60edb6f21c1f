package transcode

import (
	"cmp"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// selection returns the part of a picture that the user asks for, relabelled.
// Only the main picture is changed.
func (j *job) selection(s *stream, p *media.Picture) (*convert.Chain, error) {
	c, o := convert.NewChain(p), &j.options
	if s != j.cut.main {
		return c, nil
	}
	relabel := o.Relabel
	if j.makesYCbCr(p) {
		relabel.Matrix, relabel.Range = nil, convert.RangeAuto
	}
	relabel.apply(c.Picture)
	var err error
	switch {
	case o.Components == nil:
	case j.target.kind == toCodec:
		err = c.Show(o.Components)
	default:
		err = c.Select(o.Components)
	}
	if err == nil && !o.Region.Empty() {
		err = c.Crop(o.Region)
	}
	if err == nil && o.Crop {
		err = c.CropToAperture()
	}
	return c, err
}

// makesYCbCr reports whether the output turns a picture of another kind into Y'CbCr.
func (j *job) makesYCbCr(p *media.Picture) bool {
	if p.Layout.Has(pixfmt.Luma) || p.Layout.Has(pixfmt.Monochrome) {
		return false
	}
	switch {
	case j.options.Layout != nil:
		return j.options.Layout.Has(pixfmt.Luma)
	case j.target.kind == toCodec:
		return !slices.ContainsFunc(j.target.offer.PixelFormats, func(f pixfmt.PixelFormat) bool { return f.Layout.Has(pixfmt.Red) })
	default:
		return j.target.kind == toQuickTime
	}
}

// toLayout leads a chain to a layout.
func (j *job) toLayout(c *convert.Chain, t convert.Target) error {
	if j.makesYCbCr(c.Picture) {
		t.Matrix, t.Range = cmp.Or(j.options.Relabel.Matrix, t.Matrix), cmp.Or(t.Range, j.options.Relabel.Range)
	}
	return c.ToLayout(t)
}

func (r Relabel) apply(p *media.Picture) {
	if r.Primaries != nil || r.Transfer != nil || r.Matrix != nil || r.Range != convert.RangeAuto {
		c := labels.Colour(p)
		c.Primaries, c.Transfer, c.Matrix = *cmp.Or(r.Primaries, &c.Primaries), *cmp.Or(r.Transfer, &c.Transfer), *cmp.Or(r.Matrix, &c.Matrix)
		if r.Range != convert.RangeAuto {
			c.FullRange = r.Range == convert.RangeFull
		}
		p.Colour = &c
	}
	p.Fields, p.Aspect = *cmp.Or(r.Fields, &p.Fields), *cmp.Or(r.Aspect, &p.Aspect)
	if r.Aperture != nil {
		if p.Aperture = r.Aperture; r.Aperture.Width.Num == 0 {
			p.Aperture = nil
		}
	}
}
