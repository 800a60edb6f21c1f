// Package compression reads and writes frames that are compressed with deflate,
// zlib or brotli (cmpC and icef).
package compression

import (
	"math/bits"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// unit is the part of a frame that is compressed on its own.
type unit uint8

const (
	unitItem unit = iota
	// unitImage is one component of the whole picture.
	unitImage
	unitTile
	unitRow
	unitPixel
)

// Boxes is the content of cmpC and icef.
type Boxes struct {
	Compression media.Compression
	unit        unit
	// extents place the compressed units. Without any, the data is one.
	extents []extent
}

type extent struct{ offset, size int64 }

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
	b := &Boxes{Compression: media.Compression(r.Code()), unit: unit(r.U8())}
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
	codes := r.U8()
	offsetCode, lengthCode := int(codes>>5), int(codes>>2&7)
	if offsetCode >= len(offsetSizes) || lengthCode >= len(lengthSizes) {
		r.Malformed("its field sizes are reserved")
		return
	}
	offsetSize, lengthSize := offsetSizes[offsetCode], lengthSizes[lengthCode]
	count := r.Count(4, offsetSize+lengthSize)
	if !r.Allows(media.LimitTiles, int64(count)) {
		return
	}
	var next int64
	for range count {
		if offsetSize != 0 {
			next = r.Offset(offsetSize)
		}
		e := extent{next, r.Offset(lengthSize)}
		b.extents, next = append(b.extents, e), min(e.offset+e.size, 1<<60)
	}
}

// Write returns cmpC and icef for units that follow each other.
func (b *Boxes) Write() []media.Box {
	cmpC := box.BuildFull("cmpC", func(w *box.Writer) {
		w.Code(media.FourCC(b.Compression))
		w.U8(uint8(b.unit))
	})
	var longest int64
	for _, e := range b.extents {
		longest = max(longest, e.size)
	}
	code := slices.IndexFunc(lengthSizes, func(size int) bool { return size*8 >= bits.Len64(uint64(longest)) })
	icef := box.BuildFull("icef", func(w *box.Writer) {
		w.U8(uint8(code) << 2)
		w.Int(len(b.extents))
		for _, e := range b.extents {
			w.Uint(lengthSizes[code], uint64(e.size))
		}
	})
	cmpC.Essential, icef.Essential = true, true
	if b.unit == unitItem {
		return []media.Box{cmpC}
	}
	return []media.Box{cmpC, icef}
}
