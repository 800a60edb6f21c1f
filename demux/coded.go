package demux

import (
	"cmp"
	"fmt"
	"image"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/itembox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// codedImage is an item that is one bitstream. It is decoded when it is read.
type codedImage struct {
	item  *Item
	cache *decodedCache
	// stated is what the file says of it, and picture that with a layout.
	stated, picture *media.Picture
}

// newCodedImage checks all that can be checked without decoding.
func (a *assembly) newCodedImage(i *Item, outer media.Labels) (*codedImage, error) {
	options := &a.file.options
	if options.DecodeItem == nil {
		return nil, i.whyUnreadable()
	}
	stated, err := i.checked(itembox.ReadImage(i.Item))
	if err := cmp.Or(i.Err(), err); err != nil {
		return nil, err
	}
	if stated.Bounds().Empty() {
		return nil, fmt.Errorf("%w: item %d is %dx%d", media.ErrMalformed, i.ID, stated.Width, stated.Height)
	}
	if len(i.Refers("pred")) > 0 {
		return nil, fmt.Errorf("%w: item %d is predicted from other items (pred)", media.ErrUnsupported, i.ID)
	}
	stated.Labels = overridden(stated.Labels, outer)
	pixels := int64(stated.Width) * int64(stated.Height)
	return &codedImage{item: i, cache: a.cache, stated: stated}, cmp.Or(
		options.Limits.Check(media.LimitPixels, pixels),
		// A pixel takes at least a byte.
		options.Limits.Check(media.LimitMemoryBytes, max(pixels, i.data.Size)),
		options.Limits.Check(media.LimitDecompressedBytes, pixels),
	)
}

func (a *assembly) codedFrame(i *Item, outer media.Labels) (Frame, error) {
	m, err := a.newCodedImage(i, outer)
	if err != nil {
		return Frame{}, err
	}
	d, err := m.decoded()
	if err != nil {
		return Frame{}, err
	}
	return m.frameLike(d.picture), nil
}

// frameLike returns the image's frame, given the picture that decoding it is going to give.
func (m *codedImage) frameLike(decoded *media.Picture) Frame {
	p := *m.stated
	p.Layout = decoded.Layout
	p.Extensions = decoded.Extensions
	// Only the item crops and turns. What the bitstream says of that, as in a JPEG's Exif, is not applied as well.
	p.Labels = decoded.Labels
	p.Aperture = m.stated.Aperture
	p.Orientation = m.stated.Orientation
	padToLayout(&p)
	m.picture = &p
	return Frame{Picture: &p, values: m}
}

func (m *codedImage) decoded() (decodedImage, error) { return m.cache.get(m.item, m.decode) }

func (m *codedImage) decode() (decodedImage, error) {
	item := m.item.Item
	item.Picture = m.stated
	p, values, err := m.item.file.options.DecodeItem(item, m.item.data)
	if err != nil {
		return decodedImage{}, fmt.Errorf("item %d: %w", item.ID, err)
	}
	// It may be larger, where a codec has to fill its last blocks.
	if !m.stated.Bounds().In(p.Unpadded()) {
		size := p.Unpadded().Size()
		return decodedImage{}, fmt.Errorf("%w: item %d should be %dx%d, but its bitstream is %dx%d",
			media.ErrMalformed, item.ID, m.stated.Width, m.stated.Height, size.X, size.Y)
	}
	return decodedImage{picture: p, values: values}, nil
}

// ReadRegion implements [native.Raster].
func (m *codedImage) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	d, err := m.decoded()
	if err != nil {
		return err
	}
	if !codedAlike(d.picture, m.picture) {
		return fmt.Errorf("%w: item %d differs from the other tiles in its components, matrix or range",
			media.ErrUnsupported, m.item.ID)
	}
	return d.values.ReadRegion(planes, r)
}

// codedAlike reports whether equal values are the same colour in both pictures.
func codedAlike(a, b *media.Picture) bool {
	colourA := labels.Colour(a)
	colourB := labels.Colour(b)
	sameColours := colourA.Matrix == colourB.Matrix && colourA.FullRange == colourB.FullRange
	// Each bitstream has a palette of its own.
	samePalette := reflect.DeepEqual(a.Palette, b.Palette)
	return sameColours && samePalette && slices.Equal(a.Layout.Planes(), b.Layout.Planes())
}
