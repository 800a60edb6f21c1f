package tiff

import (
	"image"
	"slices"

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
	{blackIsZero, []pixfmt.ComponentType{pixfmt.Monochrome}},
}

// modelOf returns what a layout shows, and the types that come first for that. Anything else is grey by its first band.
func modelOf(l pixfmt.Layout) (photometric, []pixfmt.ComponentType) {
	lacks := func(t pixfmt.ComponentType) bool { return !l.Has(t) }
	for _, model := range colourModels {
		if !slices.ContainsFunc(model.types, lacks) {
			return model.kind, model.types
		}
	}
	return blackIsZero, nil
}

// Arrangement is the choice that TIFF gives of how to store some values.
type Arrangement struct {
	Planar, BigEndian bool
	// Tiles counts them across and down. Zero means strips.
	Tiles image.Point
}

// Layout returns how a page stores the planes of a layout. If those are subsampled,
// they must be Y'CbCr of 8 bits and nothing else, and then have only one arrangement.
func (a Arrangement) Layout(l pixfmt.Layout, height int) pixfmt.Layout {
	if l.Sampling != pixfmt.Sampling444 {
		return blockLayout(l.Sampling, height)
	}
	_, first := modelOf(l)
	var samples, others []pixfmt.Component
	for _, c := range l.Components {
		c.AlignSize = 0
		if c.Type != pixfmt.Padding {
			others = append(others, c)
		}
	}
	for _, t := range first {
		i := slices.IndexFunc(others, func(c pixfmt.Component) bool { return c.Type == t })
		samples = append(samples, others[i])
		others = slices.Delete(others, i, i+1)
	}
	layout := layoutOf(append(samples, others...), a.Planar, a.BigEndian)
	return inTiles(layout, max(a.Tiles.X, 1), max(a.Tiles.Y, 1))
}

// blockLayout returns the layout that is nearest to the blocks of subsampled Y'CbCr.
func blockLayout(sampling pixfmt.Sampling, height int) pixfmt.Layout {
	across, down := sampling.Factors()
	luma := pixfmt.Component{Type: pixfmt.Luma, Bits: 8}
	chroma := []pixfmt.Component{{Type: pixfmt.Cb, Bits: 8}, {Type: pixfmt.Cr, Bits: 8}}
	if down == 1 {
		components := append(slices.Repeat([]pixfmt.Component{luma}, across), chroma...)
		return pixfmt.Layout{Components: components, Sampling: sampling, Interleave: pixfmt.InterleaveMultiY}
	}
	// No layout has blocks of two rows. With a tile for each pair of rows, only the bytes of that have to be sorted.
	components := append([]pixfmt.Component{luma}, chroma...)
	return pixfmt.Layout{Components: components, Sampling: sampling, TileRows: divideUp(height, down)}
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
