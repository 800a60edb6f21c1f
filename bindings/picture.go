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
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/still"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// describer finds the pictures of a stream's frames.
type describer struct {
	coding    string
	container declaration
	// image is the header of the frame's own file, or nil.
	image *still.Header
	// probed is what FFmpeg found in looking into the stream. Only it can tell progressive from unknown.
	probed av.Stated
	// first and frame are what the bitstream said with the first frame and with the last.
	first, frame av.Stated
	// latest are the last frame's labels, and conflicts what had to be settled to get them.
	latest    av.Stated
	conflicts []string

	id          astiav.PixelFormat
	format      pixfmt.PixelFormat
	size        image.Point
	palette     [256]uint32
	description *media.Description
}

// describe returns the same description for as long as frames are alike.
func (d *describer) describe(frame *astiav.Frame, w warner) (*media.Description, error) {
	size := image.Pt(frame.Width(), frame.Height())
	same := d.description != nil && frame.PixelFormat() == d.id
	if !same {
		name := frame.PixelFormat().Name()
		var known bool
		d.format, known = pixfmt.LookupPixelFormat(name)
		if !known || size.X < 1 || size.Y < 1 {
			return nil, fmt.Errorf("%w: a frame of %dx%d in the pixel format %q",
				media.ErrUnsupported, size.X, size.Y, name)
		}
	}
	if palette := av.Palette(frame); d.format.Layout.Has(pixfmt.Palette) && palette != nil {
		same = same && d.palette == *palette
		d.palette = *palette
	}
	same = same && size == d.size
	bitstream := d.labelsOf(frame)
	if same && reflect.DeepEqual(bitstream, d.frame) {
		return d.description, nil
	}
	stated := d.settle(bitstream, size, w)
	if same && reflect.DeepEqual(stated, d.latest) {
		return d.description, nil
	}
	if d.format.ChromaReplicated {
		w.note("the standard has no subsampling like that of %s, so its chroma values are repeated; none is changed",
			d.format.Name)
	}
	d.id = frame.PixelFormat()
	d.size = size
	d.latest = stated
	d.description = &media.Description{Picture: d.picture()}
	return d.description, nil
}

// labelsOf returns what the bitstream says of a frame.
func (d *describer) labelsOf(frame *astiav.Frame) av.Stated {
	before := av.Unstated()
	// Bitstreams repeat these only now and then.
	before.Mastering = d.frame.Mastering
	before.ContentLight = d.frame.ContentLight
	before.Stereo = d.frame.Stereo
	before.Orientation = d.frame.Orientation
	// This saves copying a profile that FFmpeg only passes on from the container.
	before.ICCProfile = d.container.ICCProfile
	if d.image != nil {
		// Each image has its own.
		before.Mastering = nil
		before.ContentLight = nil
	}
	stated := labelledBy(d.image, av.OfFrame(frame).Read(before))
	if d.format.FullRange {
		stated.Range = convert.RangeFull
	}
	return stated
}

// settle returns a frame's labels, given those of its bitstream, and tells of any conflict with the container.
func (d *describer) settle(bitstream av.Stated, size image.Point, w warner) av.Stated {
	if d.description == nil {
		d.first = bitstream
	}
	d.frame = bitstream
	r := reconciliation{coding: d.coding, format: d.format, container: d.container, first: d.first, frame: bitstream}
	stated := r.labels()
	stated.Fields = cmp.Or(stated.Fields, d.probed.Fields)
	stated.Aspect = cmp.Or(stated.Aspect, d.probed.Aspect)
	stated.Aperture = d.container.aperture(size, w)
	d.conflicts = r.conflicts
	for _, conflict := range r.conflicts {
		w.note("%s", conflict)
	}
	return stated
}

// picture returns that of the latest frame.
func (d *describer) picture() *media.Picture {
	p := media.NewPicture(d.format.Layout, d.size.X, d.size.Y)
	p.Labels = d.latest.Labels
	if d.format.Layout.Has(pixfmt.Palette) {
		p.Extensions = paletteExtensions(&d.palette)
	}
	p.Colour = d.colour(p)
	if p.Layout.Sampling == pixfmt.Sampling444 {
		p.ChromaLocation = media.ChromaUnstated
	}
	return p
}

// colour returns nil where the label would say nothing that the layout does not.
func (d *describer) colour(p *media.Picture) *media.Colour {
	implied := labels.Colour(p)
	ycbcr := p.Layout.Has(pixfmt.Luma)
	rangeIsOpen := d.latest.Range == convert.RangeAuto
	c := d.latest.Code
	c.FullRange = d.latest.Range == convert.RangeFull || rangeIsOpen && !ycbcr
	if d.format.XYZ {
		c.Primaries = media.PrimariesXYZ
		c.Transfer = media.TransferSMPTE428
	}
	if !ycbcr {
		c.Matrix = implied.Matrix
	}
	// A stated range of Y'CbCr is worth a label even if it is the usual one.
	if c == implied && (!ycbcr || rangeIsOpen) {
		return nil
	}
	return &c
}

// unstoredColours are the components that a palette stands for.
func unstoredColours() []media.ComponentKind {
	return []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}
}

// unstoredIndex finds red, green, blue or alpha, which follow the one plane in that order.
func unstoredIndex(t pixfmt.ComponentType) media.ComponentIndex {
	return media.ComponentIndex(1 + t - pixfmt.Red)
}

// paletteExtensions is the inverse of [pixelchoice.FillPalette].
func paletteExtensions(entries *[256]uint32) media.Extensions {
	kinds := unstoredColours()
	if slices.Min(entries[:]) < pixelchoice.OpaqueBlack {
		kinds = append(kinds, media.ComponentKind{Type: pixfmt.Alpha})
	}
	palette := new(media.Palette)
	for _, kind := range kinds {
		column := media.PaletteColumn{Component: unstoredIndex(kind.Type), Bits: 8}
		for _, entry := range entries {
			column.Values = append(column.Values, byte(entry>>pixelchoice.PaletteShifts[kind.Type]))
		}
		palette.Columns = append(palette.Columns, column)
	}
	return media.Extensions{Unstored: kinds, Palette: palette}
}
