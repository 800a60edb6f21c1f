package compression

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"sort"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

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
	r.starts = sync.OnceValues(func() ([]int64, error) {
		for _, e := range b.extents {
			if e.offset+e.size > stored.Size {
				return nil, fmt.Errorf("%w: a compressed unit lies outside its item", media.ErrMalformed)
			}
		}
		if len(b.extents) <= 1 {
			return []int64{0, g.Size}, nil
		}
		if b.unit == unitTile && len(b.extents) == tileUnits(l, g) {
			return tileStarts(l, g), nil
		}
		return r.measure()
	})
	return media.Data{Source: r, Size: g.Size}
}

// tileUnits counts a frame's tiles; in tile-component interleave each component has its own.
func tileUnits(l pixfmt.Layout, g pixfmt.Geometry) int {
	columns, rows := l.Tiles()
	return columns * rows * len(tileGroups(l, g))
}

func tileGroups(l pixfmt.Layout, g pixfmt.Geometry) []pixfmt.RowGroup {
	if l.Interleave == pixfmt.InterleaveTileComponent {
		return g.RowGroups
	}
	return g.RowGroups[:1]
}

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
		page, err := r.cache.page(at, func() ([]byte, error) { return r.expandPage(at, starts[unit+1]-starts[unit]) })
		if err != nil {
			return done, err
		}
		n := copy(p[done:], page[within-at.offset:])
		done, offset = done+n, offset+int64(n)
	}
	if done < len(p) {
		return done, io.EOF
	}
	return done, nil
}

func (r *reader) expandPage(at position, unitSize int64) ([]byte, error) {
	s := r.cache.takeStream(at)
	if s.at.reader != r || s.at.unit != at.unit {
		if err := s.open(r, at.unit); err != nil {
			return nil, err
		}
	}
	if _, err := io.CopyN(io.Discard, s.expanded, at.offset-s.at.offset); err != nil {
		return nil, s.explain(err)
	}
	page := make([]byte, min(pageSize, unitSize-at.offset))
	if _, err := io.ReadFull(s.expanded, page); err != nil {
		return nil, s.explain(err)
	}
	if s.at.offset = at.offset + int64(len(page)); s.at.offset == unitSize {
		// Reading on checks the checksum. Only the frame's last unit may hold more.
		n, err := io.CopyN(io.Discard, s.expanded, pageSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, s.explain(err)
		}
		if n > 0 && at.unit < len(r.extents)-1 && r.unit == unitTile {
			return nil, s.explain(errors.New("it is larger than its tile"))
		}
		s.at = position{}
	}
	r.cache.keepStream(s)
	return page, nil
}

// position is a place in an expanded unit.
type position struct {
	reader *reader
	unit   int
	offset int64
}

// stream is a unit part-way through expansion.
type stream struct {
	at       position
	source   sourceReader
	buffered *bufio.Reader
	expanded io.Reader
}

// sourceReader tells a failure to read the file from a fault in what was read.
type sourceReader struct {
	io.Reader
	err error
}

func (s *sourceReader) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}

func (s *stream) open(r *reader, unit int) (err error) {
	e := extent{0, r.stored.Size}
	if len(r.extents) > 0 {
		e = r.extents[unit]
	}
	s.at, s.source = position{r, unit, 0}, sourceReader{Reader: io.NewSectionReader(&r.stored, e.offset, e.size)}
	if s.buffered == nil {
		s.buffered = bufio.NewReaderSize(nil, 64<<10)
	}
	s.buffered.Reset(&s.source)
	switch r.Compression {
	case media.Zlib:
		s.expanded, err = zlib.NewReader(s.buffered)
	case media.Brotli:
		s.expanded = brotli.NewReader(s.buffered)
	default:
		s.expanded = flate.NewReader(s.buffered)
	}
	if err != nil {
		return s.explain(err)
	}
	return nil
}

func (s *stream) explain(err error) error {
	if s.source.err != nil {
		return s.source.err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("it ends too soon")
	}
	return fmt.Errorf("%w: compressed unit %d: %s", media.ErrMalformed, s.at.unit, err.Error())
}
