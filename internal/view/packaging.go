package view

import (
	"encoding/binary"
	"io"

	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/dpx"
	"github.com/uncv-go/uncv/internal/raster/tiff"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// imageFormat carries a pixel format that raw video has no tag for: each packet is an uncompressed image file.
type imageFormat struct {
	// tag is QuickTime's for the codec.
	tag media.FourCC
	// layout is that of the values in the file.
	layout    string
	newWriter func(to io.WriterAt) raster.Writer
}

func dpxOf(layout string) *imageFormat {
	newWriter := func(to io.WriterAt) raster.Writer { return dpx.NewWriter(to, raster.Header{}) }
	return &imageFormat{tag: "dpx ", layout: layout, newWriter: newWriter}
}

func tiffOf(layout string) *imageFormat {
	newWriter := func(to io.WriterAt) raster.Writer { return tiff.NewWriter(to, raster.Header{}, tiff.WriteOptions{}) }
	return &imageFormat{tag: "tiff", layout: layout, newWriter: newWriter}
}

// imageFormats are by the pixel format that FFmpeg decodes them to.
var imageFormats = map[string]*imageFormat{
	"grayf32le":  dpxOf("grayf32le"),
	"gbrpf32le":  dpxOf("rgbf32le"),
	"gbrapf32le": dpxOf("rgbaf32le"),
	"ya16le":     tiffOf("ya16le"),
}

// packaging says how frames of a pixel format become packets.
type packaging struct {
	format pixfmt.PixelFormat
	tag    media.FourCC
	// image is nil for raw video.
	image *imageFormat
}

func packagingOf(format pixfmt.PixelFormat) packaging {
	if image := imageFormats[format.Name]; image != nil {
		return packaging{format: format, tag: image.tag, image: image}
	}
	return packaging{format: format, tag: rawTag(format)}
}

// finish returns the plan that makes the values of a packet, from a draft in the pixel format.
func (k packaging) finish(d *plan.Draft) (*plan.Plan, error) {
	layout := k.format.Layout
	isOneValue := len(layout.Components) == 1 && layout.Components[0].Bits >= 8
	switch {
	case k.image != nil:
		d.Picture.Layout = pixfmt.MustParse(k.image.layout)
		return d.Finish()
	case isOneValue || layout.Interleave == pixfmt.InterleaveComponent:
		// Unlike a layout, FFmpeg has no padding for a size that the subsampling does not divide.
		return d.FinishAsPlanes(d.Picture.Unpadded()), nil
	default:
		return d.Finish()
	}
}

// envelope is the bytes of a packet before its values, and after them.
type envelope struct{ before, after []byte }

// envelopeOf returns that of the frames that a plan makes.
func (k packaging) envelopeOf(p *plan.Plan) (envelope, error) {
	switch {
	case k.image != nil:
		return k.image.envelope(p)
	case k.format.Layout.Has(pixfmt.Palette):
		var entries [256]uint32
		pixelchoice.FillPalette(&entries, p.Output)
		after, err := binary.Append(nil, binary.LittleEndian, entries)
		return envelope{after: after}, err
	default:
		return envelope{}, nil
	}
}

// envelope has the format's writer write a file, all but its values.
func (f *imageFormat) envelope(p *plan.Plan) (envelope, error) {
	file := &recorder{valuesSize: p.Size}
	w := f.newWriter(file)
	// Labels are left to the container, which has more of them.
	place, err := w.Add(media.NewPicture(p.Output.Layout, p.Output.Width, p.Output.Height))
	if err != nil {
		return envelope{}, err
	}
	// Writing no values at all shows where they start.
	if _, err := place.WriteAt(nil, 0); err != nil {
		return envelope{}, err
	}
	file.valuesStart = file.latest
	err = w.Close()
	return file.envelope, err
}

// recorder takes the writes of an image file.
type recorder struct {
	envelope
	// valuesStart is zero until it is known.
	valuesStart, valuesSize int64
	// latest is the offset of the last write.
	latest int64
}

// WriteAt implements [io.WriterAt].
func (r *recorder) WriteAt(p []byte, offset int64) (int, error) {
	r.latest = offset
	part := &r.before
	if r.valuesStart != 0 && offset > r.valuesStart {
		part = &r.after
		offset -= r.valuesStart + r.valuesSize
	}
	missing := int(offset) + len(p) - len(*part)
	*part = append(*part, make([]byte, max(missing, 0))...)
	return copy((*part)[offset:], p), nil
}
