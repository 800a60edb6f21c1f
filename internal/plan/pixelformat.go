package plan

import (
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// Unpad leaves out the padding, for an output that cannot mark it.
func (d *Draft) Unpad() error { return d.Crop(d.Picture.Unpadded()) }

// RenderFor makes a picture to look at, unless the values are one already and a
// pixel format of FFmpeg holds them. Floats need no black and white if they can stay floats.
func (d *Draft) RenderFor(offered []pixfmt.PixelFormat) error {
	if d.Plain() && pixelchoice.Holds(offered, d.Picture.Layout) {
		return nil
	}
	if d.HasBareFloats() && pixelchoice.KeepsFloats(offered) {
		if !d.Plain() {
			d.KeepStored()
		}
		return nil
	}
	return d.Render()
}

// FitPixelFormat leads the picture to a pixel format of FFmpeg.
func (d *Draft) FitPixelFormat(format pixfmt.PixelFormat) error {
	to := convert.Target{Layout: format.Layout, KeepNumbers: d.Request.Stored}
	if format.FullRange {
		// The formats named for JPEG mean its range, and JPEG has one matrix.
		to.Range = convert.RangeFull
		to.Matrix = new(media.MatrixBT470BG)
	}
	if err := d.Convert(to); err != nil {
		return err
	}
	// Only the padding that the format's own subsampling needs may remain.
	if err := d.Unpad(); err != nil {
		return err
	}
	d.Picture.Layout = format.Layout
	return nil
}
