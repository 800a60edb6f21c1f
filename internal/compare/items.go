package compare

import (
	"bytes"
	"cmp"
	"context"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// sameContent compares what two things of equal value hold beside it.
func (c *comparison) sameContent(ctx context.Context, a, b *source.Holding) (bool, error) {
	if a.Picture == nil || b.Picture == nil || isStoredAlike(a, b) {
		return c.sameData(ctx, [2]media.Data{a.Data, b.Data})
	}
	var rasters [2]native.Raster
	for side, h := range []*source.Holding{a, b} {
		stored, err := new(frame.Unpacker).Frame(h.Picture, h.Data)
		if err != nil {
			return false, c.withPath(side, err)
		}
		rasters[side] = &stored
	}
	images := pictureComparison{planes: a.Picture.Layout.Planes()}
	for band := range strided.Bands(images.planes, a.Picture.Unpadded(), bandBytes) {
		values, err := c.readBand(&images, rasters, band)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return false, err
		}
		for i := range images.planes {
			if !bytes.Equal(values[0][i].Data, values[1][i].Data) {
				return false, nil
			}
		}
	}
	return true, nil
}

// isStoredAlike reports whether two images can be compared byte for byte, which takes in their padding too.
func isStoredAlike(a, b *source.Holding) bool {
	sameShape := a.Picture.Bounds() == b.Picture.Bounds() && a.Picture.Fields == b.Picture.Fields
	return sameShape && a.Data.Size == b.Data.Size && a.Picture.Layout.SameBytes(b.Picture.Layout)
}
