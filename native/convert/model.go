package convert

import (
	"fmt"
	"image"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/pixfmt"
)

// side is the source or the target of a change of colour model.
type side struct {
	model model
	// planes are those of the model, in its order.
	planes []int
	// alpha is -1 if there is none.
	alpha int
	// scales has an entry for every plane.
	scales []colour.Scale
	// matrix is set for Y'CbCr, and for a grey target, which takes its luma.
	matrix colour.Model
	chroma resampler
}

func newSide(planes []pixfmt.Plane, c media.Colour, location media.ChromaLocation) (s side, err error) {
	s.model, s.planes = visible(planes)
	s.alpha = find(planes, pixfmt.Alpha)
	s.chroma = resampler{location: location, smooth: true}
	for _, p := range planes {
		s.scales = append(s.scales, colour.ScaleOf(p.Component, isFull(p.Type, c)))
	}
	if s.model == ycbcr {
		var components [3]pixfmt.Component
		for i, plane := range s.planes {
			components[i] = planes[plane].Component
		}
		s.matrix, err = colour.NewModel(c, components)
	}
	return s, err
}

// changeModel converts between grey, RGB and Y'CbCr by way of R'G'B' signals.
func (c *Chain) changeModel(t Target) error {
	from, to := c.Picture.Layout.Planes(), t.Layout.Planes()
	fromModel, fromUsed := visible(from)
	toModel, toUsed := visible(to)
	// Nothing could fill a plane that is neither colour nor alpha.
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
		// The usual matrices all have formulas, so this cannot fail.
		target.matrix, _ = colour.NewModel(weights, [3]pixfmt.Component{signal, signal, signal})
	}
	if target.alpha >= 0 {
		fromUsed = withAlpha(from, fromUsed)
	}
	c.reportDropped(from, fromUsed)
	c.reportModelChange(source, target, fromColour, toColour, t.Layout)
	c.dropExtensions("the colour model changes")

	p := c.planar(to)
	c.forgetComponents(p)
	p.Colour = &toColour
	p.ChromaLocation = media.ChromaUnstated
	if p.Layout.Sampling != pixfmt.Sampling444 {
		p.ChromaLocation = media.ChromaLeft
	}
	if (fromModel == grey) != (toModel == grey) && p.ICCProfile != nil {
		c.lossOfLabel(labels.NameICCProfile, "the ICC profile does not suit the new colour model and is dropped")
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
	primaries := colourOf(p).Primaries
	switch {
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

// targetColour returns the colour label of a picture once it has model m.
func (c *Chain) targetColour(from media.Colour, m model, t Target) media.Colour {
	to := from
	labelled := from.Matrix != media.MatrixIdentity && from.Matrix != media.MatrixUnspecified
	switch {
	case m == rgb:
		to.Matrix = media.MatrixIdentity
		// The reversible matrices give back RGB of their own range.
		to.FullRange = from.FullRange || !colour.Reversible(from.Matrix)
		return to
	case m == grey:
		to.Matrix = media.MatrixUnspecified
		to.FullRange = true
		return to
	case t.Matrix != nil:
		to.Matrix = *t.Matrix
		to.FullRange = colour.Reversible(*t.Matrix) && isFull(pixfmt.Red, from)
	case !labelled:
		to.Matrix = usualMatrix(c.Picture, media.MatrixSMPTE170M)
		to.FullRange = false
	}
	if t.Range != RangeAuto {
		to.FullRange = t.Range == RangeFull
	}
	return to
}

// reportModelChange warns of the change, as a loss unless the values can be had back exactly.
func (c *Chain) reportModelChange(source, target side, from, to media.Colour, layout pixfmt.Layout) {
	fromBits := c.Picture.Layout.Planes()[source.planes[0]].Bits
	toBits := layout.Planes()[target.planes[0]].Bits
	noSubsampling := c.Picture.Layout.Sampling == pixfmt.Sampling444 && layout.Sampling == pixfmt.Sampling444
	exact := func(m media.Matrix) bool {
		return noSubsampling && (colour.Reversible(m) || m == media.MatrixIdentity)
	}
	var w media.Warning
	switch {
	case target.model == grey:
		w.Message = "colour is reduced to grey"
		w.Loss = true
	case target.model == ycbcr:
		w.Message = fmt.Sprintf("RGB is converted to Y'CbCr: %v", to)
		losesBits := colour.RGBBits(to.Matrix, toBits) < fromBits
		changesRange := to.FullRange != isFull(pixfmt.Red, from)
		w.Loss = !exact(to.Matrix) || losesBits || changesRange
	case source.model == ycbcr:
		w.Message = fmt.Sprintf("Y'CbCr is converted to RGB from %v", from)
		losesBits := colour.RGBBits(from.Matrix, fromBits) > toBits
		changesRange := to.FullRange != from.FullRange
		w.Loss = !exact(from.Matrix) || losesBits || changesRange
	default:
		w.Message = fmt.Sprintf("%d-bit grey becomes %d-bit RGB", fromBits, toBits)
		w.Loss = toBits < fromBits
	}
	c.Warnings = append(c.Warnings, w)
}

// changeModel fills a strip: the source's values become R'G'B' signals at full
// resolution, and those the target's code values.
func (w *work) changeModel(planes []native.Plane, r image.Rectangle, source, target *side) error {
	if err := w.fetch(w.withFieldRows(covering(r.Inset(-resampleMargin)))); err != nil {
		return err
	}
	full := pixfmt.Plane{StepX: 1, StepY: 1}
	var channels [3]grid
	for i := range channels {
		// Grey's one plane serves as all three channels.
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
			// The matrix has given code values.
			scale = asIs
		}
		store(planes[plane], w.to[plane], r, target.chroma.resample(w, channels[i], full, w.to[plane], r), scale)
	}
	if target.alpha >= 0 {
		// Without alpha of its own the source is opaque.
		alpha := w.filledGrid(w.area, 1)
		if source.alpha >= 0 {
			alpha = w.load(source.alpha)
			alpha.apply(source.scales[source.alpha].Signal)
		}
		store(planes[target.alpha], w.to[target.alpha], r, alpha, target.scales[target.alpha])
	}
	return nil
}
