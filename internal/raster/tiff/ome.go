package tiff

import (
	"encoding/xml"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/pixfmt"
)

// omePixels is what the description of an OME-TIFF says of the pages of one image.
type omePixels struct {
	Type     string `xml:"Type,attr"`
	Width    int64  `xml:"SizeX,attr"`
	Height   int64  `xml:"SizeY,attr"`
	Channels int64  `xml:"SizeC,attr"`
	Slices   int64  `xml:"SizeZ,attr"`
	Times    int64  `xml:"SizeT,attr"`
}

// omeTypes has OME's name for each type of value.
var omeTypes = map[string]pixfmt.Component{
	"bit":            {Format: pixfmt.Unsigned, Bits: 1},
	"uint8":          {Format: pixfmt.Unsigned, Bits: 8},
	"uint16":         {Format: pixfmt.Unsigned, Bits: 16},
	"uint32":         {Format: pixfmt.Unsigned, Bits: 32},
	"int8":           {Format: pixfmt.Signed, Bits: 8},
	"int16":          {Format: pixfmt.Signed, Bits: 16},
	"int32":          {Format: pixfmt.Signed, Bits: 32},
	"float":          {Format: pixfmt.Float, Bits: 32},
	"double":         {Format: pixfmt.Float, Bits: 64},
	"complex":        {Format: pixfmt.Complex, Bits: 64},
	"double-complex": {Format: pixfmt.Complex, Bits: 128},
}

// withoutUntrueOME leaves out an OME description that speaks of other pages than these, as it does after a cut.
// Its readers believe it rather than the directories, and would take a page for another channel or slice.
func withoutUntrueOME(first ifd.Directory, pages []*writtenPage) ifd.Directory {
	var ome struct {
		XMLName xml.Name    `xml:"OME"`
		Images  []omePixels `xml:"Image>Pixels"`
	}
	description := strings.NewReader(first.Get(tagDescription).Text())
	if xml.NewDecoder(description).Decode(&ome) != nil || len(ome.Images) == 0 {
		return first
	}
	var planes int64
	for _, image := range ome.Images {
		planes += image.Channels * image.Slices * image.Times
	}
	for _, page := range pages {
		planes -= int64(len(page.picture.Layout.Planes()))
		if !slices.ContainsFunc(ome.Images, page.isDescribedBy) {
			return first.Without(tagDescription)
		}
	}
	if planes != 0 {
		return first.Without(tagDescription)
	}
	return first
}

func (p *writtenPage) isDescribedBy(image omePixels) bool {
	size := p.picture.Unpadded().Size()
	stated, written := omeTypes[strings.ToLower(image.Type)], p.picture.Layout.Components[0]
	// Values of 12 bits are said to be of the next larger type.
	isOfType := written.Format == stated.Format && written.Bits <= stated.Bits && written.Bits > stated.Bits/2
	return isOfType && image.Width == int64(size.X) && image.Height == int64(size.Y)
}
