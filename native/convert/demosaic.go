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

// neighbour is a pixel of the wanted colour, as seen from a cell of the pattern.
type neighbour struct {
	offset       image.Point
	weight, gain float64
}

// newMosaic prepares the interpolation of a component, which the pattern must have.
func newMosaic(p *media.Pattern, component media.ComponentIndex, white float64) mosaic {
	m := mosaic{Pattern: p, neighbours: make([][]neighbour, len(p.Cells)), white: white}
	for i := range p.Cells {
		for radius := 0; m.neighbours[i] == nil; radius++ {
			m.neighbours[i] = m.within(radius, image.Pt(i%p.Width, i/p.Width), component)
		}
	}
	return m
}

// within returns the pixels of a component in the square around a cell.
func (m mosaic) within(radius int, centre image.Point, component media.ComponentIndex) []neighbour {
	// Moving by whole periods keeps the positions from going negative.
	centre = centre.Add(image.Pt(m.Width, m.Height).Mul(radius))
	var found []neighbour
	for dy := -radius; dy <= radius; dy++ {
		for dx := -radius; dx <= radius; dx++ {
			cell := m.Cells[m.cell(centre.X+dx, centre.Y+dy)]
			if cell.Component != component {
				continue
			}
			found = append(found, neighbour{
				offset: image.Pt(dx, dy),
				weight: 1 / float64(max(dx*dx+dy*dy, 1)),
				gain:   float64(cell.Gain),
			})
		}
	}
	return found
}

// cell returns the index of the pattern's cell over a pixel.
func (m mosaic) cell(x, y int) int { return y%m.Height*m.Width + x%m.Width }

// interpolate returns the colour at every pixel of r, given the filter array's values.
func (m mosaic) interpolate(w *work, g grid, r image.Rectangle) grid {
	out := w.newGrid(r)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			var sum, total float64
			for _, n := range m.neighbours[m.cell(x, y)] {
				p := image.Point{
					X: inside(x+n.offset.X, g.Min.X, g.Max.X, m.Width),
					Y: inside(y+n.offset.Y, g.Min.Y, g.Max.Y, m.Height),
				}
				if p.In(g.Rectangle) {
					sum += min(*g.at(p.X, p.Y)*n.gain, m.white) * n.weight
					total += n.weight
				}
			}
			// A picture smaller than the pattern may lack the colour, which is then black.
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
