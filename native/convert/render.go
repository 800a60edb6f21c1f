package convert

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert/internal/colour"
	"github.com/uncv-go/uncv/pixfmt"
)

// renderer makes a picture of unsigned grey, RGB or Y'CbCr out of anything.
type renderer struct {
	// fixes has an entry for each stored plane.
	fixes []fixes
	// channels are the model's, then any alpha. colours counts the model's.
	channels []channel
	colours  int
	model    model
	// margin is the pixels around a region that repairs and demosaicing may use.
	margin    int
	fullRange bool
	// curve, if set, takes linear light to a signal.
	curve func(float64) float64
	// outputs gives the plane of each result: the colours, then any alpha.
	outputs []int

	// stretch means that the values have no natural black and white. The first
	// frame's extremes serve for all frames, so that a video does not flicker.
	stretch bool
	// measuring guards scale, which comes from those extremes, until it is measured.
	measuring sync.Mutex
	measured  bool
	scale     colour.Scale
}

// effects are what rendering does to the values, in a user's words.
type effects []string

// addIf lists an effect, unless it does not apply or is listed.
func (e *effects) addIf(applies bool, effect string) {
	if applies && !slices.Contains(*e, effect) {
		*e = append(*e, effect)
	}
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
	return m.plain() && len(withAlpha(planes, used)) == len(planes)
}

// HasBareFloats reports whether the values are floats of light or of a measurement, with nothing to be applied to them.
func (c *Chain) HasBareFloats() bool {
	planes := c.Picture.Layout.Planes()
	m, used := visible(planes)
	for _, i := range withAlpha(planes, used) {
		if planes[i].Format != pixfmt.Float || pendingFixes(c.Picture, i, planes[i]).any() {
			return false
		}
	}
	return m == grey || m == rgb || m == unknown
}

// repeatsFloats reports whether the picture is grey floats that are to be RGB floats, which needs no rendering.
func (c *Chain) repeatsFloats(to []pixfmt.Plane) bool {
	isGrey := c.Plain() && modelOf(c.Picture.Layout.Planes()) == grey
	isOther := func(p pixfmt.Plane) bool { return p.Format != pixfmt.Float }
	return isGrey && c.HasBareFloats() && modelOf(to) == rgb && !slices.ContainsFunc(to, isOther)
}

// showable reports whether a plane's numbers are of a kind that rendering gives.
func showable(p pixfmt.Plane) bool {
	return p.Format == pixfmt.Unsigned && p.Bits <= 16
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
	needsRange := slices.ContainsFunc(c.Picture.Layout.Planes(), func(p pixfmt.Plane) bool { return !showable(p) })
	if c.Plain() && !needsRange {
		return nil
	}
	c.repeatChroma()
	r, applied, err := c.newRenderer()
	if err != nil {
		return err
	}
	p := c.planar(r.resultPlanes())
	r.outputs = p.Layout.PlaneIndices()
	p.Extensions = media.Extensions{}
	c.forgetComponents(p)
	if r.model == cmyk && p.ICCProfile != nil {
		p.ICCProfile = nil
		applied = append(applied, "the ICC profile of the inks is dropped")
	}
	if p.Colour != nil && r.model != ycbcr {
		// The label is shared with the source, and may change here.
		p.Colour = new(*p.Colour)
		if p.Colour.Transfer == media.TransferLinear && !isInteger(r.channels[0].Component) {
			srgb, _ := colour.CurveOf(media.TransferSRGB)
			r.curve = srgb.Encode
			p.Colour.Transfer = media.TransferSRGB
			applied = append(applied, "linear light gets the sRGB curve")
		}
	}
	// Looking up a palette alone gives exactly the colours that the file means.
	exact := len(applied) == 0 && c.Picture.Palette != nil
	if !exact {
		c.loss("the picture is rendered for viewing: %s", strings.Join(applied, "; "))
	}
	if len(c.Picture.Polarizations) > 0 {
		c.lossOfLabel(labels.NameExtensions, "the polarization pattern is dropped")
	}
	c.add(p, r.fill)
	return nil
}

