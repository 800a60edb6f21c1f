// Package pixfmt describes how ISO/IEC 23001-17 lays the values of a picture
// out in bytes: the content of the cmpd and uncC boxes.
//
// A [Layout] has a text form ([Parse], [Layout.String]), may match a [Profile]
// or an FFmpeg [PixelFormat], and together with a size gives a [Geometry].
package pixfmt

import (
	"reflect"
	"slices"
)

// Sampling is the resolution of Cb and Cr relative to the other components.
type Sampling uint8

// The sampling types, numbered as in uncC.
const (
	Sampling444 Sampling = iota
	Sampling422
	Sampling420
	Sampling411
)

// Factors returns how many pixels across and down share one chroma value.
func (s Sampling) Factors() (across, down int) {
	switch s {
	case Sampling422:
		return 2, 1
	case Sampling420:
		return 2, 2
	case Sampling411:
		return 4, 1
	default:
		return 1, 1
	}
}

// Interleave is the order of component values within a tile.
type Interleave uint8

// The interleave types, numbered as in uncC.
const (
	InterleaveComponent Interleave = iota
	InterleavePixel
	InterleaveMixed
	InterleaveRow
	InterleaveTileComponent
	InterleaveMultiY
)

// Layout is the arrangement of a frame's values in bytes. Sizes are in bytes,
// and zero turns a feature off.
type Layout struct {
	// Components are in stored order.
	Components []Component
	Sampling   Sampling
	Interleave Interleave

	// LittleEndian applies to each aligned component.
	LittleEndian bool

	BlockSize         int
	BlockPadLSB       bool
	BlockLittleEndian bool
	BlockReversed     bool
	// PadUnknown allows padding bits to hold anything.
	PadUnknown bool

	PixelSize int
	RowAlign  int
	TileAlign int

	// TileColumns and TileRows count tiles; zero means one.
	TileColumns, TileRows int

	// NamedAs is the profile by which the layout was asked for, if any. It
	// matters to [Layout.ForWidth] only.
	NamedAs Profile
	// NamedPattern is the filter pattern, such as "RG/GB", of the Bayer pixel format by which the
	// layout was asked for, if any. A picture that is made with the layout gets that pattern.
	NamedPattern string
}

// Tiles returns the number of tiles across and down, each at least one.
func (l Layout) Tiles() (columns, rows int) {
	return max(l.TileColumns, 1), max(l.TileRows, 1)
}

// Untiled returns the layout of a single tile.
func (l Layout) Untiled() Layout {
	l.TileColumns, l.TileRows = 0, 0
	l.TileAlign = 0
	if l.Interleave == InterleaveTileComponent {
		l.Interleave = InterleaveComponent
	}
	return l
}

// Clone returns a copy that shares no memory with l.
func (l Layout) Clone() Layout {
	l.Components = slices.Clone(l.Components)
	return l
}

// Has reports whether a component of type t is stored.
func (l Layout) Has(t ComponentType) bool { return l.count(t) > 0 }

func (l Layout) count(t ComponentType) int {
	n := 0
	for _, c := range l.Components {
		if c.Type == t {
			n++
		}
	}
	return n
}

// Equal reports whether both layouts have the same fields.
func (l Layout) Equal(other Layout) bool {
	// A count of zero tiles means one, and the name asked for is no field of the boxes.
	l.TileColumns, l.TileRows = l.Tiles()
	other.TileColumns, other.TileRows = other.Tiles()
	l.NamedAs = other.NamedAs
	l.NamedPattern = other.NamedPattern
	return reflect.DeepEqual(l, other)
}

// SameBytes reports whether both layouts put every value in the same place,
// although their fields may differ, as those of R8,G8,B8 and R8@1,G8@1,B8@1 do.
// It may answer false for exotic pairs that happen to agree.
func (l Layout) SameBytes(other Layout) bool {
	return l.canonical().Equal(other.canonical())
}

// canonical rewrites l so that different spellings of the same bytes meet.
func (l Layout) canonical() Layout {
	l = l.Clone()
	l.PadUnknown = false
	if l.RowAlign == 1 {
		l.RowAlign = 0
	}
	// One component has nothing to be interleaved with.
	if len(l.Components) == 1 && l.PixelSize == 0 {
		l.Interleave = InterleaveComponent
	}
	// A block of one value is an aligned component.
	if l.eachValueIsAWord() {
		for i := range l.Components {
			l.Components[i].AlignSize = l.BlockSize
		}
		l.LittleEndian = l.BlockLittleEndian
		l.BlockSize = 0
		l.BlockPadLSB = false
		l.BlockLittleEndian = false
		l.BlockReversed = false
	}
	if l.BlockSize != 0 || slices.ContainsFunc(l.Components, func(c Component) bool { return c.storedBits()%8 != 0 }) {
		return l
	}
	// Values of whole bytes are aligned, whether they say so or not. Single bytes have no order.
	wide := false
	for i, c := range l.Components {
		l.Components[i].AlignSize = c.storedBits() / 8
		wide = wide || c.storedBits() > 8
	}
	l.LittleEndian = l.LittleEndian && wide
	return l
}

// eachValueIsAWord reports whether every block holds one value in its low bits.
func (l Layout) eachValueIsAWord() bool {
	if l.BlockSize == 0 || l.LittleEndian {
		return false
	}
	for _, c := range l.Components {
		alone := c.Bits*2 > l.BlockSize*8
		low := !l.BlockPadLSB || c.storedBits() == l.BlockSize*8
		if !alone || !low || c.Format == Complex {
			return false
		}
	}
	return true
}
