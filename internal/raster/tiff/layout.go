package tiff

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// TileUnit is what the sides of a tile must be multiples of.
const TileUnit = 16

// colourModels are the components that a page can start with, the longest first.
var colourModels = []struct {
	kind  photometric
	types []pixfmt.ComponentType
}{
	{inks, inkTypes},
	{rgb, rgbTypes},
	{ycbcr, ycbcrTypes},
	{inks, inkTypes[:3]},
	{paletteIndex, []pixfmt.ComponentType{pixfmt.Palette}},
}

// modelOf returns what a page shows, and how many of its first samples are for that. Anything else is grey.
func modelOf(samples []pixfmt.Component) (kind photometric, colours int) {
	hasType := func(c pixfmt.Component, t pixfmt.ComponentType) bool { return c.Type == t }
	for _, model := range colourModels {
		first := samples[:min(len(model.types), len(samples))]
		if slices.EqualFunc(first, model.types, hasType) {
			return model.kind, len(model.types)
		}
	}
	return blackIsZero, 1
}

// KindsOnReading returns what the components of a picture in an [Arrangement] are taken to be when it is read.
func KindsOnReading(p *media.Picture) []media.ComponentKind {
	kind, colours := modelOf(p.Layout.Components)
	isGrey := kind == blackIsZero || kind == paletteIndex && !HoldsPalette(p)
	kinds := make([]media.ComponentKind, len(p.Layout.Components))
	for i, c := range p.Layout.Components {
		isColour := i < colours && !isGrey
		isAlpha := i >= colours && c.Type == pixfmt.Alpha
		if isColour || isAlpha {
			kinds[i].Type = c.Type
		}
	}
	return kinds
}

// Arrangement is the choice that TIFF gives of how to store some values.
type Arrangement struct {
	Planar, BigEndian bool
	// Tiles counts them across and down. Zero means strips.
	Tiles image.Point
}

// Layout returns how a page stores some samples, of which those of the colours come first.
func (a Arrangement) Layout(samples []pixfmt.Component) pixfmt.Layout {
	return inTiles(layoutOf(samples, a.Planar, a.BigEndian), max(a.Tiles.X, 1), max(a.Tiles.Y, 1))
}

// IsPlainYCbCr reports whether a layout is Y'CbCr of 8 bits and nothing else. Only that can be subsampled.
func IsPlainYCbCr(l pixfmt.Layout) bool {
	return slices.EqualFunc(l.Planes(), ycbcrTypes, func(p pixfmt.Plane, t pixfmt.ComponentType) bool {
		return p.Component == pixfmt.Component{Type: t, Bits: 8}
	})
}

// BlockLayout returns the layout that is nearest to how a page stores subsampled Y'CbCr.
func BlockLayout(p *media.Picture) pixfmt.Layout {
	sampling := p.Layout.Sampling
	across, down := sampling.Factors()
	luma := pixfmt.Component{Type: pixfmt.Luma, Bits: 8}
	chroma := []pixfmt.Component{{Type: pixfmt.Cb, Bits: 8}, {Type: pixfmt.Cr, Bits: 8}}
	if down == 1 {
		components := append(slices.Repeat([]pixfmt.Component{luma}, across), chroma...)
		return pixfmt.Layout{Components: components, Sampling: sampling, Interleave: pixfmt.InterleaveMultiY}
	}
	// No layout has blocks of two rows. With a tile for each pair of rows, only the bytes of that have to be sorted.
	components := append([]pixfmt.Component{luma}, chroma...)
	return pixfmt.Layout{Components: components, Sampling: sampling, TileRows: p.Height / down}
}

// sortIntoBlocks turns two rows of luma, one of Cb and one of Cr into a row of 4:2:0 blocks.
func sortIntoBlocks(rows []byte) {
	const blockSize = 6
	count := len(rows) / blockSize
	planes := slices.Clone(rows)
	upper, lower := planes, planes[2*count:]
	cb, cr := planes[4*count:], planes[5*count:]
	for i := range count {
		copy(rows[i*blockSize:], []byte{upper[2*i], upper[2*i+1], lower[2*i], lower[2*i+1], cb[i], cr[i]})
	}
}
