package sink

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/dpx"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

var dpxOutput = rasterOutput{
	names:         []string{"dpx"},
	title:         "a DPX file",
	mayKeep:       []account.Kind{account.Label, account.Timecode, account.Tag, account.Item, account.Property},
	codecsWriteIt: true,
	target:        plan.Target{ToBeSeen: true, ZeroPadding: true},
	fit:           fitDPX,
	newWriter:     newDPXWriter,
}

func newDPXWriter(file rasterFile) (raster.Writer, error) {
	w := dpx.NewWriter(file.to, file.header)
	w.Scratch = file.scratch
	return w, nil
}

// isFromDPXFile is false of DPX frames in another container, which a decoder gives.
func isFromDPXFile(s *source.Stream) bool { return s.Coding == dpx.Format.Name && !s.Transient }

// fitDPX writes grey, RGB or RGBA, which all readers know, unless the user or a DPX input has something else.
func fitDPX(s *source.Stream, d *plan.Draft) error {
	if err := d.Unpad(); err != nil {
		return err
	}
	if _, isKept := layoutOfDPXInput(s, d); d.Request.Stored && !isKept {
		d.KeepStored()
	}
	layout, err := chooseDPXLayout(s, d)
	if err != nil {
		return err
	}
	return d.FitPixelFormat(pixfmt.PixelFormat{Layout: layout})
}

func chooseDPXLayout(s *source.Stream, d *plan.Draft) (pixfmt.Layout, error) {
	if asked := d.AskedLayout(); asked != nil {
		layout, isHeld := dpx.Layout(*asked)
		if !isHeld {
			return layout, fmt.Errorf("%w: DPX cannot hold %v; it has grey, RGB and Y'CbCr in 4:4:4 or 4:2:2, "+
				"with or without alpha, in 8, 10, 12 or 16 bits or as floats", media.ErrUnsupported, asked)
		}
		return layout, nil
	}
	if layout, isKept := layoutOfDPXInput(s, d); isKept {
		return layout, nil
	}
	// DPX has signed values too, but readers take them for unsigned.
	isOfFloats := !anyComponent(d.Picture.Layout, func(c pixfmt.Component) bool { return c.Format != pixfmt.Float })
	if !d.Request.Stored && (!isOfFloats || !d.Plain()) {
		if err := d.Render(); err != nil {
			return pixfmt.Layout{}, err
		}
	}
	format, _ := pixelchoice.Nearest(dpx.UsualFormats(d.Picture.Layout), d.Picture)
	return format.Layout, nil
}

// layoutOfDPXInput returns the layout that keeps a DPX file's components, byte order and packing.
func layoutOfDPXInput(s *source.Stream, d *plan.Draft) (pixfmt.Layout, bool) {
	if !isFromDPXFile(s) {
		return pixfmt.Layout{}, false
	}
	layout := d.Input.Layout
	if !slices.Equal(layout.Planes(), d.Picture.Layout.Planes()) {
		layout = d.Picture.Layout
	}
	layout, isHeld := dpx.Layout(dpx.ForAllReaders(layout))
	return layout, isHeld && d.Picture.Padding.X == 0
}
