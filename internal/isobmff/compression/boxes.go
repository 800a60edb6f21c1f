// Package compression reads and writes frames that are compressed with deflate,
// zlib or brotli (cmpC and icef).
package compression

import (
	"math/bits"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// unitType is the part of a frame that is compressed on its own.
type unitType uint8

const (
	unitItem unitType = iota
	// unitImage is one component of the whole picture.
	unitImage
	unitTile
	unitRow
	unitPixel
)

// Boxes is the content of cmpC and icef.
type Boxes struct {
	Compression media.Compression
	unit        unitType
	// extents place the compressed units. Without any, the data is one.
	extents []extent
}

// extent is where one compressed unit lies in the stored frame.
type extent struct{ offset, size int64 }

// The bytes of an extent's fields, by their codes in icef.
var (
	offsetSizes = []int{0, 2, 3, 4, 8}
	lengthSizes = []int{1, 2, 3, 4, 8}
)

// Read takes cmpC and icef. It returns nil if the frame is not compressed.
func Read(boxes *box.List) *Boxes {
	cmpC := boxes.Take("cmpC")
	if !cmpC.Exist() {
		return nil
	}
	r := cmpC.ReadFull(0)
	b := &Boxes{
		Compression: media.Compression(r.Code()),
		unit:        unitType(r.U8()),
	}
	if !Known(b.Compression) || b.unit > unitPixel {
		r.Unsupported("compression %v in units of type %d", b.Compression, b.unit)
	}
	if icef := boxes.Take("icef"); icef.Exist() {
		b.readExtents(icef.ReadTable(0))
	}
	return b
}

// Known reports whether a compression can be read and written.
func Known(c media.Compression) bool {
	return c == media.Deflate || c == media.Zlib || c == media.Brotli
}

func (b *Boxes) readExtents(r *box.Reader) {
	// Three bits of unit_offset_code, three of unit_size_code, two reserved.
	codes := r.U8()
	offsetCode := int(codes >> 5)
	lengthCode := int(codes >> 2 & 7)
	if offsetCode >= len(offsetSizes) || lengthCode >= len(lengthSizes) {
		r.Malformed("its field sizes are reserved")
		return
	}
	offsetSize := offsetSizes[offsetCode]
	lengthSize := lengthSizes[lengthCode]
	count := r.Count(4, offsetSize+lengthSize)
	if !r.Allows(media.LimitTiles, int64(count)) {
		return
	}
	var offset int64
	for range count {
		if offsetSize != 0 {
			offset = r.Offset(offsetSize)
		}
		size := r.Offset(lengthSize)
		b.extents = append(b.extents, extent{offset, size})
		// Without offsets, each unit follows the one before. The bound keeps the sum from overflow.
		offset = min(offset+size, 1<<60)
	}
}

// Write returns cmpC and icef for units that follow each other.
func (b *Boxes) Write() []media.Box {
	cmpC := box.BuildFull("cmpC", func(w *box.Writer) {
		w.Code(media.FourCC(b.Compression))
		w.U8(uint8(b.unit))
	})
	cmpC.Essential = true
	if b.unit == unitItem {
		return []media.Box{cmpC}
	}
	icef := box.BuildFull("icef", b.writeExtents)
	icef.Essential = true
	return []media.Box{cmpC, icef}
}

// writeExtents writes no offsets, and sizes in the narrowest field that holds them all.
func (b *Boxes) writeExtents(w *box.Writer) {
	var longest int64
	for _, e := range b.extents {
		longest = max(longest, e.size)
	}
	neededBits := bits.Len64(uint64(longest))
	lengthCode := slices.IndexFunc(lengthSizes, func(size int) bool { return size*8 >= neededBits })
	w.U8(uint8(lengthCode) << 2)
	w.Int(len(b.extents))
	for _, e := range b.extents {
		w.Uint(lengthSizes[lengthCode], uint64(e.size))
	}
}
