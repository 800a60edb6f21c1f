package exif

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// XMP is a packet of XML.
type XMP []byte

const xmpType = "application/rdf+xml"

// IsXMP reports whether an item of some type and content type is XMP.
func IsXMP(itemType media.FourCC, contentType string) bool {
	return itemType == media.ItemMIME && contentType == xmpType
}

// Metadata returns the packet as an item holds it.
func (x XMP) Metadata() raster.Metadata {
	return raster.Metadata{Type: media.ItemMIME, ContentType: xmpType, Data: x}
}

// orientationSyntax matches the property, as an attribute or an element, up to its digit.
var orientationSyntax = regexp.MustCompile(`[\s<]tiff:Orientation\s*(?:=\s*["']|>)\s*[1-8]`)

// Turned returns a copy of the packet that states an orientation if the packet states any, and the one that it had.
func (x XMP) Turned(to media.Orientation) (turned XMP, was media.Orientation) {
	turned = slices.Clone(x)
	for _, match := range slices.Backward(orientationSyntax.FindAllIndex(x, -1)) {
		digit := match[1] - 1
		was = ifd.OrientationOf(int64(x[digit] - '0'))
		turned[digit] = '0' + byte(ifd.OrientationValue(to))
	}
	return turned, was
}

// content leaves out the orientation, and the zeros with which some writers end a packet.
func (x XMP) content() []byte {
	upright, _ := x.Turned(media.Orientation{})
	return bytes.TrimRight(upright, "\x00")
}
