//go:build cgo

package bindings

import (
	"io"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// road is how frames of one picture become those of another.
type road struct {
	from   *media.Picture
	chain  *convert.Chain
	plan   *native.Plan
	kinds  []pixfmt.Plane
	copies bool
	// format is that of the FFmpeg side.
	format pixfmt.PixelFormat
}

func newRoad(from *media.Picture, c *convert.Chain, w warner) (r *road, err error) {
	for _, warning := range c.Warnings {
		w.say(warning)
	}
	to := c.Picture
	r = &road{from: from, chain: c, kinds: to.Layout.Planes(), copies: c.Empty() && from.Fields.Woven() && to.Layout.SameBytes(from.Layout)}
	r.plan, err = native.NewPlan(to.Layout, to.Width, to.Height)
	return r, err
}

// move writes one frame, given as its bytes if it has any, and as values.
func (r *road) move(to io.WriterAt, data media.Data, values native.Raster, buffer *native.Buffer) error {
	if r.copies && data.Source != nil {
		return fileio.Copy(to, 0, data.Slice(0, r.plan.Size()))
	}
	const cached = 512 << 10
	raster := r.chain.Bind(values)
	for band := range strided.Bands(r.kinds, r.chain.Picture.Bounds(), cached) {
		planes := buffer.Planes(r.kinds, band)
		if err := raster.ReadRegion(planes, band); err != nil {
			return err
		}
		if err := r.plan.WriteRegion(to, planes, band); err != nil {
			return err
		}
	}
	return nil
}
