package demux

import (
	"encoding/binary"
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// hasLimitedAlpha reports whether the item's alpha leaves room at both ends, as luma does. The first
// edition of AVIF allowed that. In other codings, limited range is only what a decoder assumes.
func (i *Item) hasLimitedAlpha(p *media.Picture) bool {
	coded := i
	// The item has been decoded, so this comes to an end.
	for coded.Picture == nil && coded.isDerived() {
		coded = i.file.Item(coded.Refers("dimg")[0])
	}
	return coded.Type == "av01" && !labels.Colour(p).FullRange
}

// widenedAlpha gives such a plane, of 8 to 12 bits, in the full range that alpha has everywhere else.
type widenedAlpha struct {
	limited native.Raster
	kind    pixfmt.Plane
}

func (w widenedAlpha) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	if err := w.limited.ReadRegion(planes, r); err != nil {
		return err
	}
	transparent := 16 << (w.kind.Bits - 8)
	span := 219 << (w.kind.Bits - 8)
	opaque := 1<<w.kind.Bits - 1
	size := w.kind.ValueSize()
	for y := range r.Dy() {
		for stored := range slices.Chunk(planes[0].Row(y, r.Dx()*size), size) {
			var word [2]byte
			copy(word[:], stored)
			value := min(max(int(binary.LittleEndian.Uint16(word[:]))-transparent, 0), span)
			binary.LittleEndian.PutUint16(word[:], uint16((value*opaque+span/2)/span))
			copy(stored, word[:])
		}
	}
	return nil
}
