// Package pixelchoice picks the FFmpeg pixel format for a picture.
package pixelchoice

import (
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Holds reports whether one of the formats has a layout's planes.
func Holds(offered []pixfmt.PixelFormat, l pixfmt.Layout) bool {
	planes := l.Planes()
	return slices.ContainsFunc(offered, func(f pixfmt.PixelFormat) bool { return slices.Equal(f.Layout.Planes(), planes) })
}

// Special returns the palette or Bayer format that holds a picture and its only extension.
func Special(offered []pixfmt.PixelFormat, p *media.Picture) (pixfmt.PixelFormat, bool) {
	if len(extension.Names(&p.Extensions)) != 1 {
		return pixfmt.PixelFormat{}, false
	}
	kinds := p.Components()
	for _, f := range offered {
		switch {
		case !slices.Equal(f.Layout.Planes(), p.Layout.Planes()):
		case p.Palette != nil && p.Palette.Len() <= 256 && !slices.ContainsFunc(p.Palette.Columns, func(c media.PaletteColumn) bool {
			return c.Bits != 8 || c.Format != pixfmt.Unsigned || kinds[c.Component].Type < pixfmt.Red || kinds[c.Component].Type > pixfmt.Alpha
		}):
			return f, true
		case p.Pattern != nil && p.Pattern.Width == 2 && slices.EqualFunc(p.Pattern.Cells, f.Bayer[:], func(c media.PatternCell, t pixfmt.ComponentType) bool {
			return kinds[c.Component].Type == t && c.Gain == 1
		}):
			return f, true
		}
	}
	return pixfmt.PixelFormat{}, false
}

// Nearest returns the format that loses least of all the pictures.
func Nearest(offered []pixfmt.PixelFormat, pictures ...*media.Picture) (nearest pixfmt.PixelFormat, found bool) {
	best := unusable
	for _, f := range offered {
		total := 0
		for _, p := range pictures {
			total += min(distance(p, f), unusable-total)
		}
		if total < best {
			best, nearest = total, f
		}
	}
	return nearest, best < unusable
}

const unusable = 1 << 30

// shape is what matters of a layout in choosing a pixel format.
type shape struct {
	colours, bits, chromaPixels int
	rgb, alpha, float           bool
}

func shapeOf(l pixfmt.Layout) shape {
	across, down := l.Sampling.Factors()
	s := shape{colours: 1, bits: 256, chromaPixels: across * down, rgb: l.Has(pixfmt.Red), alpha: l.Has(pixfmt.Alpha)}
	if s.rgb || l.Has(pixfmt.Cb) {
		s.colours = 3
	}
	for _, p := range l.Planes() {
		s.bits, s.float = min(s.bits, p.Bits), p.Format == pixfmt.Float
	}
	return s
}

// distance weighs what a format loses of a picture, far above what it wastes.
func distance(p *media.Picture, f pixfmt.PixelFormat) int {
	colour := labels.Colour(p)
	if f.Layout.Has(pixfmt.Palette) || f.Layout.Has(pixfmt.FilterArray) {
		return unusable
	}
	from, to := shapeOf(p.Layout), shapeOf(f.Layout)
	from.bits = slices.MaxFunc(p.Layout.Planes(), func(a, b pixfmt.Plane) int { return a.Bits - b.Bits }).Bits
	fromAcross, fromDown := p.Layout.Sampling.Factors()
	toAcross, toDown := f.Layout.Sampling.Factors()
	coloured, total := from.colours == 3 && to.colours == 3, 0
	for _, cost := range []struct {
		applies bool
		weight  int
	}{
		{f.XYZ != (colour.Primaries == media.PrimariesXYZ && from.rgb), 1 << 23},
		{from.colours > to.colours, 1 << 22},
		{from.alpha && !to.alpha, 1 << 21},
		{f.ChromaReplicated, 1 << 20},
		{coloured && (toAcross > fromAcross || toDown > fromDown), (1 << 16) * to.chromaPixels},
		{coloured && from.rgb != to.rgb, 1 << 15},
		{f.FullRange && !colour.FullRange, 1 << 14},
		{to.bits < from.bits && !slices.Equal(p.Layout.Planes(), f.Layout.Planes()), (1 << 15) * (from.bits - to.bits)},
		{from.float != to.float, 1 << 13},
		{from.colours < to.colours, 1 << 11},
		{!from.alpha && to.alpha, 1 << 10},
		{coloured && to.chromaPixels < from.chromaPixels, (1 << 8) * (from.chromaPixels - to.chromaPixels)},
		{to.bits > from.bits, 8 * (to.bits - from.bits)},
		{!slices.Equal(p.Layout.Planes(), f.Layout.Planes()), 4},
		{!f.Direct || f.FullRange, 2},
		{!f.Layout.SameBytes(p.Layout), 1},
	} {
		if cost.applies {
			total += cost.weight
		}
	}
	return total
}
