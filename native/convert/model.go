package convert

import (
	"fmt"
	"image"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/pixfmt"
)

// side is the source or the target of a change of colour model.
type side struct {
	model model
	// planes are those of the model, in its order; alpha may be missing.
	planes []int
	alpha  int
	scales []colour.Scale
	matrix colour.Model
	chroma resampler
}

func newSide(planes []pixfmt.Plane, c media.Colour, location media.ChromaLocation) (s side, err error) {
	s.model, s.planes = visible(planes)
	s.alpha, s.chroma = find(planes, pixfmt.Alpha), resampler{location, true}
	for _, p := range planes {
		s.scales = append(s.scales, colour.ScaleOf(p.Component, isFull(p.Type, c)))
	}
	if s.model == ycbcr {
		s.matrix, err = colour.NewModel(c, [3]pixfmt.Component{planes[s.planes[0]].Component, planes[s.planes[1]].Component, planes[s.planes[2]].Component})
	}
	return s, err
}

// changeModel converts between grey, RGB and Y'CbCr by way of R'G'B' signals.
func (c *Chain) changeModel(t Target) error {
	from, to := c.Picture.Layout.Planes(), t.Layout.Planes()
	fromModel, fromUsed := visible(from)
	toModel, toUsed := visible(to)
	if len(withAlpha(to, toUsed)) != len(to) {
		return fmt.Errorf("%w: %v cannot be made from %v", media.ErrUnsupported, t.Layout, c.Picture.Layout)
	}
	fromColour := colourOf(c.Picture)
	if fromModel == ycbcr && fromColour.Matrix == media.MatrixUnspecified {
		fromColour.Matrix = usualMatrix(c.Picture, media.MatrixSMPTE170M)
		c.note("the picture names no matrix, so %v is assumed", fromColour.Matrix)
	}
	toColour := c.targetColour(fromColour, toModel, t)
	source, err := newSide(from, fromColour, c.Picture.ChromaLocation)
	if err != nil {
		return err
	}
	target, err := newSide(to, toColour, media.ChromaLeft)
	if err != nil {
		return err
	}
	if toModel == grey {
		weights := media.Colour{Matrix: usualMatrix(c.Picture, media.MatrixBT709)}
		signal := pixfmt.Component{Format: pixfmt.Float}
		target.matrix, _ = colour.NewModel(weights, [3]pixfmt.Component{signal, signal, signal}) // the usual matrices are known
	}
	if target.alpha >= 0 {
		fromUsed = withAlpha(from, fromUsed)
	}
	c.reportDropped(from, fromUsed)
	c.reportModelChange(source, target, fromColour, toColour, t.Layout)
	c.dropExtensions("the colour model changes")

	p := c.planar(to)
	p.Colour, p.ChromaLocation = &toColour, media.ChromaUnstated
	if p.Layout.Sampling != pixfmt.Sampling444 {
		p.ChromaLocation = media.ChromaLeft
	}
	if (fromModel == grey) != (toModel == grey) && p.ICCProfile != nil {
		c.loss("the ICC profile does not suit the new colour model and is dropped")
		p.ICCProfile = nil
	}
	c.add(p, func(w *work, planes []native.Plane, r image.Rectangle) error {
		return w.changeModel(planes, r, &source, &target)
	})
	return nil
}

// usualMatrix goes by the primaries, then by the size; small is for a small picture.
func usualMatrix(p *media.Picture, small media.Matrix) media.Matrix {
	const standardDefinition = 576
	switch primaries := colourOf(p).Primaries; {
	case primaries == media.PrimariesBT2020:
		return media.MatrixBT2020NCL
	case primaries == media.PrimariesBT470BG || primaries == media.PrimariesSMPTE170M:
		return media.MatrixSMPTE170M
	case primaries == media.PrimariesBT709 || p.Height > standardDefinition:
		return media.MatrixBT709
	default:
		return small
	}
}

func (c *Chain) targetColour(from media.Colour, m model, t Target) media.Colour {
	to := from
	switch labelled := from.Matrix != media.MatrixIdentity && from.Matrix != media.MatrixUnspecified; {
	case m == rgb:
		// The reversible matrices give back RGB of their own range.
		to.Matrix, to.FullRange = media.MatrixIdentity, from.FullRange || !colour.Reversible(from.Matrix)
		return to
	case m == grey:
		to.Matrix, to.FullRange = media.MatrixUnspecified, true
		return to
	case t.Matrix != nil:
		to.Matrix, to.FullRange = *t.Matrix, colour.Reversible(*t.Matrix) && isFull(pixfmt.Red, from)
	case !labelled:
		to.Matrix, to.FullRange = usualMatrix(c.Picture, media.MatrixSMPTE170M), false
	}
	if t.Range != RangeAuto {
		to.FullRange = t.Range == RangeFull
	}
	return to
}

func (c *Chain) reportModelChange(source, target side, from, to media.Colour, layout pixfmt.Layout) {
	fromBits, toBits := c.Picture.Layout.Planes()[source.planes[0]].Bits, layout.Planes()[target.planes[0]].Bits
	whole := c.Picture.Layout.Sampling == pixfmt.Sampling444 && layout.Sampling == pixfmt.Sampling444
	exact := func(m media.Matrix) bool { return whole && (colour.Reversible(m) || m == media.MatrixIdentity) }
	w := media.Warning{Loss: true}
	switch {
	case target.model == grey:
		w.Message = "colour is reduced to grey"
	case target.model == ycbcr:
		w.Message = fmt.Sprintf("RGB is converted to Y'CbCr: %v", to)
		w.Loss = !exact(to.Matrix) || colour.RGBBits(to.Matrix, toBits) < fromBits || to.FullRange != isFull(pixfmt.Red, from)
	case source.model == ycbcr:
		w.Message = fmt.Sprintf("Y'CbCr is converted to RGB from %v", from)
		w.Loss = !exact(from.Matrix) || colour.RGBBits(from.Matrix, fromBits) > toBits || to.FullRange != from.FullRange
	default:
		w = media.Warning{Loss: toBits < fromBits, Message: fmt.Sprintf("%d-bit grey becomes %d-bit RGB", fromBits, toBits)}
	}
	c.Warnings = append(c.Warnings, w)
}

func (w *work) changeModel(planes []native.Plane, r image.Rectangle, source, target *side) error {
	if err := w.fetch(covering(r.Inset(-resampleMargin))); err != nil {
		return err
	}
	full := pixfmt.Plane{StepX: 1, StepY: 1}
	var channels [3]grid
	for i := range channels {
		plane := source.planes[min(i, len(source.planes)-1)]
		channels[i] = source.chroma.resample(w, w.load(plane), w.from[plane], full, w.area)
		if source.model != ycbcr {
			channels[i].apply(source.scales[plane].Signal)
		}
	}
	if source.model == ycbcr {
		source.matrix.Decode(channels[0].values, channels[1].values, channels[2].values)
	}
	if target.model != rgb {
		target.matrix.Encode(channels[0].values, channels[1].values, channels[2].values)
	}
	for i, plane := range target.planes {
		scale := target.scales[plane]
		if target.model == ycbcr {
			scale = asIs
		}
		store(planes[plane], w.to[plane], r, target.chroma.resample(w, channels[i], full, w.to[plane], r), scale)
	}
	if target.alpha >= 0 {
		alpha := w.filledGrid(w.area, 1)
		if source.alpha >= 0 {
			alpha = w.load(source.alpha)
			alpha.apply(source.scales[source.alpha].Signal)
		}
		store(planes[target.alpha], w.to[target.alpha], r, alpha, target.scales[target.alpha])
	}
	return nil
}
