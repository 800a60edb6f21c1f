package tiff

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// filterColours are the colours of a filter array, by their numbers in TIFF/EP. The last is white.
var filterColours = []pixfmt.ComponentType{
	pixfmt.Red, pixfmt.Green, pixfmt.Blue, pixfmt.Cyan, pixfmt.Magenta, pixfmt.Yellow, pixfmt.Monochrome,
}

// readSensor reads what a DNG says of its stored values. None of it is applied to them.
func (p *page) readSensor() error {
	active := p.activeArea()
	if p.photometric() == filterArray {
		if err := p.readPattern(active.Min); err != nil {
			return err
		}
	}
	p.readLevels(active.Min)
	p.readCrop(active)
	return nil
}

// activeArea returns the pixels that light reaches. Patterns and the crop count from its corner.
func (p *page) activeArea() image.Rectangle {
	whole := p.picture.Bounds()
	edges := p.tags.Get(tagActiveArea).Ints()
	if len(edges) != 4 {
		return whole
	}
	area := image.Rect(int(edges[1]), int(edges[0]), int(edges[3]), int(edges[2])).Intersect(whole)
	if area.Empty() {
		return whole
	}
	return area
}

// repeatSize reads the rows and columns of a pattern. It is zero if they make no sense.
func repeatSize(f ifd.Field) image.Point {
	sides := f.Ints()
	if len(sides) != 2 || slices.Min(sides) < 1 || slices.Max(sides) > math.MaxInt16 {
		return image.Point{}
	}
	return image.Pt(int(sides[1]), int(sides[0]))
}

// cellAt returns which cell of a pattern lies over a pixel.
func cellAt(pixel, size image.Point) int {
	cell := pixel.Mod(image.Rectangle{Max: size})
	return cell.Y*size.X + cell.X
}

func (p *page) readPattern(origin image.Point) error {
	size := repeatSize(p.tags.Get(tagPatternSize))
	colours := p.tags.Get(tagPattern).Ints()
	if len(colours) == 0 || len(colours) != size.X*size.Y {
		return malformed("the filter array has no pattern of the size that it states")
	}
	if slices.Min(colours) < 0 || slices.Max(colours) >= int64(len(filterColours)) {
		return unsupported("a filter array with the colours %v", colours)
	}
	pattern := &media.Pattern{Width: size.X, Height: size.Y}
	for i := range colours {
		pixel := image.Pt(i%size.X, i/size.X)
		colour := filterColours[colours[cellAt(pixel.Sub(origin), size)]]
		pattern.Cells = append(pattern.Cells, media.PatternCell{Component: p.addUnstored(colour), Gain: 1})
	}
	p.picture.Pattern = pattern
	return nil
}

// readLevels gives the picture its black and white, and reports those that a level cannot say.
func (p *page) readLevels(origin image.Point) {
	black, white := p.tags.Get(tagBlackLevel), p.tags.Get(tagWhiteLevel)
	table := p.tags.Get(tagLinearization)
	if table.Count() > 0 {
		p.hold("the table that makes the values linear", text.Digest(table.Value))
	}
	if black.Count() == 0 && white.Count() == 0 {
		return
	}
	// With a table, the levels are of what it gives and not of the stored values.
	if table.Count() == 0 {
		p.picture.Levels = p.levels(origin)
	}
	if p.picture.Levels == nil {
		p.hold("the black and white levels", fmt.Sprint(black.Floats(), " and ", white.Floats()))
	}
}

// blacks returns the black level of each sample, for each pixel of a pattern of a size.
func (p *page) blacks() (values []float64, size image.Point) {
	values = p.tags.Get(tagBlackLevel).Floats()
	samples := len(p.picture.Layout.Components)
	switch {
	case len(values) == 0:
		return make([]float64, samples), image.Pt(1, 1)
	case slices.Min(values) == slices.Max(values):
		return slices.Repeat(values[:1], samples), image.Pt(1, 1)
	case p.tags.Has(tagBlackLevelSize):
		return values, repeatSize(p.tags.Get(tagBlackLevelSize))
	default:
		return values, image.Pt(1, 1)
	}
}

// levels returns one for each sample or, if black differs by colour, for each colour. It is nil if neither will do.
func (p *page) levels(origin image.Point) []media.Level {
	samples := p.picture.Layout.Components
	blacks, size := p.blacks()
	if int64(len(blacks)) != int64(size.X*size.Y)*int64(len(samples)) || samples[0].Format == pixfmt.Float {
		return nil
	}
	var levels []media.Level
	for i, black := range blacks {
		sample := i % len(samples)
		white := p.perSample(tagWhiteLevel, sample, 1<<min(samples[sample].Bits, 32)-1)
		isWhole := black == math.Trunc(black)
		if !isWhole || black < math.MinInt32 || black >= float64(white) || white > math.MaxInt32 {
			return nil
		}
		level := media.Level{Clip: true, Black: int32(black), White: int32(white)}
		level.Component = media.ComponentIndex(p.picture.Layout.PlaneIndices()[sample])
		if len(blacks) > 1 && p.hasPatternOf(size) {
			pixel := origin.Add(image.Pt(i%size.X, i/size.X))
			level.Component = p.picture.Pattern.Cells[cellAt(pixel, size)].Component
		}
		levels = appendNew(levels, []media.Level{level})
		if hasTwoForOne(levels) {
			return nil
		}
	}
	return levels
}

// hasPatternOf reports whether the picture is only a filter array, with a pattern of a size.
func (p *page) hasPatternOf(size image.Point) bool {
	pattern := p.picture.Pattern
	return pattern != nil && image.Pt(pattern.Width, pattern.Height) == size && len(p.picture.Layout.Components) == 1
}

// hasTwoForOne reports whether the last of some levels is of a component that has one already.
func hasTwoForOne(levels []media.Level) bool {
	last := len(levels) - 1
	return slices.ContainsFunc(levels[:last], func(l media.Level) bool { return l.Component == levels[last].Component })
}

// readCrop makes a clean aperture of the part that the camera means to be shown.
func (p *page) readCrop(active image.Rectangle) {
	shown := active
	origin := p.tags.Get(tagDefaultCropOrigin).Ints()
	size := p.tags.Get(tagDefaultCropSize).Ints()
	if len(origin) == 2 {
		shown.Min = shown.Min.Add(image.Pt(int(origin[0]), int(origin[1])))
	}
	if len(size) == 2 {
		shown.Max = shown.Min.Add(image.Pt(int(size[0]), int(size[1])))
	}
	shown = shown.Intersect(active)
	if !shown.Empty() && shown != p.picture.Bounds() {
		p.picture.Aperture = new(media.NewAperture(shown, p.size))
	}
}
