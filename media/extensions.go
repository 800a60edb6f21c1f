package media

import (
	"image"

	"github.com/uncv-go/uncv/pixfmt"
)

// ComponentIndex names a component of a [Picture]. The first indices are those
// of its layout's planes; [Extensions.Unstored] follows. Planes are in the same
// order in every layout, so a change of layout keeps the indices true.
type ComponentIndex int

// ComponentKind is a component apart from how it is stored.
type ComponentKind struct {
	Type pixfmt.ComponentType
	URI  string
}

// Extensions hold the boxes of clause 6 that speak of components. An empty
// Components list in any of them means all that the box can apply to.
type Extensions struct {
	// Unstored are the components without a plane, such as the colours of a
	// palette or a filter array.
	Unstored []ComponentKind
	// DefinitionOrder is the order of the components in cmpd, with -1 for
	// padding. Unknown boxes may count on it, so readers set it when there are
	// any, and writers keep it.
	DefinitionOrder []ComponentIndex

	Palette       *Palette
	Pattern       *Pattern
	Levels        []Level
	Polarizations []Polarization
	Corrections   []Correction
	BadPixels     []BadPixels
	Disparity     *Disparity
	Depth         *Depth
}

// Components returns every component that a [ComponentIndex] can name.
func (p *Picture) Components() []ComponentKind {
	var kinds []ComponentKind
	for _, plane := range p.Layout.Planes() {
		kinds = append(kinds, ComponentKind{plane.Type, plane.URI})
	}
	return append(kinds, p.Unstored...)
}

// Palette gives the colours that a palette component indexes (cpal).
type Palette struct{ Columns []PaletteColumn }

// PaletteColumn is one component of every entry.
type PaletteColumn struct {
	Component ComponentIndex
	Bits      int
	Format    pixfmt.ComponentFormat
	// Values has one value per entry, encoded as in a [pixfmt.Plane].
	Values []byte
}

// Len returns the number of entries.
func (p *Palette) Len() int {
	if len(p.Columns) == 0 {
		return 0
	}
	return len(p.Columns[0].Values) / pixfmt.Component{Bits: p.Columns[0].Bits}.ValueSize()
}

// Pattern is a colour filter array such as Bayer's (cpat).
type Pattern struct {
	Width, Height int
	// Cells go row by row.
	Cells []PatternCell
}

// PatternCell is the filter over one pixel, and the gain that balances it.
type PatternCell struct {
	Component ComponentIndex
	Gain      float32
}

// Level gives a component's reference black and white (clev).
type Level struct {
	Component ComponentIndex
	// Clip limits values to Black..White. Otherwise the whole range of stored
	// values is mapped onto Black..White.
	Clip         bool
	Black, White int32
}

// Polarization is a pattern of polarizing filters (splz).
type Polarization struct {
	Components    []ComponentIndex
	Width, Height int
	// Angles go row by row, in degrees anticlockwise. NaN means no filter.
	Angles []float32
}

// Correction is a sensor's non-uniformity correction, gain*value + offset (snuc).
type Correction struct {
	Components []ComponentIndex
	// Applied means that the stored values are already corrected.
	Applied       bool
	Width, Height int
	// Gains and Offsets have a value per pixel, row by row.
	Gains, Offsets []float32
}

// BadPixels maps a sensor's defects (sbpm).
type BadPixels struct {
	Components []ComponentIndex
	// Repaired means that the stored values are already repaired.
	Repaired      bool
	Rows, Columns []int
	Pixels        []image.Point
}

// Disparity holds the ISO/IEC 23002-3 parallax parameters (disi).
type Disparity struct {
	Components                        []ComponentIndex
	ParallaxZero, ParallaxScale       uint16
	ReferenceDistance, ReferenceWidth uint16
}

// Depth holds the ISO/IEC 23002-3 depth range, nknear and nkfar (depi).
type Depth struct {
	Components []ComponentIndex
	Near, Far  uint8
}
