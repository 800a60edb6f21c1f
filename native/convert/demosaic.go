package convert

import (
	"image"

	"github.com/uncv-go/uncv/media"
)

// largestPattern bounds the side of a filter pattern that is demosaiced.
const largestPattern = 32

// mosaic interpolates one colour of a filter array. Each pixel takes the nearest
// ring of pixels of that colour, weighted by nearness, which for a Bayer pattern
// is bilinear interpolation.
type mosaic struct {
	*media.Pattern
	// neighbours are listed per cell.
	neighbours [][]neighbour
	white      float64
}

type neighbour struct {
	offset       image.Point
	weight, gain float64
}

func newMosaic(p *media.Pattern, component media.ComponentIndex, white float64) mosaic {
	m := mosaic{Pattern: p, neighbours: make([][]neighbour, len(p.Cells)), white: white}
	for i := range p.Cells {
		for radius := 0; m.neighbours[i] == nil; radius++ {
			for dy := -radius; dy <= radius; dy++ {
				for dx := -radius; dx <= radius; dx++ {
					cell := p.Cells[m.cell(i%p.Width+dx+radius*p.Width, i/p.Width+dy+radius*p.Height)]
					if cell.Component == component {
						m.neighbours[i] = append(m.neighbours[i], neighbour{image.Pt(dx, dy), 1 / float64(max(dx*dx+dy*dy, 1)), float64(cell.Gain)})
					}
				}
			}
		}
	}
	return m
}

func (m mosaic) cell(x, y int) int { return y%m.Height*m.Width + x%m.Width }

func (m mosaic) interpolate(w *work, g grid, r image.Rectangle) grid {
	out := w.newGrid(r)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			var sum, total float64
			for _, n := range m.neighbours[m.cell(x, y)] {
				if p := image.Pt(inside(x+n.offset.X, g.Min.X, g.Max.X, m.Width), inside(y+n.offset.Y, g.Min.Y, g.Max.Y, m.Height)); p.In(g.Rectangle) {
					sum, total = sum+min(*g.at(p.X, p.Y)*n.gain, m.white)*n.weight, total+n.weight
				}
			}
			*out.at(x, y) = sum / max(total, 1e-9)
		}
	}
	return out
}

// inside moves a position that is past an edge back by one period.
func inside(position, low, high, period int) int {
	switch {
	case position < low:
		return position + period
	case position >= high:
		return position - period
	default:
		return position
	}
}
