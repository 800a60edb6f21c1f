package convert

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/native/convert/internal/number"
	"github.com/uncv-go/uncv/pixfmt"
)

// channel is a component of the picture that the stored values stand for.
type channel struct {
	pixfmt.Plane
	// source is the stored plane that it comes from.
	source int
	// expand, if set, looks the values up or demosaics them.
	expand func(w *work, g grid, r image.Rectangle) grid
	level  func(float64) float64
}

// renderer makes a picture of unsigned grey, RGB or Y'CbCr out of anything.
type renderer struct {
	fixes []fixes
	// channels are the model's, then any alpha.
	channels  []channel
	model     model
	colours   int
	margin    int
	fullRange bool
	// outputs gives the plane of each result: the colours, then any alpha.
	outputs []int

	// stretch means that the values have no natural black and white. The first
	// frame's extremes serve for all frames, so that a video does not flicker.
	stretch  bool
	measured sync.Once
	scale    colour.Scale
	err      error
	curve    func(float64) float64
}

// Plain reports whether the values are grey, RGB or Y'CbCr, with or without
// alpha, and are to be shown as they are stored.
func (c *Chain) Plain() bool {
	planes := c.Picture.Layout.Planes()
	m, used := visible(planes)
	for i, p := range planes {
		if pendingFixes(c.Picture, i, p).any() {
			return false
		}
	}
	return (m == grey || m == rgb || m == ycbcr) && len(withAlpha(planes, used)) == len(planes)
}

// Render makes a picture to look at, of at most 16 unsigned bits. It applies
// pending corrections, repairs and levels, looks palettes up, demosaics, converts
// inks, and gives floats, signed and complex values and distances a range.
func (c *Chain) Render() error {
	if err := extension.Check(c.Picture); err != nil {
		return fmt.Errorf("%w: %w", media.ErrMalformed, err)
	}
	planes := c.Picture.Layout.Planes()
	_, used := visible(planes)
	used = withAlpha(planes, used)
	c.reportDropped(planes, used)
	c.rearrange(c.picks(used))
	if c.Plain() && !slices.ContainsFunc(c.Picture.Layout.Planes(), func(p pixfmt.Plane) bool { return p.Format != pixfmt.Unsigned || p.Bits > 16 }) {
		return nil
	}
	c.repeatChroma()
	r, applied, err := c.newRenderer()
	if err != nil {
		return err
	}
	p := c.planar(r.resultPlanes())
	r.outputs, p.Extensions = p.Layout.PlaneIndices(), media.Extensions{}
	if r.model == cmyk && p.ICCProfile != nil {
		p.ICCProfile, applied = nil, append(applied, "the ICC profile of the inks is dropped")
	}
	if p.Colour != nil && r.model != ycbcr {
		p.Colour = new(*p.Colour)
		if p.Colour.Transfer == media.TransferLinear && !isInteger(r.channels[0].Component) {
			srgb, _ := colour.CurveOf(media.TransferSRGB)
			r.curve, p.Colour.Transfer, applied = srgb.Encode, media.TransferSRGB, append(applied, "linear light gets the sRGB curve")
		}
	}
	// Looking up a palette alone gives exactly the colours that the file means.
	if exact := len(applied) == 0 && c.Picture.Palette != nil; !exact {
		c.loss("the picture is rendered for viewing: %s", strings.Join(applied, "; "))
	}
	if len(c.Picture.Polarizations) > 0 {
		c.loss("the polarization pattern is dropped")
	}
	c.add(p, r.fill)
	return nil
}

