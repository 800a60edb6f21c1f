package picturebox

import (
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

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

// report records that a rule is broken, once for each rule.
func (a *auditor) report(r rule.Rule, format string, args ...any) {
	if !slices.ContainsFunc(a.found, func(v violation) bool { return v.rule == r }) {
		a.found = append(a.found, violation{r, fmt.Sprintf(format, args...)})
	}
}

// violations returns the rules of ISO/IEC 23001-17 that a picture breaks.
func violations(p *media.Picture) []violation {
	a := auditor{Picture: p, kinds: p.Components()}
	a.auditComponents()
	a.auditPalette()
	a.auditPattern()
	a.auditLevels()
	a.auditPolarizations()
	a.auditCorrections()
	a.auditBadPixels()
	return a.found
}

func (a *auditor) auditComponents() {
	for _, kind := range a.kinds {
		if kind.Type > pixfmt.Key && kind.Type < pixfmt.UserDefined {
			a.report(rule.ReservedType, "component type %d is reserved", kind.Type)
		}
	}
	if a.Colour == nil {
		return
	}
	matrix := a.Colour.Matrix
	isRGB := a.Layout.Has(pixfmt.Red) && !a.Layout.Has(pixfmt.Luma)
	if isRGB && matrix != media.MatrixIdentity && matrix != media.MatrixUnspecified {
		a.report(rule.ColourComponents, "an RGB picture is labelled with matrix %v", matrix)
	}
}

// keeps reports whether a box that could not be read is carried as it was.
func (a *auditor) keeps(t media.FourCC) bool {
	return slices.ContainsFunc(a.Boxes, func(b media.Box) bool { return b.Type == t })
}

// clashes reports whether a palette or pattern may not stand for component c.
func (a *auditor) clashes(c media.ComponentIndex) bool {
	switch t := a.kinds[c].Type; {
	case t == pixfmt.Palette || t == pixfmt.FilterArray:
		return true
	case t == pixfmt.Monochrome || t >= pixfmt.UserDefined:
		return false // a picture may have several of these
	default:
		return a.Layout.Has(t)
	}
}

func (a *auditor) auditPalette() {
	hasPalette := a.Palette != nil
	if a.Layout.Has(pixfmt.Palette) != hasPalette && !a.keeps("cpal") {
		a.report(rule.PaletteBox, "a palette component and a palette (cpal) need each other")
	}
	if !hasPalette {
		return
	}
	for _, column := range a.Palette.Columns {
		if a.clashes(column.Component) {
			a.report(rule.PaletteBox, "the palette lists component type %v", a.kinds[column.Component].Type)
		}
	}
}

func (a *auditor) auditPattern() {
	hasPattern := a.Pattern != nil
	if a.Layout.Has(pixfmt.FilterArray) != hasPattern && !a.keeps("cpat") {
		a.report(rule.PatternBox, "a filter array component and a pattern (cpat) need each other")
	}
	if hasPattern {
		for _, cell := range a.Pattern.Cells {
			if a.clashes(cell.Component) {
				a.report(rule.PatternBox, "the pattern lists component type %v", a.kinds[cell.Component].Type)
			}
		}
	}
	columns, rows := a.Layout.Tiles()
	tile := image.Pt(a.Width/columns, a.Height/rows)
	period := extension.Period(&a.Extensions)
	if tile.X%period.X != 0 || tile.Y%period.Y != 0 {
		a.report(rule.PatternTiles, "a pattern of %dx%d does not divide tiles of %dx%d",
			period.X, period.Y, tile.X, tile.Y)
	}
}

func (a *auditor) auditLevels() {
	for _, level := range a.Levels {
		if level.White <= level.Black {
			a.report(rule.Levels, "white level %d is not above black level %d", level.White, level.Black)
		}
	}
}

func (a *auditor) auditPolarizations() {
	claim := a.onePerComponent("splz")
	for _, p := range a.Polarizations {
		claim(p.Components)
		for _, angle := range p.Angles {
			if angle < 0 || angle >= 360 {
				a.report(rule.Angle, "a polarization angle is %v degrees", angle)
			}
		}
	}
}

func (a *auditor) auditCorrections() {
	claim := a.onePerComponent("snuc")
	for _, c := range a.Corrections {
		claim(c.Components)
		if c.Width != a.Width || c.Height != a.Height {
			a.report(rule.CorrectionSize, "the correction tables are %dx%d but the picture is %dx%d",
				c.Width, c.Height, a.Width, a.Height)
		}
	}
}

func (a *auditor) auditBadPixels() {
	claim := a.onePerComponent("sbpm")
	for _, b := range a.BadPixels {
		claim(b.Components)
		rowOutside := slices.ContainsFunc(b.Rows, func(y int) bool { return y < 0 || y >= a.Height })
		columnOutside := slices.ContainsFunc(b.Columns, func(x int) bool { return x < 0 || x >= a.Width })
		pixelOutside := slices.ContainsFunc(b.Pixels, func(p image.Point) bool { return !p.In(a.Bounds()) })
		if rowOutside || columnOutside || pixelOutside {
			a.report(rule.BadPixelPlace, "a bad pixel, row or column lies outside the picture")
		}
	}
}

// onePerComponent returns a function to call with the component list of each box
// of a type. An empty list claims every component.
func (a *auditor) onePerComponent(t media.FourCC) (claim func([]media.ComponentIndex)) {
	claimed := map[media.ComponentIndex]bool{}
	allClaimed := false
	return func(list []media.ComponentIndex) {
		claimsAll := len(list) == 0
		claimsAgain := slices.ContainsFunc(list, func(c media.ComponentIndex) bool { return claimed[c] })
		if allClaimed || claimsAgain || (claimsAll && len(claimed) > 0) {
			a.report(rule.OnePerComponent, "two %v boxes describe one component", t)
		}
		for _, c := range list {
			claimed[c] = true
		}
		allClaimed = allClaimed || claimsAll
	}
}
