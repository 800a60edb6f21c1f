package picturebox

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Validate returns why a picture cannot be written, if it cannot.
func Validate(p *media.Picture) error {
	if _, err := p.Layout.Geometry(p.Width, p.Height); err != nil {
		return err
	}
	if err := errors.Join(checkLabels(p), extension.Check(p)); err != nil {
		return fmt.Errorf("%w: %w", media.ErrMalformed, err)
	}
	for _, v := range violations(p) {
		// A sensor of odd size breaks the rule on patterns, and is worth keeping as it is.
		if !v.rule.Advice && v.rule != rule.PatternTiles {
			return fmt.Errorf("%w: %s (%s)", media.ErrMalformed, v.message, v.rule.Source)
		}
	}
	return nil
}

func checkLabels(p *media.Picture) error {
	switch {
	case len(p.Layout.Components)+len(p.Unstored) > math.MaxUint16:
		return errors.New("there are more components than uncC can index")
	case !p.Padding.In(p.Bounds()):
		return fmt.Errorf("the padding %v does not fit the picture", p.Padding)
	case p.Aspect.Num != 0 && (min(p.Aspect.Num, p.Aspect.Den) < 1 || max(p.Aspect.Num, p.Aspect.Den) > math.MaxUint32):
		return fmt.Errorf("the pixel aspect ratio %v is out of range", p.Aspect)
	case p.ChromaLocation > media.ChromaPALDV || p.Fields.Scan > media.Segmented:
		return errors.New("the chroma location or the scan type is unknown")
	case p.Stereo != nil && max(uint8(p.Stereo.Packing), uint8(p.Stereo.Views)) > 15:
		return errors.New("the frame packing is out of range")
	}
	if a := storedAperture(p); a != nil {
		for i, part := range apertureParts(a) {
			if (i < 2 || part.Num != 0) && !fitsBox(part) || i < 2 && part.Num < 1 {
				return fmt.Errorf("the aperture %v is out of range", a)
			}
		}
	}
	return nil
}

type violation struct {
	rule    rule.Rule
	message string
}

// auditor collects the rules that a sound picture breaks.
type auditor struct {
	*media.Picture
	kinds []media.ComponentKind
	found []violation
}

func (a *auditor) when(broken bool, r rule.Rule, format string, args ...any) {
	if broken && !slices.ContainsFunc(a.found, func(v violation) bool { return v.rule == r }) {
		a.found = append(a.found, violation{r, fmt.Sprintf(format, args...)})
	}
}

func violations(p *media.Picture) []violation {
	a := auditor{Picture: p, kinds: p.Components()}
	for _, kind := range a.kinds {
		a.when(kind.Type > pixfmt.Key && kind.Type < pixfmt.UserDefined, rule.ReservedType, "component type %d is reserved", kind.Type)
	}
	if c := p.Colour; c != nil && c.Matrix != media.MatrixIdentity && c.Matrix != media.MatrixUnspecified {
		a.when(p.Layout.Has(pixfmt.Red) && !p.Layout.Has(pixfmt.Luma), rule.ColourComponents, "an RGB picture is labelled with matrix %v", c.Matrix)
	}
	a.auditPalette()
	a.auditPattern()
	a.auditSensor()
	return a.found
}

// keeps reports whether a box that could not be read is carried as it was.
func (a *auditor) keeps(t media.FourCC) bool {
	return slices.ContainsFunc(a.Boxes, func(b media.Box) bool { return b.Type == t })
}

// clashes reports whether a palette or pattern may not stand for component c.
func (a *auditor) clashes(c media.ComponentIndex) bool {
	t := a.kinds[c].Type
	return t == pixfmt.Palette || t == pixfmt.FilterArray || t < pixfmt.UserDefined && t != pixfmt.Monochrome && a.Layout.Has(t)
}

func (a *auditor) auditPalette() {
	a.when(a.Layout.Has(pixfmt.Palette) != (a.Palette != nil) && !a.keeps("cpal"), rule.PaletteBox,
		"a palette component and a palette (cpal) need each other")
	if a.Palette != nil {
		for _, column := range a.Palette.Columns {
			a.when(a.clashes(column.Component), rule.PaletteBox, "the palette lists component type %v", a.kinds[column.Component].Type)
		}
	}
}

func (a *auditor) auditPattern() {
	a.when(a.Layout.Has(pixfmt.FilterArray) != (a.Pattern != nil) && !a.keeps("cpat"), rule.PatternBox,
		"a filter array component and a pattern (cpat) need each other")
	if a.Pattern != nil {
		for _, cell := range a.Pattern.Cells {
			a.when(a.clashes(cell.Component), rule.PatternBox, "the pattern lists component type %v", a.kinds[cell.Component].Type)
		}
	}
	columns, rows := a.Layout.Tiles()
	tile, period := image.Pt(a.Width/columns, a.Height/rows), extension.Period(&a.Extensions)
	a.when(tile.X%period.X != 0 || tile.Y%period.Y != 0, rule.PatternTiles,
		"a pattern of %dx%d does not divide tiles of %dx%d", period.X, period.Y, tile.X, tile.Y)
}

func (a *auditor) auditSensor() {
	for _, level := range a.Levels {
		a.when(level.White <= level.Black, rule.Levels, "white level %d is not above black level %d", level.White, level.Black)
	}
	once := a.onePerComponent("splz")
	for _, p := range a.Polarizations {
		once(p.Components)
		for _, angle := range p.Angles {
			a.when(angle < 0 || angle >= 360, rule.Angle, "a polarization angle is %v degrees", angle)
		}
	}
	once = a.onePerComponent("snuc")
	for _, c := range a.Corrections {
		once(c.Components)
		a.when(c.Width != a.Width || c.Height != a.Height, rule.CorrectionSize,
			"the correction tables are %dx%d but the picture is %dx%d", c.Width, c.Height, a.Width, a.Height)
	}
	once = a.onePerComponent("sbpm")
	outside := func(size int) func(int) bool { return func(n int) bool { return n < 0 || n >= size } }
	for _, b := range a.BadPixels {
		once(b.Components)
		a.when(slices.ContainsFunc(b.Rows, outside(a.Height)) || slices.ContainsFunc(b.Columns, outside(a.Width)) ||
			slices.ContainsFunc(b.Pixels, func(p image.Point) bool { return !p.In(a.Bounds()) }),
			rule.BadPixelPlace, "a bad pixel, row or column lies outside the picture")
	}
}

// onePerComponent returns a function to call with each box's component list.
func (a *auditor) onePerComponent(t media.FourCC) func([]media.ComponentIndex) {
	seen, all, first := map[media.ComponentIndex]bool{}, false, true
	return func(list []media.ComponentIndex) {
		overlaps := all || len(list) == 0 && !first || slices.ContainsFunc(list, func(c media.ComponentIndex) bool { return seen[c] })
		a.when(overlaps, rule.OnePerComponent, "two %v boxes describe one component", t)
		for _, c := range list {
			seen[c] = true
		}
		all, first = all || len(list) == 0, false
	}
}
