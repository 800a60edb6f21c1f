package convert

import (
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/native/convert/internal/number"
	"github.com/uncv-go/uncv/pixfmt"
)

// transfer is how one plane of the result comes from one of the source.
type transfer struct {
	// source is a plane of the source, or missing.
	source int
	// scale takes a source value to a target one. Without a source, its offset is the value.
	scale colour.Scale
	// copies means that the bytes of each value stay as they are.
	copies bool
}

// scales reports whether the transfer changes the numbers of a source plane.
func (t transfer) scales() bool { return t.source != missing && t.scale != asIs }

// requantise changes depth, number format, range and subsampling, plane by plane.
func (c *Chain) requantise(sources []int, t Target) error {
	before := c.Picture
	from, to := before.Layout.Planes(), t.Layout.Planes()
	fromColour := colourOf(before)
	toColour := fromColour
	if modelOf(to) == ycbcr && t.Range != RangeAuto {
		toColour.FullRange = t.Range == RangeFull
	}
	if slices.Equal(from, to) && toColour == fromColour {
		return nil
	}
	c.reportDropped(from, sources)
	// moved gives the new index of each old plane, or -1.
	moved := slices.Repeat([]int{-1}, len(from))
	transfers := make([]transfer, len(to))
	for i, source := range sources {
		if source == missing {
			transfers[i] = transfer{source: missing, scale: constant(to[i], toColour)}
			continue
		}
		planned, err := c.planTransfer(from[source], to[i], fromColour, toColour, t.KeepNumbers)
		if err != nil {
			return err
		}
		planned.source = source
		transfers[i] = planned
		moved[source] = i
	}

	p := c.planar(to)
	c.moveComponents(p, moved)
	if slices.ContainsFunc(transfers, transfer.scales) {
		c.forgetValues(p)
	}
	// A picture without a label gets one only if its absence would mean something else.
	if toColour != colourOf(p) || before.Colour != nil {
		p.Colour = &toColour
	}
	if slices.ContainsFunc(transfers, transfer.scales) && len(p.Levels)+len(p.Corrections) > 0 {
		c.lossOfLabel(labels.NameExtensions,
			"the values are scaled, so the reference levels and non-uniformity corrections are dropped")
		p.Levels = nil
		p.Corrections = nil
	}
	if before.Layout.Sampling != p.Layout.Sampling {
		p.ChromaLocation = media.ChromaUnstated
		// The mean of four pixels lies at their centre.
		meanOfFour := before.Layout.Sampling == pixfmt.Sampling444 && p.Layout.Sampling == pixfmt.Sampling420
		if meanOfFour && modelOf(from) == ycbcr {
			p.ChromaLocation = media.ChromaCentre
		}
	}
	c.add(p, func(w *work, planes []native.Plane, r image.Rectangle) error {
		return w.transfer(planes, r, transfers)
	})
	return nil
}

// constant returns opaque for alpha and neutral for chroma.
func constant(p pixfmt.Plane, c media.Colour) colour.Scale {
	scale := colour.ScaleOf(p.Component, isFull(p.Type, c))
	if p.Type == pixfmt.Alpha {
		return colour.Scale{Offset: scale.Code(1)}
	}
	return colour.Scale{Offset: scale.Code(0)}
}

// significandBits gives the precision of an IEEE 754 float of each width.
var significandBits = map[int]int{16: 11, 32: 24, 64: 53, 128: 113, 256: 237}

// workingPrecision is that of a float64, through which every value goes.
const workingPrecision = 53

// precision returns the bits of a component's values that can be told apart.
func precision(c pixfmt.Component) int {
	if c.Format == pixfmt.Complex {
		c.Bits /= 2
	}
	if c.Format == pixfmt.Float || c.Format == pixfmt.Complex {
		return significandBits[c.Bits]
	}
	return c.Bits
}

func isInteger(c pixfmt.Component) bool {
	return c.Format == pixfmt.Unsigned || c.Format == pixfmt.Signed
}

// holds reports whether every number of one component is a number of another.
func holds(to, from pixfmt.Component) bool {
	if precision(from) > min(precision(to), workingPrecision) || from.Format == pixfmt.Complex {
		return false
	}
	if !isInteger(to) {
		return true
	}
	fromLow, fromHigh := number.Range(from)
	toLow, toHigh := number.Range(to)
	return isInteger(from) && toLow <= fromLow && toHigh >= fromHigh
}

