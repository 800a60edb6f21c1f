package compression

import (
	"errors"
	"fmt"
	"io"
	"sort"
	"sync"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// pageSize is how much of a unit is expanded and cached at once.
const pageSize = 1 << 20

// reader gives random access to the expanded frame. It expands only the units
// that are asked for, and large ones only as far as they are asked for.
type reader struct {
	*Boxes
	stored media.Data
	size   int64
	cache  *Cache
	// starts returns where each unit begins once expanded, and where the last ends.
	starts func() ([]int64, error)
}

// Expand returns the frame that stored holds compressed.
func (b *Boxes) Expand(stored media.Data, l pixfmt.Layout, g pixfmt.Geometry, cache *Cache) media.Data {
	r := &reader{Boxes: b, stored: stored, size: g.Size, cache: cache}
	r.starts = sync.OnceValues(func() ([]int64, error) { return r.findStarts(l, g) })
	return media.Data{Source: r, Size: g.Size}
}

// findStarts places the units in the expanded frame, from the layout where that tells.
func (r *reader) findStarts(l pixfmt.Layout, g pixfmt.Geometry) ([]int64, error) {
	for _, e := range r.extents {
		if e.offset+e.size > r.stored.Size {
			return nil, fmt.Errorf("%w: a compressed unit lies outside its item", media.ErrMalformed)
		}
	}
	switch {
	case len(r.extents) <= 1:
		return []int64{0, g.Size}, nil
	case r.unit == unitTile && len(r.extents) == tileUnits(l, g):
		return tileStarts(l, g), nil
	default:
		return r.measure()
	}
}

// tileUnits counts a frame's tiles; in tile-component interleave each component has its own.
func tileUnits(l pixfmt.Layout, g pixfmt.Geometry) int {
	columns, rows := l.Tiles()
	return columns * rows * len(tileGroups(l, g))
}

// tileGroups returns a row group for each series of tiles in the frame.
func tileGroups(l pixfmt.Layout, g pixfmt.Geometry) []pixfmt.RowGroup {
	if l.Interleave == pixfmt.InterleaveTileComponent {
		return g.RowGroups
	}
	return g.RowGroups[:1]
}

// tileStarts returns where each tile starts in the frame, and where the last ends.
func tileStarts(l pixfmt.Layout, g pixfmt.Geometry) []int64 {
	var starts []int64
	columns, rows := l.Tiles()
	for _, group := range tileGroups(l, g) {
		for tile := range int64(columns * rows) {
			starts = append(starts, group.Offset+tile*group.TileStride)
		}
	}
	return append(starts, g.Size)
}

// measure finds the units' sizes by expanding them all once.
func (r *reader) measure() ([]int64, error) {
	starts := []int64{0}
	var s stream
	for unit := 0; unit < len(r.extents) && starts[unit] < r.size; unit++ {
		if err := s.open(r, unit); err != nil {
			return nil, err
		}
		size, err := io.Copy(io.Discard, io.LimitReader(s.expanded, r.size-starts[unit]))
		if err != nil {
			return nil, s.explain(err)
		}
		starts = append(starts, starts[unit]+size)
	}
	if last := starts[len(starts)-1]; last < r.size {
		return nil, fmt.Errorf("%w: the compressed units expand to %d bytes, not %d", media.ErrMalformed, last, r.size)
	}
	return starts, nil
}

func (r *reader) ReadAt(p []byte, offset int64) (int, error) {
	starts, err := r.starts()
	if err != nil {
		return 0, err
	}
	done := 0
	for done < len(p) && offset < r.size {
		unit := sort.Search(len(starts), func(i int) bool { return starts[i] > offset }) - 1
		within := offset - starts[unit]
		at := position{r, unit, within / pageSize * pageSize}
		unitSize := starts[unit+1] - starts[unit]
		page, err := r.cache.page(at, func() ([]byte, error) { return r.expandPage(at, unitSize) })
		if err != nil {
			return done, err
		}
		n := copy(p[done:], page[within-at.offset:])
		done += n
		offset += int64(n)
	}
	if done < len(p) {
		return done, io.EOF
	}
	return done, nil
}

// expandPage expands the page that starts at a position, in a unit that expands to unitSize bytes.
func (r *reader) expandPage(at position, unitSize int64) ([]byte, error) {
	s := r.cache.takeStream(at)
	if !s.at.inSameUnit(at) {
		if err := s.open(r, at.unit); err != nil {
			return nil, err
		}
	}
	// A compressed stream cannot seek, so what lies before the page is expanded too.
	if _, err := io.CopyN(io.Discard, s.expanded, at.offset-s.at.offset); err != nil {
		return nil, s.explain(err)
	}
	page := make([]byte, min(pageSize, unitSize-at.offset))
	if _, err := io.ReadFull(s.expanded, page); err != nil {
		return nil, s.explain(err)
	}
	s.at.offset = at.offset + int64(len(page))
	if s.at.offset == unitSize {
		if err := r.checkEnd(s); err != nil {
			return nil, err
		}
		s.at = position{} // the stream is idle
	}
	r.cache.keepStream(s)
	return page, nil
}

// checkEnd reads past the last wanted byte of a unit, which makes the decompressor check its checksum.
func (r *reader) checkEnd(s *stream) error {
	excess, err := io.CopyN(io.Discard, s.expanded, pageSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return s.explain(err)
	}
	// Only the frame's last unit may hold more than the layout needs.
	isLast := s.at.unit >= len(r.extents)-1
	if excess > 0 && !isLast && r.unit == unitTile {
		return s.explain(errors.New("it is larger than its tile"))
	}
	return nil
}
