//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"image"
	"reflect"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// describer finds the pictures of a stream's frames.
type describer struct {
	// container is what the stream says, and latest what the last frame did.
	container, latest av.Stated
	id                astiav.PixelFormat
	format            pixfmt.PixelFormat
	size              image.Point
	palette           [256]uint32
	description       *media.Description
}

// describe returns the same description for as long as frames are alike.
func (d *describer) describe(frame *astiav.Frame, w warner) (*media.Description, error) {
	// Bitstreams repeat these only now and then.
	before := d.container
	before.Mastering, before.ContentLight = cmp.Or(d.latest.Mastering, before.Mastering), cmp.Or(d.latest.ContentLight, before.ContentLight)
	before.Stereo, before.Orientation = cmp.Or(d.latest.Stereo, before.Stereo), cmp.Or(d.latest.Orientation, before.Orientation)
	stated, size := av.OfFrame(frame).Read(before), image.Pt(frame.Width(), frame.Height())
	stated.Aspect = cmp.Or(d.container.Aspect, stated.Aspect)
	same := d.description != nil && frame.PixelFormat() == d.id
	if !same {
		var known bool
		if d.format, known = pixfmt.LookupPixelFormat(frame.PixelFormat().Name()); !known || size.X < 1 || size.Y < 1 {
			return nil, fmt.Errorf("%w: a frame of %dx%d in the pixel format %q", media.ErrUnsupported, size.X, size.Y, frame.PixelFormat().Name())
		}
	}
	if palette := av.Palette(frame); d.format.Layout.Has(pixfmt.Palette) && palette != nil {
		same, d.palette = same && d.palette == *palette, *palette
	}
	if same && size == d.size && reflect.DeepEqual(stated, d.latest) {
		return d.description, nil
	}
	if d.format.ChromaReplicated {
		w.note("the standard has no subsampling like that of %s, so its chroma values are repeated; none is changed", d.format.Name)
	}
	d.id, d.size, d.latest = frame.PixelFormat(), size, stated
	p := media.NewPicture(d.format.Layout, size.X, size.Y)
	p.Labels, p.Extensions = stated.Labels, d.extensions()
	if p.Colour = d.colour(p); p.Layout.Sampling == pixfmt.Sampling444 {
		p.ChromaLocation = media.ChromaUnstated
	}
	d.description = &media.Description{Picture: p}
	return d.description, nil
}

// colour returns nil where the label would say nothing that the layout does not.
func (d *describer) colour(p *media.Picture) *media.Colour {
	c, plain, ycbcr := d.latest.Code, labels.Colour(p), p.Layout.Has(pixfmt.Luma)
	c.FullRange = d.format.FullRange || d.latest.Range == convert.RangeFull || d.latest.Range == convert.RangeAuto && !ycbcr
	if d.format.XYZ {
		c.Primaries, c.Transfer = media.PrimariesXYZ, media.TransferSMPTE428
	}
	if !ycbcr {
		c.Matrix = plain.Matrix
	}
	if c == plain && (!ycbcr || d.latest.Range == convert.RangeAuto) {
		return nil
	}
	return &c
}

// paletteShifts place the components in an entry of FFmpeg's palette.
var paletteShifts = map[pixfmt.ComponentType]int{pixfmt.Red: 16, pixfmt.Green: 8, pixfmt.Blue: 0, pixfmt.Alpha: 24}

func (d *describer) extensions() (e media.Extensions) {
	// The one plane is component 0.
	index := func(t pixfmt.ComponentType) media.ComponentIndex { return media.ComponentIndex(1 + t - pixfmt.Red) }
	colours := []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}
	switch l := d.format.Layout; {
	case l.Has(pixfmt.FilterArray):
		e.Unstored, e.Pattern = colours, &media.Pattern{Width: 2, Height: 2}
		for _, t := range d.format.Bayer {
			e.Pattern.Cells = append(e.Pattern.Cells, media.PatternCell{Component: index(t), Gain: 1})
		}
	case l.Has(pixfmt.Palette):
		if e.Unstored, e.Palette = colours, new(media.Palette); slices.Min(d.palette[:])>>24 != 0xFF {
			e.Unstored = append(e.Unstored, media.ComponentKind{Type: pixfmt.Alpha})
		}
		for _, kind := range e.Unstored {
			column := media.PaletteColumn{Component: index(kind.Type), Bits: 8}
			for _, entry := range d.palette {
				column.Values = append(column.Values, byte(entry>>paletteShifts[kind.Type]))
			}
			e.Palette.Columns = append(e.Palette.Columns, column)
		}
	}
	return e
}

func fillPalette(to *[256]uint32, p *media.Picture) {
	kinds := p.Components()
	for i := range to {
		to[i] = 0xFF << 24
		for _, column := range p.Palette.Columns {
			if shift := paletteShifts[kinds[column.Component].Type]; i < len(column.Values) {
				to[i] = to[i]&^(0xFF<<shift) | uint32(column.Values[i])<<shift
			}
		}
	}
}
