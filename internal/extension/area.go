package extension

import (
	"image"

	"github.com/uncv-go/uncv/media"
)

// Reframe returns the extensions of a picture once it is cropped or extended to r.
func Reframe(e media.Extensions, r image.Rectangle) media.Extensions {
	if e.Pattern != nil {
		p := *e.Pattern
		p.Cells = shifted(p.Cells, p.Width, p.Height, r.Min)
		e.Pattern = &p
	}
	e.Polarizations = kept(e.Polarizations, func(p *media.Polarization) bool {
		p.Angles = shifted(p.Angles, p.Width, p.Height, r.Min)
		return true
	})
	e.Corrections = kept(e.Corrections, func(c *media.Correction) bool {
		c.Gains = cut(c.Gains, c.Width, c.Height, r, 1)
		c.Offsets = cut(c.Offsets, c.Width, c.Height, r, 0)
		c.Width, c.Height = r.Dx(), r.Dy()
		return true
	})
	e.BadPixels = kept(e.BadPixels, func(b *media.BadPixels) bool {
		b.Rows = linesWithin(b.Rows, r.Min.Y, r.Dy())
		b.Columns = linesWithin(b.Columns, r.Min.X, r.Dx())
		b.Pixels = kept(b.Pixels, func(p *image.Point) bool {
			inside := p.In(r)
			*p = p.Sub(r.Min)
			return inside
		})
		return true
	})
	return e
}

// linesWithin returns the rows or columns among count from first on, numbered from there.
func linesWithin(lines []int, first, count int) []int {
	return kept(lines, func(line *int) bool {
		*line -= first
		return *line >= 0 && *line < count
	})
}

// shifted returns a repeating pattern as it looks from another origin.
func shifted[T any](cells []T, width, height int, origin image.Point) []T {
	out := make([]T, len(cells))
	for i := range out {
		x := (i%width + origin.X) % width
		y := (i/width + origin.Y) % height
		out[i] = cells[y*width+x]
	}
	return out
}

// cut returns region r of a table, with neutral values where it has none.
func cut(table []float32, width, height int, r image.Rectangle, neutral float32) []float32 {
	out := make([]float32, 0, r.Dx()*r.Dy())
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			value := neutral
			if x < width && y < height {
				value = table[y*width+x]
			}
			out = append(out, value)
		}
	}
	return out
}
