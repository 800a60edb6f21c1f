package compare

import (
	"bytes"
	"cmp"
	"context"
	"slices"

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
	return c.sameImage(ctx, a.Picture, rasters)
}

// compareImages compares two pictures of image files that are not frames, such as overviews.
func (c *comparison) compareImages(ctx context.Context, kind Kind, m source.Match) error {
	var pictures [2]*media.Picture
	var rasters [2]native.Raster
	for side, h := range []*source.Holding{m.First, m.Second} {
		image, err := h.Image()
		if err != nil {
			return c.withPath(side, err)
		}
		pictures[side], rasters[side] = image.Picture, image.Values
		if image.Values != nil {
			continue
		}
		stored, err := new(frame.Unpacker).Frame(image.Picture, image.Data)
		if err != nil {
			return c.withPath(side, err)
		}
		rasters[side] = &stored
	}
	a, b := pictures[0], pictures[1]
	same := a.Unpadded() == b.Unpadded() && slices.Equal(a.Layout.Planes(), b.Layout.Planes())
	if same {
		var err error
		if same, err = c.sameImage(ctx, a, rasters); err != nil {
			return err
		}
	}
	if !same {
		c.postpone(differ(kind, noFrame, "the values of %s differ", nameOf(m.First)))
	}
	c.notCompared("anything but the values of %s", nameOf(m.First))
	return nil
}

// sameImage compares the values of two pictures that have the same size and planes.
func (c *comparison) sameImage(ctx context.Context, p *media.Picture, rasters [2]native.Raster) (bool, error) {
	images := pictureComparison{planes: p.Layout.Planes()}
	for band := range strided.Bands(images.planes, p.Unpadded(), bandBytes) {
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
