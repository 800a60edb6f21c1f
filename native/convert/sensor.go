package convert

import (
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert/internal/number"
	"github.com/uncv-go/uncv/pixfmt"
)

// ceiling returns the greatest value that a correction or a gain may give.
func ceiling(c pixfmt.Component) float64 {
	if !isInteger(c) {
		return math.Inf(1)
	}
	_, high := number.Range(c)
	return high
}

// correct applies a non-uniformity correction.
func correct(g grid, c *media.Correction, component pixfmt.Component) {
	high := ceiling(component)
	area := g.Intersect(image.Rect(0, 0, c.Width, c.Height))
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			v := g.at(x, y)
			i := y*c.Width + x
			corrected := float64(c.Gains[i])*(*v) + float64(c.Offsets[i])
			*v = min(max(corrected, 0), high)
		}
	}
}

// defects is a bad pixel map made for looking up.
type defects struct {
	rows, columns map[int]bool
	pixels        map[image.Point]bool
	// period is the distance between pixels behind the same filters.
	period image.Point
}

// repairReach is how many periods away a good neighbour may be.
const repairReach = 3

func newDefects(b *media.BadPixels, period image.Point) *defects {
	return &defects{rows: setOf(b.Rows), columns: setOf(b.Columns), pixels: setOf(b.Pixels), period: period}
}

func setOf[T comparable](values []T) map[T]bool {
	set := map[T]bool{}
	for _, v := range values {
		set[v] = true
	}
	return set
}

func (d *defects) has(p image.Point) bool { return d.rows[p.Y] || d.columns[p.X] || d.pixels[p] }

// repair gives each bad pixel the mean of the nearest good ones of its colour.
func (d *defects) repair(g grid) {
	for y := g.Min.Y; y < g.Max.Y; y++ {
		for x := g.Min.X; x < g.Max.X; x++ {
			if p := image.Pt(x, y); d.has(p) {
				d.repairPixel(g, p)
			}
		}
	}
}

// repairPixel looks ever further out, and leaves the pixel alone if it finds no good one.
func (d *defects) repairPixel(g grid, p image.Point) {
	straight := [4]image.Point{{X: -1}, {X: 1}, {Y: -1}, {Y: 1}}
	diagonal := [4]image.Point{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}}
	for reach := 1; reach <= repairReach; reach++ {
		for _, directions := range [][4]image.Point{straight, diagonal} {
			var sum, count float64
			for _, direction := range directions {
				q := p.Add(image.Pt(direction.X*d.period.X, direction.Y*d.period.Y).Mul(reach))
				if q.In(g.Rectangle) && !d.has(q) {
					sum += *g.at(q.X, q.Y)
					count++
				}
			}
			if count > 0 {
				*g.at(p.X, p.Y) = sum / count
				return
			}
		}
	}
}

// levelOf returns the function that applies a component's reference levels, or nil.
func levelOf(p *media.Picture, index media.ComponentIndex, c pixfmt.Component) func(float64) float64 {
	i := slices.IndexFunc(p.Levels, func(l media.Level) bool { return l.Component == index })
	// A colour label settles the levels of the components that it speaks of.
	labelled := p.Colour != nil && c.Type >= pixfmt.Luma && c.Type <= pixfmt.Blue
	if i < 0 || labelled || !isInteger(c) {
		return nil
	}
	black, white := float64(p.Levels[i].Black), float64(p.Levels[i].White)
	top := math.Ldexp(1, c.Bits) - 1
	clip := func(v float64) float64 { return min(max(v, black), white) }
	// A sensor's range may be a small part of what its words hold, and would look dark.
	// Video's range leaves only a margin at each end.
	isSensors := (p.Pattern != nil || black == 0) && c.Format == pixfmt.Unsigned && black < white
	switch {
	case !p.Levels[i].Clip:
		slope := (white - black) / top
		return func(v float64) float64 { return black + v*slope }
	case isSensors:
		return func(v float64) float64 { return (clip(v) - black) * top / (white - black) }
	default:
		return clip
	}
}

// fixes are what is pending on one stored plane.
type fixes struct {
	correction *media.Correction
	defects    *defects
	level      func(float64) float64
}

// pendingFixes returns the fixes of a plane. Where several boxes of a kind apply, the last one counts.
func pendingFixes(p *media.Picture, plane int, kind pixfmt.Plane) (f fixes) {
	index := media.ComponentIndex(plane)
	applies := func(list []media.ComponentIndex) bool {
		if extension.Applies(list, index) {
			return true
		}
		// A box may name a filter array by the colours of its pattern.
		listed := func(c media.PatternCell) bool { return slices.Contains(list, c.Component) }
		return kind.Type == pixfmt.FilterArray && p.Pattern != nil && slices.ContainsFunc(p.Pattern.Cells, listed)
	}
	for i, c := range p.Corrections {
		if !c.Applied && applies(c.Components) {
			f.correction = &p.Corrections[i]
		}
	}
	for i, b := range p.BadPixels {
		if !b.Repaired && applies(b.Components) {
			f.defects = newDefects(&p.BadPixels[i], extension.Period(&p.Extensions))
		}
	}
	f.level = levelOf(p, index, kind.Component)
	return f
}

func (f fixes) any() bool { return f.correction != nil || f.defects != nil || f.level != nil }

// apply corrects before it repairs, so that bad pixels take corrected values.
func (f fixes) apply(g grid, c pixfmt.Component) {
	if f.correction != nil {
		correct(g, f.correction, c)
	}
	if f.defects != nil {
		f.defects.repair(g)
	}
	if f.level != nil {
		g.apply(f.level)
	}
}