// isLight reports whether a component's values matter as a share of white, not as numbers.
func isLight(c pixfmt.Component) bool {
	colourOrAlpha := c.Type <= pixfmt.Alpha
	ink := c.Type >= pixfmt.Cyan && c.Type <= pixfmt.Key
	return c.Format != pixfmt.Signed && (colourOrAlpha || ink)
}

// scalesReversibly reports whether different values stay different when they are scaled to another component.
func scalesReversibly(from, to pixfmt.Component) bool {
	// Rounding in the scaling takes one bit of the working precision.
	fewerSteps := isInteger(from) && precision(from) <= min(precision(to), workingPrecision-1)
	return fewerSteps || holds(to, from)
}

// planTransfer works out how the values of one plane become those of another, and warns of what that does.
func (c *Chain) planTransfer(
	from, to pixfmt.Plane, fromColour, toColour media.Colour, keepNumbers bool,
) (transfer, error) {
	// Grey and luma exchange their values as they are, under the picture's label.
	fromFull, toFull := isFull(from.Type, fromColour), isFull(to.Type, toColour)
	if from.Type != to.Type {
		fromFull, toFull = fromColour.FullRange, toColour.FullRange
	}
	shrinks := to.StepX > from.StepX || to.StepY > from.StepY
	if shrinks {
		c.once(media.Warning{Loss: true, Message: "chroma resolution is reduced"})
	} else if to.StepX != from.StepX || to.StepY != from.StepY {
		c.once(media.Warning{Message: "chroma is repeated to fill the higher resolution"})
	}
	sameNumbers := from.Bits == to.Bits && from.Format == to.Format
	keeps := holds(to.Component, from.Component) && (keepNumbers || !isLight(from.Component))
	switch {
	case sameNumbers && fromFull == toFull:
		return transfer{scale: asIs, copies: !shrinks}, nil
	case keeps && fromFull == toFull:
		return transfer{scale: asIs}, nil
	case from.Type == pixfmt.Palette, from.Format == pixfmt.Complex && to.Format == pixfmt.Complex:
		// An index cannot be scaled, and a complex value would lose its phase.
		return transfer{}, fmt.Errorf("%w: %v cannot become %v", media.ErrUnsupported, from.Component, to.Component)
	case fromFull != toFull:
		c.once(media.Warning{Loss: true, Message: "values are scaled between limited and full range"})
	case scalesReversibly(from.Component, to.Component):
		c.once(media.Warning{Message: fmt.Sprintf("values are scaled up to %s, which loses nothing", describe(to))})
	default:
		message := fmt.Sprintf("%s values are reduced to %s", describe(from), describe(to))
		c.once(media.Warning{Loss: true, Message: message})
	}
	source, target := colour.ScaleOf(from.Component, fromFull), colour.ScaleOf(to.Component, toFull)
	return transfer{scale: colour.Scale{Offset: target.Code(source.Signal(0)), Span: target.Span / source.Span}}, nil
}

// describe returns a plane's kind of number, such as "32-bit float".
func describe(p pixfmt.Plane) string {
	return fmt.Sprintf("%d-bit%s", p.Bits, [...]string{"", " float", " complex", " signed"}[p.Format])
}

// once adds a warning unless another plane has given the same.
func (c *Chain) once(w media.Warning) {
	if !slices.Contains(c.Warnings, w) {
		c.Warnings = append(c.Warnings, w)
	}
}

// covering returns the pixels that share chroma with those of r, in any subsampling.
func covering(r image.Rectangle) image.Rectangle {
	return image.Rect(r.Min.X&^3, r.Min.Y&^1, (r.Max.X+3)&^3, (r.Max.Y+1)&^1)
}

// transfer fills one strip of each plane.
func (w *work) transfer(planes []native.Plane, r image.Rectangle, transfers []transfer) error {
	if err := w.fetch(w.withFieldRows(covering(r))); err != nil {
		return err
	}
	for i, t := range transfers {
		to := w.to[i]
		switch {
		case t.source == missing:
			store(planes[i], to, r, w.filledGrid(to.Bounds(r), 0), t.scale)
		case t.copies:
			w.copyPlane(planes[i], to, r, t.source)
		default:
			store(planes[i], to, r, resampler{}.resample(w, w.load(t.source), w.from[t.source], to, r), t.scale)
		}
		// The next plane can have this one's grids.
		w.used = 0
	}
	return nil
}
