// Package digest computes the frame hash: the MD5 of a frame's planes, which is
// the same in every layout.
package digest

import (
	"cmp"
	"context"
	"crypto/md5"
	"hash"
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

// wholeFrameBytes is the largest frame that is unpacked at once. A larger one takes several passes.
const wholeFrameBytes = 64 << 20

// Hasher hashes one frame at a time, and keeps its memory. The zero value is ready.
type Hasher struct {
	// buffer holds whole planes, and band some rows of one.
	buffer, band native.Buffer
	// planes are those of picture.
	picture *media.Picture
	planes  []pixfmt.Plane
}

// Frame returns the hash of an area of a frame.
func (h *Hasher) Frame(ctx context.Context, f *frame.Frame, area image.Rectangle) (Sum, error) {
	if native.PlanesSize(h.planesOf(f), area) > wholeFrameBytes {
		return h.inBands(ctx, f, area, wholeFrameBytes)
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
	sum := md5.New()
	if err := h.addLoaded(ctx, sum); err != nil {
		return Sum{}, err
	}
	return Sum(sum.Sum(nil)), nil
}

// addLoaded adds the planes in the buffer to a hash.
func (h *Hasher) addLoaded(ctx context.Context, to hash.Hash) error {
	const atOnce = 4 << 20
	for part := range slices.Chunk(h.buffer.Bytes(), atOnce) {
		if err := ctx.Err(); err != nil {
			return err
		}
		to.Write(part)
	}
	return nil
}

// inBands hashes a large area in passes. Each takes one plane band by band, and keeps as many of the
// following planes as fit in so many bytes, since their values may alternate with that plane's.
func (h *Hasher) inBands(ctx context.Context, f *frame.Frame, area image.Rectangle, mostKept int64) (Sum, error) {
	sum := md5.New()
	for first := 0; first < len(h.planes); {
		end := first + 1
		for end < len(h.planes) && native.PlanesSize(h.planes[first+1:end+1], area) <= mostKept {
			end++
		}
		if err := h.pass(ctx, f, area, first, end, sum); err != nil {
			return Sum{}, err
		}
		first = end
	}
	return Sum(sum.Sum(nil)), nil
}

// pass adds the planes from first up to end to a hash.
func (h *Hasher) pass(ctx context.Context, f *frame.Frame, area image.Rectangle, first, end int, to hash.Hash) error {
	const bandBytes = 16 << 20
	kept := h.buffer.PlanesWhere(h.planes, area, func(i int) bool { return i > first && i < end })
	for band := range strided.Bands(h.planes, area, bandBytes) {
		planes := h.band.PlanesWhere(h.planes, band, func(i int) bool { return i == first })
		for i := first + 1; i < end; i++ {
			rowsAbove := h.planes[i].Bounds(band).Min.Y
			planes[i] = native.Plane{Data: kept[i].Data[rowsAbove*kept[i].Stride:], Stride: kept[i].Stride}
		}
		if err := cmp.Or(ctx.Err(), f.ReadPlanes(planes, band)); err != nil {
			return err
		}
		to.Write(planes[first].Data)
	}
	return h.addLoaded(ctx, to)
}
