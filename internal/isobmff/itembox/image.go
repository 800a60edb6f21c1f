package itembox

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Identity is the type of an image that is another image with more properties, such as a turn.
const Identity media.FourCC = "iden"

// Coding is a way to code an image item.
type Coding struct {
	// Title is for people, and Codec is FFmpeg's name.
	Title, Codec string
	// Configuration is the property that a decoder needs, if there is one.
	Configuration media.FourCC
}

var codings = map[media.FourCC]Coding{
	"hvc1": {"HEVC", "hevc", "hvcC"},
	"av01": {"AV1", "av1", "av1C"},
	"avc1": {"H.264", "h264", "avcC"},
	"vvc1": {"VVC", "vvc", "vvcC"},
	"jpeg": {"JPEG", "mjpeg", "jpgC"},
	"j2k1": {"JPEG 2000", "jpeg2000", ""},
}

// CodingOf returns the coding of a type of item that is one whole bitstream.
func CodingOf(itemType media.FourCC) (c Coding, isCoded bool) {
	c, isCoded = codings[itemType]
	return c, isCoded
}

// ofBitstream lists the properties that are only true of an image as long as it is coded.
var ofBitstream = []media.FourCC{
	"hvcC", "av1C", "avcC", "vvcC", "jpgC", "j2kH", // configurations
	"a1op", "a1lx", "lsel", "oinf", "tols", // layers
	"subs", "rref", // parts of the data, and the references that decoding needs
}

// Image is what the properties say of an image whose layout only a decoder can tell.
type Image struct {
	// Item has the image's role, clock, timestamp and content ID, and no Properties. Its
	// Picture has the size, the labels and the other boxes, and no layout.
	media.Item
	// Depths has the bits of each channel, if they are stated.
	Depths   []uint8
	Warnings []media.Warning
}

// ReadImage decodes the Properties of a coded or derived image.
func ReadImage(item media.Item) (Image, error) {
	return readImage(item, func(size image.Point) *media.Picture {
		return &media.Picture{Width: size.X, Height: size.Y}
	})
}

// ReadDerived is [ReadImage] for an image whose size follows from its input,
// and whose transformations go on from where those of the input have left off.
func ReadDerived(item media.Item, input *media.Picture) (Image, error) {
	return readImage(item, func(image.Point) *media.Picture {
		p := &media.Picture{Width: input.Unpadded().Dx(), Height: input.Unpadded().Dy()}
		p.Aperture = input.Aperture
		p.Orientation = input.Orientation
		return p
	})
}

// readImage adds an item's labels to the picture that start returns for its stated size.
func readImage(item media.Item, start func(size image.Point) *media.Picture) (Image, error) {
	var report box.Report
	owner := box.Root(media.Data{}, 0, &report)
	owner.Type = item.Type
	boxes := box.ListOf(owner, nil)
	for _, b := range item.Properties {
		n := box.Root(media.DataOf(b.Payload), 0, &report).Within(owner)
		n.Type = b.Type
		n.Essential = b.Essential
		boxes.Nodes = append(boxes.Nodes, n)
	}
	boxes.TakeAll(ofBitstream...)

	m := Image{Item: item}
	m.Properties = nil
	if pixi := boxes.Take("pixi"); pixi.Exist() {
		// Nothing depends on it, so one that cannot be read is no reason to refuse the image.
		r := pixi.Isolated().ReadFull(0)
		m.Depths = slices.Clone(r.Bytes(r.Count(1, 1)))
	}
	var size image.Point
	if item.Type != Identity || boxes.Has("ispe") {
		size.X, size.Y = ReadImageProperties(&boxes, &m.Item)
	} else {
		readRoleAndOrigin(&boxes, &m.Item)
	}
	m.Picture = start(size)
	// This stands in for the bitstream's, and gives every label a meaning.
	m.Picture.Layout = pixfmt.MustParse("yuv420p")
	picturebox.ReadLabels(&boxes, m.Picture, picturebox.InItem)
	m.Picture.Layout = pixfmt.Layout{}
	m.Picture.Boxes = boxes.Rest()
	m.Warnings = report.Warnings
	return m, withoutPlace(owner.Err())
}

// withoutPlace takes the offset out of an error, for boxes that are no longer in their file.
func withoutPlace(err error) error {
	if placed, ok := errors.AsType[*media.BoxError](err); ok {
		return fmt.Errorf("%s: %w", placed.Path, placed.Err)
	}
	return err
}

// Property returns the payload of an item's first property of a type, or nil.
func Property(item *media.Item, t media.FourCC) []byte {
	for _, b := range item.Properties {
		if b.Type == t {
			return b.Payload
		}
	}
	return nil
}
