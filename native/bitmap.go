package native

import (
	"encoding/binary"

	"github.com/uncv-go/uncv/pixfmt"
)

// isBitmap reports whether a row is nothing but the single bits of one plane. A
// shuffle needs 64 steps to gather a vector of them, where a multiplication gathers eight at once.
func isBitmap(l pixfmt.Layout, group pixfmt.RowGroup) bool {
	c := l.Components[group.Components[0]]
	singleBits := len(group.Components) == 1 && c.Bits == 1 && c.Type != pixfmt.Padding
	noGaps := c.AlignSize == 0 && l.BlockSize == 0 && l.PixelSize == 0
	return singleBits && noGaps
}

// packBitmap packs the lowest bit of each value, with the first value in the highest bit of a byte.
func packBitmap(packed, values []byte) {
	const (
		lowBits = 0x0101010101010101
		// Multiplying by gather adds a copy of byte i's bit at bit 63-i. No two copies meet, so nothing carries.
		gather = 0x8040201008040201
	)
	whole := packed[:len(values)/8]
	for i := range whole {
		whole[i] = byte(binary.LittleEndian.Uint64(values[8*i:8*i+8]) & lowBits * gather >> 56)
	}
	// The last values are filled up with zeros to a whole byte.
	if rest := values[8*len(whole):]; len(rest) > 0 {
		var last [8]byte
		copy(last[:], rest)
		packBitmap(packed[len(whole):], last[:])
	}
}
