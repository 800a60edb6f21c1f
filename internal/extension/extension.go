// Package extension keeps a picture's [media.Extensions] and content IDs true when its
// components or its area change.
package extension

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Names lists the extensions that are there, in a user's words.
func Names(e *media.Extensions) []string {
	var names []string
	for name, there := range map[string]bool{
		"palette":                   e.Palette != nil,
		"filter pattern":            e.Pattern != nil,
		"reference levels":          len(e.Levels) > 0,
		"polarization pattern":      len(e.Polarizations) > 0,
		"non-uniformity correction": len(e.Corrections) > 0,
		"bad pixel map":             len(e.BadPixels) > 0,
		"disparity information":     e.Disparity != nil,
		"depth information":         e.Depth != nil,
	} {
		if there {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Period returns the smallest size that all the patterns divide.
func Period(e *media.Extensions) image.Point {
	period := image.Pt(1, 1)
	include := func(width, height int) { period = image.Pt(LCM(period.X, width), LCM(period.Y, height)) }
	if e.Pattern != nil {
		include(e.Pattern.Width, e.Pattern.Height)
	}
	for _, p := range e.Polarizations {
		include(p.Width, p.Height)
	}
	return period
}

// LCM returns the least common multiple of two positive numbers, capped at what
// 32 bits hold.
func LCM(a, b int) int {
	// Reducing a/b divides a by the greatest common divisor.
	factor := media.Rational{Num: int64(a), Den: int64(b)}.Reduced().Num
	return int(min(factor*int64(b), math.MaxInt32))
}

// Applies reports whether a list of components takes in c. An empty list takes in all.
func Applies(list []media.ComponentIndex, c media.ComponentIndex) bool {
	return len(list) == 0 || slices.Contains(list, c)
}

// Check returns an error if a table does not have its stated size or an index
// names no component. Readers never return such a picture; callers may build one.
func Check(p *media.Picture) error {
	var problems []error
	count := len(p.Components())
	// Remap visits every index; its result is not needed.
	Remap(&p.Extensions, nil, func(c media.ComponentIndex) (media.ComponentIndex, bool) {
		if c < 0 || int(c) >= count {
			problems = append(problems, fmt.Errorf("component index %d is out of range", c))
		}
		return c, true
	})
	// table checks that neither side is over most, and that each length is their product.
	table := func(what string, width, height, most int, lengths ...int) {
		sidesInRange := min(width, height) >= 1 && max(width, height) <= most
		wrongLength := func(length int) bool { return int64(length) != int64(width)*int64(height) }
		if !sidesInRange || slices.ContainsFunc(lengths, wrongLength) {
			problems = append(problems, fmt.Errorf("the %s does not have %dx%d values", what, width, height))
		}
	}
	if p.Palette != nil {
		table("palette", len(p.Palette.Columns), 1, math.MaxUint16, len(p.Palette.Columns))
		for _, column := range p.Palette.Columns {
			c := pixfmt.Component{Bits: column.Bits, Format: column.Format}
			problems = append(problems, pixfmt.Layout{Components: []pixfmt.Component{c}}.Validate())
			table("palette column", p.Palette.Len(), c.ValueSize(), math.MaxInt32, len(column.Values))
		}
	}
	if p.Pattern != nil {
		table("filter pattern", p.Pattern.Width, p.Pattern.Height, math.MaxUint16, len(p.Pattern.Cells))
	}
	for _, v := range p.Polarizations {
		table("polarization pattern", v.Width, v.Height, math.MaxUint16, len(v.Angles))
	}
	for _, c := range p.Corrections {
		table("correction", c.Width, c.Height, math.MaxInt32, len(c.Gains), len(c.Offsets))
	}
	return errors.Join(problems...)
}
