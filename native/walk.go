package native

import (
	"image"
	"iter"

	"github.com/uncv-go/uncv/pixfmt"
)

// chunkSize is how many bytes go through a buffer at once. With their planes
// they stay in a core's own cache.
const chunkSize = 256 << 10

// stretch is consecutive rows of one run of kernels in one tile.
type stretch struct {
	kernels []*kernel
	// corner is the pixel at the start of the first row.
	corner image.Point
	rows   int
	// offset is where the first row starts, and end where the last one's
	// values stop. next is where the following row, run or tile begins.
	offset, end, next int64
	// reach is how far the bytes that the walk wants go on without a gap.
	reach int64
}

// packed returns a kernel's rows, given the bytes from the stretch's offset on.
func (s *stretch) packed(k *kernel, bytes []byte) Plane {
	plane := Plane{Data: bytes[k.Offset-s.kernels[0].Offset:]}
	// A single row needs no stride, and its padding may be more than an int holds.
	if s.rows > 1 {
		plane.Stride = int(k.RowStride)
	}
	return plane
}

// stretches yields the rows that hold region r, in stored order, each stretch
// of about the given bytes.
func (p *Plan) stretches(r image.Rectangle, size int64) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		// Tile-component interleave stores all tiles of one run, then the next run.
		perTile := len(p.runs)
		if p.layout.Interleave == pixfmt.InterleaveTileComponent {
			perTile = 1
		}
		g := &p.geometry
		for first := 0; first < len(p.runs); first += perTile {
			for row := r.Min.Y / g.TileHeight; row*g.TileHeight < r.Max.Y; row++ {
				for column := r.Min.X / g.TileWidth; column*g.TileWidth < r.Max.X; column++ {
					for run := first; run < first+perTile; run++ {
						if !p.walkRun(run, image.Pt(column, row), r, size, yield) {
							return
						}
					}
				}
			}
		}
	}
}

// walkRun yields the stretches of one run in one tile. It returns false if yield did.
func (p *Plan) walkRun(run int, tile image.Point, r image.Rectangle, size int64, yield func(stretch) bool) bool {
	g := &p.geometry
	kernels := p.runs[run]
	first, last := kernels[0], kernels[len(kernels)-1]
	columns, _ := p.layout.Tiles()
	tileStart := (int64(tile.Y)*int64(columns) + int64(tile.X)) * first.TileStride
	top := tile.Y * g.TileHeight

	// A stored row serves step rows of pixels: two, for the chroma of 4:2:0.
	step := g.TileHeight / first.Rows
	fromRow := max(r.Min.Y-top, 0) / step
	toRow := (min(r.Max.Y-top, g.TileHeight) + step - 1) / step

	// If the tile is wanted from top to bottom, so are those to its right within r.
	var reach int64
	if r.Min.Y <= top && r.Max.Y >= top+g.TileHeight {
		tilesToTheRight := (r.Max.X-1)/g.TileWidth - tile.X
		reach = tileStart + int64(tilesToTheRight)*first.TileStride + first.Offset
	}
	for y := fromRow; y < toRow; {
		s := stretch{kernels: kernels, corner: image.Pt(tile.X*g.TileWidth, top+y*step), reach: reach}
		s.rows = int(min(max(size/first.RowStride, 1), int64(toRow-y)))
		s.offset = tileStart + first.Offset + int64(y)*first.RowStride
		s.end = s.offset + int64(s.rows-1)*first.RowStride + last.Offset - first.Offset + last.RowSize
		s.next = s.offset + int64(s.rows)*first.RowStride
		y += s.rows
		if y == first.Rows {
			s.next = tileStart + p.runEnd(run)
		}
		if !yield(s) {
			return false
		}
	}
	return true
}

// runEnd returns where a run of the first tile ends, tile padding included.
func (p *Plan) runEnd(run int) int64 {
	k := p.runs[run][0]
	switch {
	case p.layout.Interleave == pixfmt.InterleaveTileComponent:
		return k.Offset + k.TileStride
	case run == len(p.runs)-1:
		return k.TileStride
	default:
		return p.runs[run+1][0].Offset
	}
}