// newRenderer also says what it does to the values.
func (c *Chain) newRenderer() (r *renderer, applied effects, err error) {
	p := c.Picture
	r = &renderer{fullRange: colourOf(p).FullRange}
	var all []channel
	for i, plane := range p.Layout.Planes() {
		f := pendingFixes(p, i, plane)
		r.fixes = append(r.fixes, f)
		all = append(all, channelsOf(p, i, plane)...)
		applied.addIf(f.correction != nil, "non-uniformity is corrected")
		applied.addIf(f.defects != nil, "bad pixels are repaired")
		applied.addIf(f.level != nil, "reference levels are applied")
		applied.addIf(plane.Type == pixfmt.FilterArray && p.Pattern != nil, "the filter array is demosaiced")
		applied.addIf(lacksTable(p, plane), "values without their table are shown as grey")
	}

	period := extension.Period(&p.Extensions)
	longestSide := max(period.X, period.Y)
	if longestSide > largestPattern {
		err = fmt.Errorf("%w: a pattern of %dx%d is too large to render", media.ErrUnsupported, period.X, period.Y)
		return nil, nil, err
	}
	// Demosaicing looks one period away, at pixels whose repair looks further.
	r.margin = (repairReach + 1) * longestSide

	r.chooseChannels(all)
	for _, ch := range r.channels {
		applied.addIf(ch.level != nil, "reference levels are applied")
		applied.addIf(ch.Format == pixfmt.Complex, "complex values show their magnitude")
		applied.addIf(!showable(ch.Plane), "values become 16-bit integers or less")
	}
	first := r.channels[0]
	applied.addIf(r.model == cmyk, "inks are converted to RGB")
	applied.addIf(r.model == unknown, fmt.Sprintf("component %v is shown as grey", first.Type))

	r.stretch = !r.hasNaturalRange(colourOf(p))
	stretching := "the first frame's least and greatest value become black and white"
	if first.Format == pixfmt.Float {
		stretching = "if the first frame leaves 0 to 1, its least and greatest value become black and white"
	}
	applied.addIf(r.stretch, stretching)
	return r, applied, nil
}

// lacksTable reports whether a plane needs a pattern or a palette that the picture does not have.
func lacksTable(p *media.Picture, plane pixfmt.Plane) bool {
	switch plane.Type {
	case pixfmt.FilterArray:
		return p.Pattern == nil
	case pixfmt.Palette:
		return p.Palette == nil
	default:
		return false
	}
}

// chooseChannels finds the colour model, and keeps its channels and any alpha.
func (r *renderer) chooseChannels(all []channel) {
	var kinds []pixfmt.Plane
	for _, ch := range all {
		kinds = append(kinds, ch.Plane)
	}
	var used []int
	r.model, used = visible(kinds)
	r.colours = len(used)
	for _, i := range withAlpha(kinds, used) {
		r.channels = append(r.channels, all[i])
	}
}

// hasNaturalRange reports whether black and white are known without looking at the values.
func (r *renderer) hasNaturalRange(label media.Colour) bool {
	first := r.channels[0]
	labelledFloat := first.Format == pixfmt.Float && r.colours > 1 && label.Transfer != media.TransferUnspecified
	if r.model == ycbcr || labelledFloat {
		return true
	}
	// A single band so deep is a measurement, which seldom fills its range.
	deepBand := first.Bits > 16 && r.colours == 1
	return first.Format == pixfmt.Unsigned && !measures(first.Type) && !deepBand
}

// resultPlanes have 8 bits if that is enough, else 16.
func (r *renderer) resultPlanes() []pixfmt.Plane {
	bits := 8
	for _, ch := range r.channels {
		if ch.Bits > 8 {
			bits = 16
		}
	}
	var types []pixfmt.ComponentType
	switch r.model {
	case rgb, cmyk:
		types = modelTypes[rgb]
	case ycbcr:
		types = modelTypes[ycbcr]
	default:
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
