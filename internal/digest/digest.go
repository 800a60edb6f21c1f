// Package digest computes the frame hash: the MD5 of a frame's planes, which is
// the same in every layout.
package digest

import (
	"cmp"
	"context"
	"crypto/md5"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Sum is the hash of one frame.
type Sum = [md5.Size]byte

// wholeFrameBytes is the largest frame that is unpacked at once. A larger one
// is read once for each plane.
const wholeFrameBytes = 64 << 20

// Hasher hashes one frame at a time, and keeps its memory. The zero value is ready.
type Hasher struct {
	buffer native.Buffer
	// planes are those of picture.
	picture *media.Picture
	planes  []pixfmt.Plane
}

// Frame returns the hash of an area of a frame.
func (h *Hasher) Frame(ctx context.Context, f *frame.Frame, area image.Rectangle) (Sum, error) {
	if native.PlanesSize(h.planesOf(f), area) > wholeFrameBytes {
		return h.inBands(ctx, f, area)
	}
	if err := h.load(ctx, f, area); err != nil {
		return Sum{}, err
	}
	return h.ofLoaded(ctx)
}

func (h *Hasher) planesOf(f *frame.Frame) []pixfmt.Plane {
	if h.picture != f.Picture {
		h.picture = f.Picture
		h.planes = f.Picture.Layout.Planes()
	}
	return h.planes
}

// load unpacks an area, after which the frame is no longer needed.
func (h *Hasher) load(ctx context.Context, f *frame.Frame, area image.Rectangle) error {
	kinds := h.planesOf(f)
	return f.Load(ctx.Err, kinds, h.buffer.Planes(kinds, area), area)
}

func (h *Hasher) ofLoaded(ctx context.Context) (Sum, error) {
	const atOnce = 4 << 20
	hash := md5.New()
	for part := range slices.Chunk(h.buffer.Bytes(), atOnce) {
		if err := ctx.Err(); err != nil {
			return Sum{}, err
		}
		hash.Write(part)
	}
	return Sum(hash.Sum(nil)), nil
}

func (h *Hasher) inBands(ctx context.Context, f *frame.Frame, area image.Rectangle) (Sum, error) {
	const bandBytes = 16 << 20
	hash := md5.New()
	for plane := range h.planes {
		for band := range strided.Bands(h.planes, area, bandBytes) {
			planes := h.buffer.Planes(h.planes, band)
			if err := cmp.Or(ctx.Err(), f.ReadRegion(planes, band)); err != nil {
				return Sum{}, err
			}
			hash.Write(planes[plane].Data)
		}
	}
	return Sum(hash.Sum(nil)), nil
}
