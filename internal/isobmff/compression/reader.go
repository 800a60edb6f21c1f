package compression

import (
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/uncv-go/uncv/internal/expand"
	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// reader gives random access to the expanded frame.
type reader struct {
	*Boxes
	stored   media.Data
	layout   pixfmt.Layout
	geometry pixfmt.Geometry
	cache    *expand.Cache

	// expanded is made by the first read that succeeds, because placing the units may mean expanding them all.
	mutex    sync.Mutex
	expanded io.ReaderAt
}

// Expand returns the frame that stored holds compressed.
func (b *Boxes) Expand(stored media.Data, l pixfmt.Layout, g pixfmt.Geometry, cache *expand.Cache) media.Data {
	return media.Data{Source: &reader{Boxes: b, stored: stored, layout: l, geometry: g, cache: cache}, Size: g.Size}
}

func (r *reader) ReadAt(p []byte, offset int64) (int, error) {
	expanded, err := r.placeUnits()
	if err != nil {
		return 0, err
	}
	return expanded.ReadAt(p, offset)
}

// IsNear implements [fetch.Derived].
func (r *reader) IsNear() bool { return fetch.IsNear(r.stored.Source) }

// Want implements [fetch.Derived].
func (r *reader) Want(b *fetch.Batch, span fetch.Span) {
	// The read that follows meets any error again.
	if expanded, err := r.placeUnits(); err == nil {
		b.Add(expanded, span.Offset, span.Size)
	}
}

func (r *reader) placeUnits() (_ io.ReaderAt, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.expanded == nil {
		units := &expand.Units{Name: "unit", Stored: r.storedUnit, Open: r.open}
		if r.Compression == media.Zlib && expand.FastZlib != nil {
			units.Whole = func(unit int, to []byte) bool { return expand.WholeZlib(to, r.storedUnit(unit)) }
		}
		if units.Starts, err = r.findStarts(units); err != nil {
			return nil, err
		}
		r.expanded = units.Data(r.cache).Source
	}
	return r.expanded, nil
}

// findStarts places the units in the expanded frame, from the layout where that tells.
func (r *reader) findStarts(units *expand.Units) ([]int64, error) {
	l, g := r.layout, r.geometry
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
		return r.measure(units)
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
func (r *reader) measure(units *expand.Units) ([]int64, error) {
	release, err := fetch.Hold(r.stored)
	if err != nil {
		return nil, err
	}
	defer release()
	total := r.geometry.Size
	starts := []int64{0}
	for unit := 0; unit < len(r.extents) && starts[unit] < total; unit++ {
		size, err := units.Measure(unit, total-starts[unit])
		if err != nil {
			return nil, err
		}
		starts = append(starts, starts[unit]+size)
	}
	if last := starts[len(starts)-1]; last < total {
		return nil, fmt.Errorf("%w: the compressed units expand to %d bytes, not %d", media.ErrMalformed, last, total)
	}
	return starts, nil
}

func (r *reader) storedUnit(unit int) media.Data {
	if len(r.extents) == 0 {
		return r.stored
	}
	return r.stored.Slice(r.extents[unit].offset, r.extents[unit].size)
}

func (r *reader) open(unit int, stored io.Reader) (_ io.ReadCloser, err error) {
	// Only the frame's last unit may hold more than the layout needs.
	u := unitReader{isExact: r.unit == unitTile && unit < len(r.extents)-1}
	switch r.Compression {
	case media.Zlib:
		u.Reader, err = zlib.NewReader(stored)
	case media.Brotli:
		u.Reader = brotli.NewReader(stored)
	default:
		u.Reader = flate.NewReader(stored)
	}
	return u, err
}

// unitReader expands one unit.
type unitReader struct {
	io.Reader
	isExact bool
}

func (u unitReader) Close() error {
	excess, err := expand.Excess(u.Reader)
	if err == nil && excess > 0 && u.isExact {
		return errors.New("it is larger than its tile")
	}
	return err
}
