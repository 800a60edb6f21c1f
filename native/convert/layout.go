package convert

import (
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Range is a choice between video's limited range of code values and the full one.
type Range uint8

// The ranges.
const (
	RangeAuto Range = iota
	RangeLimited
	RangeFull
)

// Target is where [Chain.ToLayout] leads.
type Target struct {
	Layout pixfmt.Layout
	// Matrix makes Y'CbCr out of RGB. If nil, it is the picture's label, or the
	// usual one for its primaries.
	Matrix *media.Matrix
	// Range is that of Y'CbCr that is made from something else, or must change.
	Range Range
	// KeepNumbers puts values in wider components as they are, instead of
	// scaling them so that white stays white.
	KeepNumbers bool
}

// ToLayout makes the values fit a layout, and pads the picture if the layout
// does not divide it. Layouts with the same planes need no change of values.
func (c *Chain) ToLayout(t Target) error {
	if err := t.Layout.Validate(); err != nil {
		return err
	}
	to := t.Layout.Planes()
	if _, matched := matchPlanes(c.Picture.Layout.Planes(), to); !matched {
		// Rendering gives grey, RGB or Y'CbCr, from which only those can be made.
		if !modelOf(to).plain() {
			return fmt.Errorf("%w: %v cannot be made from %v", media.ErrUnsupported, t.Layout, c.Picture.Layout)
		}
		if !c.repeatsFloats(to) {
			if err := c.Render(); err != nil {
				return err
			}
		}
	}
	c.padFor(t.Layout)

	from := c.Picture.Layout.Planes()
	var err error
	if sources, matched := matchPlanes(from, to); matched {
		err = c.requantise(sources, t)
	} else {
		err = c.changeModel(t)
	}
	c.Picture.Layout = t.Layout.ForWidth(c.Picture.Width)
	return err
}

// padFor pads to what the layout, the present subsampling and the patterns divide.
func (c *Chain) padFor(l pixfmt.Layout) {
	across, down := l.Sampling.Factors()
	columns, rows := l.Tiles()
	period := image.Pt(1, 1)
	if columns*rows > 1 {
		period = extension.Period(&c.Picture.Extensions)
	}
	nowAcross, nowDown := c.Picture.Layout.Sampling.Factors()
	// Every tile holds whole chroma samples and whole patterns.
	tileWidth := extension.LCM(across, period.X)
	tileHeight := extension.LCM(down, period.Y)
	c.Pad(image.Pt(extension.LCM(tileWidth*columns, nowAcross), extension.LCM(tileHeight*rows, nowDown)))
}

// missing marks a plane with no source, which is filled with a constant.
const missing = -1

// matchPlanes finds each target plane's source: one of the same kind, else grey
// for luma and luma for grey. Alpha may be missing, and so may the chroma of grey.
func matchPlanes(from, to []pixfmt.Plane) (sources []int, matched bool) {
	unused := func(matches func(pixfmt.Plane) bool) int {
		for i, p := range from {
			if matches(p) && !slices.Contains(sources, i) {
				return i
			}
		}
		return missing
	}
	fromModel, toModel := modelOf(from), modelOf(to)
	for _, wanted := range to {
		source := unused(func(p pixfmt.Plane) bool { return p.Type == wanted.Type && p.URI == wanted.URI })
		light := wanted.Type == pixfmt.Monochrome || wanted.Type == pixfmt.Luma
		if source == missing && light && fromModel != rgb {
			source = unused(func(p pixfmt.Plane) bool { return p.Type == pixfmt.Monochrome || p.Type == pixfmt.Luma })
		}
		neutral := (wanted.Type == pixfmt.Cb || wanted.Type == pixfmt.Cr) && fromModel == grey && toModel == ycbcr
		if source == missing && wanted.Type != pixfmt.Alpha && !neutral {
			return nil, false
		}
		sources = append(sources, source)
	}
	// At least one plane must come from the source.
	return sources, slices.Max(sources) != missing
}

// colourOf returns a picture's colour label, or what its absence means.
func colourOf(p *media.Picture) media.Colour {
	if p.Colour != nil {
		return *p.Colour
	}
	c := media.UnspecifiedColour()
	c.FullRange = !p.Layout.Has(pixfmt.Luma)
	return c
}

// isFull reports whether a component uses the whole range of its code values.
// Only Y'CbCr's label is trusted: writers leave the flag unset on other pictures.
func isFull(t pixfmt.ComponentType, c media.Colour) bool {
	switch t {
	case pixfmt.Luma, pixfmt.Cb, pixfmt.Cr:
		return c.FullRange
	case pixfmt.Red, pixfmt.Green, pixfmt.Blue:
		return c.FullRange || c.Matrix != media.MatrixIdentity
	default:
		return true
	}
}
