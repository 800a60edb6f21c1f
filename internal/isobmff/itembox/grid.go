package itembox

import "github.com/uncv-go/uncv/internal/isobmff/box"

// Grid is the data of a grid item.
type Grid struct{ Columns, Rows, Width, Height int }

// wideGridFlag means that a grid's width and height have 32 bits, not 16.
const wideGridFlag = 1

// ReadGrid decodes the data of a grid item.
func ReadGrid(r *box.Reader) Grid {
	version := r.U8()
	flags := r.U8()
	if version != 0 {
		r.Unsupported("grid version %d", version)
	}
	var g Grid
	g.Rows = int(r.U8()) + 1
	g.Columns = int(r.U8()) + 1
	if flags&wideGridFlag == 0 {
		g.Width = int(r.U16())
		g.Height = int(r.U16())
	} else {
		g.Width = r.Int()
		g.Height = r.Int()
	}
	return g
}

// Bytes encodes the data of a grid item.
func (g Grid) Bytes() []byte {
	var w box.Writer
	w.U8(0, wideGridFlag) // version, flags
	w.U8(uint8(g.Rows-1), uint8(g.Columns-1))
	w.Int(g.Width, g.Height)
	return w.Data
}
