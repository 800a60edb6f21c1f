package convert

import (
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/native/convert/internal/number"
	"github.com/uncv-go/uncv/pixfmt"
)

// transfer is how one plane of the result comes from one of the source.
type transfer struct {
	source int
	// scale takes a source value to a target one. Without a source, its offset is the value.
	scale colour.Scale
	// copies means that the bytes of each value stay as they are.
	copies bool
}

// requantise changes depth, number format, range and subsampling, plane by plane.
func (c *Chain) requantise(sources []int, t Target) error {
	before, from, to := c.Picture, c.Picture.Layout.Planes(), t.Layout.Planes()
	fromColour := colourOf(before)
	toColour := fromColour
	if modelOf(to) == ycbcr && t.Range != RangeAuto {
		toColour.FullRange = t.Range == RangeFull
	}
	if slices.Equal(from, to) && toColour == fromColour {
		return nil
	}
	c.reportDropped(from, sources)
	moved := slices.Repeat([]int{-1}, len(from))
	transfers := make([]transfer, len(to))
	for i, source := range sources {
		transfers[i] = transfer{source: source, scale: constant(to[i], toColour)}
		if source == missing {
			continue
		}
		var err error
		if transfers[i], err = c.planTransfer(from[source], to[i], fromColour, toColour, t.KeepNumbers); err != nil {
			return err
		}
		transfers[i].source, moved[source] = source, i
	}

	p := c.planar(to)
	p.Extensions = media.Extensions{}
	extension.Move(p, before, moved, false)
	if toColour != colourOf(p) || before.Colour != nil {
		p.Colour = &toColour
	}
	if slices.ContainsFunc(transfers, func(t transfer) bool { return t.source != missing && t.scale != asIs }) && len(p.Levels)+len(p.Corrections) > 0 {
		c.loss("the values are scaled, so the reference levels and non-uniformity corrections are dropped")
		p.Levels, p.Corrections = nil, nil
	}
	if before.Layout.Sampling != p.Layout.Sampling {
		p.ChromaLocation = media.ChromaUnstated
		if before.Layout.Sampling == pixfmt.Sampling444 && p.Layout.Sampling == pixfmt.Sampling420 && modelOf(from) == ycbcr {
			p.ChromaLocation = media.ChromaCentre
		}
	}
	c.add(p, func(w *work, planes []native.Plane, r image.Rectangle) error { return w.transfer(planes, r, transfers) })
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

// precision returns the bits of a component's values that can be told apart.
func precision(c pixfmt.Component) int {
	if c.Format == pixfmt.Complex {
		c.Bits /= 2
	}
	if c.Format == pixfmt.Float || c.Format == pixfmt.Complex {
		return map[int]int{16: 11, 32: 24, 64: 53, 128: 113, 256: 237}[c.Bits]
	}
	return c.Bits
}

func isInteger(c pixfmt.Component) bool {
	return c.Format == pixfmt.Unsigned || c.Format == pixfmt.Signed
}

// holds reports whether every number of one component is a number of another.
func holds(to, from pixfmt.Component) bool {
	if precision(from) > min(precision(to), 53) || from.Format == pixfmt.Complex {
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
	return c.Format != pixfmt.Signed && (c.Type <= pixfmt.Alpha || c.Type >= pixfmt.Cyan && c.Type <= pixfmt.Key)
}

func (c *Chain) planTransfer(from, to pixfmt.Plane, fromColour, toColour media.Colour, keepNumbers bool) (transfer, error) {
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
	switch keeps := holds(to.Component, from.Component) && (keepNumbers || !isLight(from.Component)); {
	case sameNumbers && fromFull == toFull:
		return transfer{scale: asIs, copies: !shrinks}, nil
	case keeps && fromFull == toFull:
		return transfer{scale: asIs}, nil
	case from.Type == pixfmt.Palette, from.Format == pixfmt.Complex && to.Format == pixfmt.Complex:
		return transfer{}, fmt.Errorf("%w: %v cannot become %v", media.ErrUnsupported, from.Component, to.Component)
	case fromFull != toFull:
		c.once(media.Warning{Loss: true, Message: "values are scaled between limited and full range"})
	case isInteger(from.Component) && precision(from.Component) <= min(precision(to.Component), 52), holds(to.Component, from.Component):
		c.once(media.Warning{Message: fmt.Sprintf("values are scaled up to %s, which loses nothing", describe(to))})
	default:
		c.once(media.Warning{Loss: true, Message: fmt.Sprintf("%s values are reduced to %s", describe(from), describe(to))})
	}
	source, target := colour.ScaleOf(from.Component, fromFull), colour.ScaleOf(to.Component, toFull)
	return transfer{scale: colour.Scale{Offset: target.Code(source.Signal(0)), Span: target.Span / source.Span}}, nil
}

func describe(p pixfmt.Plane) string {
	return fmt.Sprintf("%d-bit%s", p.Bits, [...]string{"", " float", " complex", " signed"}[p.Format])
}

func (c *Chain) once(w media.Warning) {
	if !slices.Contains(c.Warnings, w) {
		c.Warnings = append(c.Warnings, w)
	}
}

// covering returns the pixels that share chroma with those of r, in any subsampling.
func covering(r image.Rectangle) image.Rectangle {
	return image.Rect(r.Min.X&^3, r.Min.Y&^1, (r.Max.X+3)&^3, (r.Max.Y+1)&^1)
}

func (w *work) transfer(planes []native.Plane, r image.Rectangle, transfers []transfer) error {
	if err := w.fetch(covering(r)); err != nil {
		return err
	}
	for i, t := range transfers {
		switch to := w.to[i]; {
		case t.source == missing:
			store(planes[i], to, r, w.filledGrid(to.Bounds(r), 0), t.scale)
		case t.copies:
			w.copyPlane(planes[i], to, r, t.source)
		default:
			store(planes[i], to, r, resampler{}.resample(w, w.load(t.source), w.from[t.source], to, r), t.scale)
		}
		w.used = 0
	}
	return nil
}
