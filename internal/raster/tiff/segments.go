package tiff

import (
	"image"

	"github.com/uncv-go/uncv/pixfmt"
)

// segments is how the bytes of a layout are cut into strips or tiles. They are
// numbered as in TIFF: row by row and, in a planar page, one plane after the other.
type segments struct {
	layout pixfmt.Layout
	// size is that of the stored picture, whose last tiles are whole.
	size     image.Point
	geometry pixfmt.Geometry
	// rowsPerStrip is zero for tiles.
	rowsPerStrip int
}

func (s *segments) isTiled() bool { return s.rowsPerStrip == 0 }

func (s *segments) name() string {
	if s.isTiled() {
		return "tile"
	}
	return "strip"
}

// grid returns how many segments a plane has, across and down.
func (s *segments) grid() (across, down int) {
	if s.isTiled() {
		return s.layout.Tiles()
	}
	return 1, divideUp(s.size.Y, s.rowsPerStrip)
}

func divideUp(n, unit int) int { return (n-1)/unit + 1 }

func (s *segments) perPlane() int64 {
	across, down := s.grid()
	return int64(across) * int64(down)
}

func (s *segments) count() int64 { return s.perPlane() * int64(len(s.geometry.RowGroups)) }

// rowsOf returns the rows of a segment's plane.
func (s *segments) rowsOf(n int) *pixfmt.RowGroup {
	return &s.geometry.RowGroups[int64(n)/s.perPlane()]
}

// start returns where a segment begins in the layout's bytes. That of the one after the last is their end.
func (s *segments) start(n int) int64 {
	if int64(n) == s.count() {
		return s.geometry.Size
	}
	rows := s.rowsOf(n)
	place := int64(n) % s.perPlane()
	if s.isTiled() {
		return rows.Offset + place*rows.TileStride
	}
	return rows.Offset + place*int64(s.rowsPerStrip)*rows.RowStride
}

func (s *segments) sizeOf(n int) int64 { return s.start(n+1) - s.start(n) }

// starts returns that of every segment, and then the end of the last.
func (s *segments) starts() []int64 {
	starts := make([]int64, s.count()+1)
	for n := range starts {
		starts[n] = s.start(n)
	}
	return starts
}

// inTiles returns the layout of a page whose strips have a layout, once it has tiles instead.
func inTiles(l pixfmt.Layout, across, down int) pixfmt.Layout {
	if across == 1 && down == 1 {
		return l
	}
	l.TileColumns, l.TileRows = across, down
	if l.Interleave == pixfmt.InterleaveComponent && len(l.Components) > 1 {
		l.Interleave = pixfmt.InterleaveTileComponent
	}
	return l
}
