package picturebox

import (
	"math/big"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// A palette value is stored from the highest bit of its first byte on, with
// unused bits after it.

func readPalette(r *box.Reader, e *media.Extensions, d definitions) {
	columns := make([]media.PaletteColumn, r.Count(2, 6))
	entrySize := 0
	for i := range columns {
		columns[i] = media.PaletteColumn{
			Component: d.read(r, indexSize)[0],
			Bits:      int(r.U8()) + 1,
			Format:    pixfmt.ComponentFormat(r.U8()),
		}
		entrySize += storedSize(&columns[i])
		if err := columnLayout(columns[i]).Validate(); err != nil {
			r.Malformed("%v", err)
		}
	}
	entries := r.Count(4, max(entrySize, 1))
	if entries == 0 || entrySize == 0 {
		r.Malformed("the palette is empty")
	}
	for range entries {
		for i := range columns {
			c := &columns[i]
			c.Values = append(c.Values, paletteValue(c, r.Bytes(storedSize(c)))...)
		}
	}
	e.Palette = &media.Palette{Columns: columns}
}

// storedSize returns the bytes of one of a column's values in cpal.
func storedSize(c *media.PaletteColumn) int { return (c.Bits + 7) / 8 }

// unusedBits returns how many bits follow a value in its last byte.
func unusedBits(c *media.PaletteColumn) uint { return uint(storedSize(c)*8 - c.Bits) }

// columnLayout lets a column's depth and format be checked like a component's.
func columnLayout(c media.PaletteColumn) pixfmt.Layout {
	return pixfmt.Layout{Components: []pixfmt.Component{{Bits: c.Bits, Format: c.Format}}}
}

// paletteValue turns a value of cpal into a plane's form. It may have up to 256 bits.
func paletteValue(c *media.PaletteColumn, stored []byte) []byte {
	value := make([]byte, pixfmt.Component{Bits: c.Bits}.ValueSize())
	n := new(big.Int).SetBytes(stored)
	n.Rsh(n, unusedBits(c))
	if c.Format == pixfmt.Signed {
		sign := n.Bit(c.Bits - 1)
		for bit := c.Bits; bit < len(value)*8; bit++ {
			n.SetBit(n, bit, sign)
		}
	}
	return swapOrder(n.FillBytes(value), c.Format)
}

// storedValue undoes paletteValue.
func storedValue(c *media.PaletteColumn, value []byte) []byte {
	n := new(big.Int).SetBytes(swapOrder(slices.Clone(value), c.Format))
	n.Lsh(n, unusedBits(c))
	// The shift may push copies of the sign into one more byte, which is dropped.
	wide := n.FillBytes(make([]byte, len(value)+1))
	return wide[len(wide)-storedSize(c):]
}

// swapOrder turns a big-endian value into a plane's form, or back.
func swapOrder(value []byte, format pixfmt.ComponentFormat) []byte {
	size := len(value)
	if format == pixfmt.Complex {
		size /= 2 // the real and the imaginary part each have their own order
	}
	for part := range slices.Chunk(value, size) {
		slices.Reverse(part)
	}
	return value
}

func writePalette(e *media.Extensions, d definitions, add func(func(*box.Writer))) {
	if e.Palette == nil {
		return
	}
	add(func(w *box.Writer) {
		w.U16(uint16(len(e.Palette.Columns)))
		for _, c := range e.Palette.Columns {
			w.Int(d.entries(c.Component)[0])
			w.U8(uint8(c.Bits-1), uint8(c.Format))
		}
		w.Int(e.Palette.Len())
		for entry := range e.Palette.Len() {
			for _, c := range e.Palette.Columns {
				size := len(c.Values) / e.Palette.Len()
				w.Bytes(storedValue(&c, c.Values[entry*size:][:size]))
			}
		}
	})
}
