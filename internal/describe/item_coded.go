package describe

import (
	"cmp"
	"fmt"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/media"
)

// CodedImage is what its properties say of an image that is coded, or derived from others.
type CodedImage struct {
	// Width and Height are those before the aperture and the orientation.
	Width  int `json:"width"`
	Height int `json:"height"`
	// Codec is that of the image, or of the first that it is derived from.
	Codec string `json:"codec,omitempty"`
	// Bits has the depth of each channel, if the file states it.
	Bits            []int       `json:"bits,omitempty"`
	Colour          *Colour     `json:"colour,omitempty"`
	ICCProfileBytes int         `json:"icc_profile_bytes,omitempty"`
	Aperture        *Aperture   `json:"clean_aperture,omitempty"`
	Orientation     Orientation `json:"orientation,omitzero"`
	OtherBoxes      []string    `json:"other_boxes,omitempty"`

	// labelled shows all the labels as text.
	labelled Picture
	shown    string
}

// newCodedImage returns nil for an item that is no image, or whose properties cannot be read.
func newCodedImage(f *demux.File, i *demux.Item) *CodedImage {
	m, err := itembox.ReadImage(i.Item)
	if err != nil || m.Picture.Bounds().Empty() {
		return nil
	}
	p := m.Picture
	size := p.Unpadded().Size()
	c := &CodedImage{Width: size.X, Height: size.Y, Codec: codecOf(f, i)}
	c.Bits = each(m.Depths, func(bits uint8) int { return int(bits) })
	c.labelled.setLabels(p.Labels)
	c.Colour = c.labelled.Colour
	c.ICCProfileBytes = c.labelled.ICCProfileBytes
	c.Aperture = c.labelled.Aperture
	c.Orientation = c.labelled.Orientation
	c.OtherBoxes = each(p.Boxes, func(b media.Box) string { return b.Type.String() })

	shown := size
	if p.Aperture != nil {
		shown = p.Aperture.Rectangle(size).Size()
	}
	if p.Orientation.Transposes() {
		shown.X, shown.Y = shown.Y, shown.X
	}
	c.shown = when(shown != size, fmt.Sprintf("shown as %dx%d", shown.X, shown.Y))
	return c
}

// codecOf follows an image's first inputs to one that is coded.
func codecOf(f *demux.File, i *demux.Item) string {
	// An image may be made of itself.
	for range media.Limits(nil).Max(media.LimitBoxDepth) {
		coding, isCoded := itembox.CodingOf(i.Type)
		inputs := i.Refers("dimg")
		if isCoded || len(inputs) == 0 {
			return coding.Title
		}
		i = cmp.Or(f.Item(inputs[0]), i)
	}
	return ""
}

func (c *CodedImage) write(p *page) {
	if c == nil {
		return
	}
	p.row("size", list(fmt.Sprintf("%dx%d", c.Width, c.Height), c.shown))
	p.row("coded as", c.Codec)
	p.row("bits", joined(c.Bits))
	c.labelled.writeLabels(p)
	p.row("other boxes", joined(c.OtherBoxes))
}