// newRenderer also says what it does to the values.
func (c *Chain) newRenderer() (r *renderer, applied []string, err error) {
	p := c.Picture
	r = &renderer{fullRange: colourOf(p).FullRange}
	say := func(when bool, what string) {
		if when && !slices.Contains(applied, what) {
			applied = append(applied, what)
		}
	}
	var all []channel
	var kinds []pixfmt.Plane
	for i, plane := range p.Layout.Planes() {
		f := pendingFixes(p, i, plane)
		r.fixes, all = append(r.fixes, f), append(all, channelsOf(p, i, plane)...)
		say(f.correction != nil, "non-uniformity is corrected")
		say(f.defects != nil, "bad pixels are repaired")
		say(f.level != nil, "reference levels are applied")
		say(plane.Type == pixfmt.FilterArray && p.Pattern != nil, "the filter array is demosaiced")
		say(plane.Type == pixfmt.FilterArray && p.Pattern == nil || plane.Type == pixfmt.Palette && p.Palette == nil, "values without their table are shown as grey")
	}
	period := extension.Period(&p.Extensions)
	if r.margin = (repairReach + 1) * max(period.X, period.Y); max(period.X, period.Y) > largestPattern {
		return nil, nil, fmt.Errorf("%w: a pattern of %dx%d is too large to render", media.ErrUnsupported, period.X, period.Y)
	}
	for _, ch := range all {
		kinds = append(kinds, ch.Plane)
	}
	var used []int
	r.model, used = visible(kinds)
	r.colours = len(used)
	for _, i := range withAlpha(kinds, used) {
		r.channels = append(r.channels, all[i])
		say(all[i].level != nil, "reference levels are applied")
		say(all[i].Format == pixfmt.Complex, "complex values show their magnitude")
		say(all[i].Format != pixfmt.Unsigned || all[i].Bits > 16, "values become 16-bit integers or less")
	}
	say(r.model == cmyk, "inks are converted to RGB")
	say(r.model == unknown, fmt.Sprintf("component %v is shown as grey", r.channels[0].Type))
	first := r.channels[0]
	labelledFloat := first.Format == pixfmt.Float && r.colours > 1 && colourOf(p).Transfer != media.TransferUnspecified
	r.stretch = r.model != ycbcr && !labelledFloat &&
		(first.Format != pixfmt.Unsigned || measures(first.Type) || first.Bits > 16 && r.colours == 1)
	say(r.stretch && first.Format != pixfmt.Float, "the first frame's least and greatest value become black and white")
	say(r.stretch && first.Format == pixfmt.Float, "if the first frame leaves 0 to 1, its least and greatest value become black and white")
	return r, applied, nil
}

func channelsOf(p *media.Picture, source int, plane pixfmt.Plane) []channel {
	kinds := p.Components()
	derived := func(index media.ComponentIndex, bits int, format pixfmt.ComponentFormat) channel {
		c := pixfmt.Component{Type: kinds[index].Type, URI: kinds[index].URI, Bits: bits, Format: format}
		return channel{Plane: pixfmt.Plane{Component: c, StepX: 1, StepY: 1}, source: source, level: levelOf(p, index, c)}
	}
	var channels []channel
	switch {
	case plane.Type == pixfmt.Palette && p.Palette != nil:
		for _, column := range p.Palette.Columns {
			ch, table := derived(column.Component, column.Bits, column.Format), make([]float64, p.Palette.Len())
			number.Load(table, column.Values, ch.Component)
			ch.expand = func(w *work, g grid, _ image.Rectangle) grid { return lookUp(w, g, table) }
			channels = append(channels, ch)
		}
	case plane.Type == pixfmt.FilterArray && p.Pattern != nil && max(p.Pattern.Width, p.Pattern.Height) <= largestPattern:
		_, white := number.Range(plane.Component)
		if !isInteger(plane.Component) {
			white = math.Inf(1)
		}
		seen := map[media.ComponentIndex]bool{}
		for _, cell := range p.Pattern.Cells {
			if ch := derived(cell.Component, plane.Bits, plane.Format); !seen[cell.Component] {
				m := sync.OnceValue(func() mosaic { return newMosaic(p.Pattern, cell.Component, white) })
				ch.expand = func(w *work, g grid, r image.Rectangle) grid { return m().interpolate(w, g, r) }
				channels, seen[cell.Component] = append(channels, ch), true
			}
		}
	default:
		channels = []channel{{Plane: plane, source: source}}
	}
	return channels
}

// lookUp takes an index past the end to the last entry.
func lookUp(w *work, indices grid, table []float64) grid {
	out := w.newGrid(indices.Rectangle)
	for i, index := range indices.values {
		out.values[i] = table[int(min(max(math.Round(index), 0), float64(len(table)-1)))]
	}
	return out
}

// resultPlanes have 8 bits if that is enough, else 16.
func (r *renderer) resultPlanes() []pixfmt.Plane {
	bits := 8
	for _, ch := range r.channels {
		if ch.Bits > 8 {
			bits = 16
		}
	}
	types := map[model][]pixfmt.ComponentType{rgb: modelTypes[rgb], cmyk: modelTypes[rgb], ycbcr: modelTypes[ycbcr]}[r.model]
	if types == nil {
		types = []pixfmt.ComponentType{pixfmt.Monochrome}
	}
	if len(r.channels) > r.colours {
		types = append(slices.Clone(types), pixfmt.Alpha)
	}
	var planes []pixfmt.Plane
	for _, t := range types {
		planes = append(planes, pixfmt.Plane{Component: pixfmt.Component{Type: t, Bits: bits}, StepX: 1, StepY: 1})
	}
	return planes
}
