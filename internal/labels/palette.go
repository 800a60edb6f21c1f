package labels

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// paletteMeaning describes the colours that a palette gives, and not how a format has to store them.
func paletteMeaning(p *media.Picture) []string {
	if p.Palette == nil {
		return nil
	}
	var columns []string
	kinds := p.Components()
	for _, column := range p.Palette.Columns {
		c := pixfmt.Component{Bits: column.Bits, Format: column.Format}
		if i := int(column.Component); i >= 0 && i < len(kinds) {
			c.Type, c.URI = kinds[i].Type, kinds[i].URI
		}
		values := withoutRepeatedEnd(column.Values, c.ValueSize())
		if c.Bits == 16 && c.Format == pixfmt.Unsigned {
			values, c.Bits = NarrowColours(values)
		}
		isOpaque := c == pixfmt.Component{Type: pixfmt.Alpha, Bits: 8} && bytes.Equal(values, []byte{math.MaxUint8})
		if !isOpaque {
			columns = append(columns, fmt.Sprint(c, text.Digest(values)))
		}
	}
	slices.Sort(columns)
	return columns
}

// withoutRepeatedEnd leaves out the entries that say nothing, as an index past the end gets the last one.
func withoutRepeatedEnd(values []byte, size int) []byte {
	for len(values) >= 2*size && bytes.HasSuffix(values[:len(values)-size], values[len(values)-size:]) {
		values = values[:len(values)-size]
	}
	return values
}

// NarrowColours returns 16-bit colours as 8-bit ones if they were made from such, by repeating the byte.
func NarrowColours(words []byte) (values []byte, bits int) {
	for word := range slices.Chunk(words, 2) {
		if word[0] != word[len(word)-1] {
			return words, 16
		}
		values = append(values, word[0])
	}
	return values, 8
}
