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
	return slices.ContainsFunc(offered, func(f pixfmt.PixelFormat) bool {
		return slices.Equal(f.Layout.Planes(), planes)
	})
}

// KeepsFloats reports whether the formats include one of RGB floats, which holds grey too.
func KeepsFloats(offered []pixfmt.PixelFormat) bool {
	return slices.ContainsFunc(offered, func(f pixfmt.PixelFormat) bool {
		s := shapeOf(f.Layout)
		return s.float && s.rgb
	})
}

// Special returns the palette or Bayer format that holds a picture and its only extension.
func Special(offered []pixfmt.PixelFormat, p *media.Picture) (pixfmt.PixelFormat, bool) {
	if len(extension.Names(&p.Extensions)) != 1 {
		return pixfmt.PixelFormat{}, false
	}
	for _, f := range offered {
		samePlanes := slices.Equal(f.Layout.Planes(), p.Layout.Planes())
		if samePlanes && (hasSmallRGBAPalette(p) || hasBayerPattern(p, f.Bayer)) {
			return f, true
		}
	}
	return pixfmt.PixelFormat{}, false
}

// hasSmallRGBAPalette reports whether the picture's palette is one that FFmpeg
// can hold: up to 256 entries of 8-bit red, green, blue and alpha.
func hasSmallRGBAPalette(p *media.Picture) bool {
	if p.Palette == nil || p.Palette.Len() > 256 {
		return false
	}
	kinds := p.Components()
	for _, column := range p.Palette.Columns {
		if column.Bits != 8 || column.Format != pixfmt.Unsigned {
			return false
		}
		if t := kinds[column.Component].Type; t < pixfmt.Red || t > pixfmt.Alpha {
			return false
		}
	}
	return true
}

// hasBayerPattern reports whether the picture's filters are these 2x2, without gains, which FFmpeg cannot hold.
func hasBayerPattern(p *media.Picture, bayer [4]pixfmt.ComponentType) bool {
	if p.Pattern == nil || p.Pattern.Width != 2 {
		return false
	}
	kinds := p.Components()
	return slices.EqualFunc(p.Pattern.Cells, bayer[:], func(c media.PatternCell, t pixfmt.ComponentType) bool {
		return kinds[c.Component].Type == t && c.Gain == 1
	})
}

// Nearest returns the format that loses least of all the pictures.
func Nearest(offered []pixfmt.PixelFormat, pictures ...*media.Picture) (nearest pixfmt.PixelFormat, found bool) {
	best := unusable
	for _, f := range offered {
		total := 0
		for _, p := range pictures {
			// The sum stops at unusable, so it cannot overflow.
			total += min(distance(p, f), unusable-total)
		}
		if total < best {
			best = total
			nearest = f
		}
	}
	return nearest, best < unusable
}

// unusable is the distance of a format that must not be chosen.
const unusable = 1 << 30

// shape is what matters of a layout in choosing a pixel format.
type shape struct {
	// colours is 1 or 3, and bits the depth of the shallowest plane.
	colours, bits int
	// chromaPixels is how many pixels share one chroma value.
	chromaPixels      int
	rgb, alpha, float bool
}

func shapeOf(l pixfmt.Layout) shape {
	across, down := l.Sampling.Factors()
	s := shape{
		colours:      1,
		bits:         256,
		chromaPixels: across * down,
		rgb:          l.Has(pixfmt.Red),
		alpha:        l.Has(pixfmt.Alpha),
	}
	if s.rgb || l.Has(pixfmt.Cb) {
		s.colours = 3
	}
	for _, p := range l.Planes() {
		s.bits = min(s.bits, p.Bits)
		s.float = p.Format == pixfmt.Float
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
	// Nothing is lost only if the format's shallowest plane holds the picture's deepest.
	from.bits = slices.MaxFunc(p.Layout.Planes(), func(a, b pixfmt.Plane) int { return a.Bits - b.Bits }).Bits
	fromAcross, fromDown := p.Layout.Sampling.Factors()
	toAcross, toDown := f.Layout.Sampling.Factors()
	coloured := from.colours == 3 && to.colours == 3
	samePlanes := slices.Equal(p.Layout.Planes(), f.Layout.Planes())
	total := 0
	for _, cost := range []struct {
		applies bool
		weight  int
	}{
		// What is lost or altered.
		{f.XYZ != (colour.Primaries == media.PrimariesXYZ && from.rgb), 1 << 23},
		{from.colours > to.colours, 1 << 22},
		{from.alpha && !to.alpha, 1 << 21},
		{f.ChromaReplicated, 1 << 20},
		{coloured && (toAcross > fromAcross || toDown > fromDown), (1 << 16) * to.chromaPixels},
		{coloured && from.rgb != to.rgb, 1 << 15},
		{f.FullRange && !colour.FullRange, 1 << 14},
		{to.bits < from.bits && !samePlanes, (1 << 15) * (from.bits - to.bits)},
		{from.float != to.float, 1 << 13},
		// What is wasted.
		{from.colours < to.colours, 1 << 11},
		{!from.alpha && to.alpha, 1 << 10},
		{coloured && to.chromaPixels < from.chromaPixels, (1 << 8) * (from.chromaPixels - to.chromaPixels)},
		{to.bits > from.bits, 8 * (to.bits - from.bits)},
		// Among equals, what takes less work.
		{!samePlanes, 4},
		{!f.Direct || f.FullRange, 2},
		{!f.Layout.SameBytes(p.Layout), 1},
	} {
		if cost.applies {
			total += cost.weight
		}
	}
	return total
}
