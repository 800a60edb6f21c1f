package sink

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Nearly every program that opens a HEIF image does so through libheif, which decodes only some of
// the layouts. What this file says of them was found by trial with heif-dec 1.23.

// libheifPictures are the sets of components that libheif makes a picture of, in the order of their planes.
var libheifPictures = [][]pixfmt.ComponentType{
	{pixfmt.Monochrome},
	{pixfmt.Monochrome, pixfmt.Alpha},
	{pixfmt.Luma},
	{pixfmt.Luma, pixfmt.Alpha},
	{pixfmt.Luma, pixfmt.Cb, pixfmt.Cr},
	{pixfmt.Green, pixfmt.Blue, pixfmt.Red},
	{pixfmt.Green, pixfmt.Blue, pixfmt.Red, pixfmt.Alpha},
	{pixfmt.FilterArray},
}

// layoutForLibheif returns the layout that libheif opens and that is nearest to l, with the same values
// and tiles. That is l itself if libheif opens it, or opens no layout of these values.
func layoutForLibheif(l pixfmt.Layout, compressed bool) pixfmt.Layout {
	// The candidates that move fewer bytes come first.
	for _, candidate := range []pixfmt.Layout{l, respelled(l), inBigEndianWords(l), inPlanes(inBigEndianWords(l))} {
		if libheifOpens(candidate, compressed) {
			return candidate
		}
	}
	return l
}

// showBandsAsRGB lets libheif open a picture of three bands without colours. GDAL and tifffile
// write 16-bit RGB so unless they are told otherwise, and most programs show it as RGB.
func showBandsAsRGB(d *plan.Draft, compressed bool) {
	p := d.Picture
	// The profile of such a picture is for grey.
	if !picturebox.IsThreeBands(p) || p.ICCProfile != nil {
		return
	}
	l := p.Layout.Clone()
	for i := range l.Components {
		l.Components[i].Type = pixfmt.Red + pixfmt.ComponentType(i)
	}
	l = layoutForLibheif(l, compressed)
	if !libheifOpens(l, compressed) {
		return
	}
	for i := range l.Components {
		l.Components[i].Type = pixfmt.Monochrome
	}
	p.Layout = l
	p.BandsAsRGB = true
	const message = "other programs will see the three bands as red, green and blue, since libheif opens them only so"
	d.Warnings = append(d.Warnings, media.Warning{Message: message})
}

// respelled returns a layout with the same bytes, and without the options that make no difference to them.
func respelled(l pixfmt.Layout) pixfmt.Layout {
	planar := inPlanes(l)
	if planar.SameBytes(l) {
		l = planar
	}
	bigEndian := l
	bigEndian.LittleEndian = false
	if bigEndian.SameBytes(l) {
		l = bigEndian
	}
	return l
}

// inBigEndianWords returns a layout in the same order as l that gives each value its own bytes, and has no padding.
func inBigEndianWords(l pixfmt.Layout) pixfmt.Layout {
	words := pixfmt.Layout{
		Sampling:    l.Sampling,
		Interleave:  l.Interleave,
		TileColumns: l.TileColumns,
		TileRows:    l.TileRows,
	}
	components := l.Components
	if l.Interleave == pixfmt.InterleaveMultiY {
		words.Interleave = pixfmt.InterleaveComponent
		components = pixfmt.Planar(l.Planes()).Components
	}
	for _, c := range components {
		c.AlignSize = 0
		if c.Bits != 8*c.ValueSize() {
			c.AlignSize = c.ValueSize()
		}
		if c.Type != pixfmt.Padding {
			words.Components = append(words.Components, c)
		}
	}
	return words
}

func inPlanes(l pixfmt.Layout) pixfmt.Layout {
	l.Interleave = pixfmt.InterleaveComponent
	return l
}

// libheifOpens reports whether heif-dec is known to give the right values of a layout.
// For some others it gives wrong ones, and no error.
func libheifOpens(l pixfmt.Layout, compressed bool) bool {
	var types []pixfmt.ComponentType
	for _, plane := range l.Planes() {
		types = append(types, plane.Type)
	}
	isPicture := slices.ContainsFunc(libheifPictures, func(known []pixfmt.ComponentType) bool {
		return slices.Equal(known, types)
	})
	const mostBits = 16
	hasWideValues := anyComponent(l, func(c pixfmt.Component) bool {
		return c.Bits > mostBits || c.AlignSize > c.ValueSize()
	})
	if !isPicture || hasWideValues || l.BlockSize != 0 {
		return false
	}
	return libheifCopiesPlanes(l) || libheifUnpacks(l, compressed)
}

// libheifCopiesPlanes reports whether a layout is full planes of integers that fill
// their bytes. Only those may be signed or little-endian.
func libheifCopiesPlanes(l pixfmt.Layout) bool {
	isOther := func(c pixfmt.Component) bool { return c.Bits%8 != 0 || c.Format == pixfmt.Float }
	return l.Interleave == pixfmt.InterleaveComponent && l.Sampling == pixfmt.Sampling444 && !anyComponent(l, isOther)
}

// libheifUnpacks reports whether libheif can read a layout bit by bit.
func libheifUnpacks(l pixfmt.Layout, compressed bool) bool {
	switch {
	case l.LittleEndian || anyComponent(l, func(c pixfmt.Component) bool { return c.Format != pixfmt.Unsigned }):
		return false
	case l.Sampling == pixfmt.Sampling411 || l.Interleave == pixfmt.InterleaveMultiY:
		return false
	case l.Sampling != pixfmt.Sampling444:
		// It aligns the rows of subsampled chroma as it does those of luma.
		return l.RowAlign == 0
	case l.Interleave == pixfmt.InterleaveTileComponent:
		// It looks for all the components of a tile in one compressed unit.
		return !compressed
	default:
		// It miscounts the padding of a pixel that does not end on a byte.
		inPartsOfBytes := anyComponent(l, func(c pixfmt.Component) bool { return c.AlignSize == 0 && c.Bits%8 != 0 })
		return l.PixelSize == 0 || !inPartsOfBytes
	}
}

func anyComponent(l pixfmt.Layout, matches func(pixfmt.Component) bool) bool {
	return slices.ContainsFunc(l.Components, matches)
}
