// Package expand gives random access to bytes that are stored as units, each
// compressed on its own: the tiles of a HEIF item, or the strips of a TIFF. It
// expands only the units that are asked for, and large ones only that far.
package expand

import (
	"io"
	"sort"

	"github.com/uncv-go/uncv/media"
)

// Units are the parts of a run of bytes.
type Units struct {
	// Name is what errors call one, such as "tile".
	Name string
	// Starts has where each unit begins once expanded, and then where the last ends.
	Starts []int64
	// Stored returns a unit's compressed bytes.
	Stored func(unit int) media.Data
	// Open starts to expand a unit. Once all its bytes have been read the result
	// is closed, which is the time to check a checksum. Otherwise it is just dropped.
	Open func(unit int, stored io.Reader) (io.ReadCloser, error)
	// Whole, unless nil, is tried first for a unit of one page, and reports whether it has
	// expanded that into some memory. If not, Open finds another way, or else the fault.
	Whole func(unit int, to []byte) bool
}

// PageSize is how much of a unit is expanded and cached at once.
const PageSize = 2 << 20

// Data returns the expanded bytes. Many goroutines may read them.
func (u *Units) Data(cache *Cache) media.Data {
	return media.Data{Source: &reader{Units: u, cache: cache}, Size: u.Starts[u.count()]}
}

func (u *Units) count() int { return len(u.Starts) - 1 }

func (u *Units) size(unit int) int64 { return u.Starts[unit+1] - u.Starts[unit] }

// At returns the unit that an offset lies in, and the offset within it.
func (u *Units) At(offset int64) (unit int, within int64) {
	unit = sort.Search(len(u.Starts), func(i int) bool { return u.Starts[i] > offset }) - 1
	return unit, offset - u.Starts[unit]
}

type reader struct {
	*Units
	cache *Cache
}

func (r *reader) ReadAt(p []byte, offset int64) (int, error) {
	done := 0
	for done < len(p) {
		unit, within := r.At(offset + int64(done))
		if unit == r.count() {
			return done, io.EOF
		}
		n, err := r.readPage(p[done:], position{r, unit, within})
		if err != nil {
			return done, err
		}
		done += n
	}
	return done, nil
}

// readPage copies from a position up to the end of its page.
func (r *reader) readPage(p []byte, from position) (int, error) {
	start := from
	start.offset -= from.offset % PageSize
	for {
		if n, isCached := r.cache.read(p, start, from.offset-start.offset); isCached {
			return n, nil
		}
		if err := r.load(start); err != nil {
			return 0, err
		}
	}
}

// load puts a page in the cache. A failure is not remembered, as its cause may pass.
func (r *reader) load(page position) error {
	// Readers of neighbouring rows want the same units in the same order. Instead
	// of waiting for each other, they expand those that they will both want next.
	// From far away that would fetch units that perhaps nobody wants.
	const mostAhead = 16
	turn := r.cache.turn(page.unit)
	for next := page.unit + 1; !turn.TryLock(); next++ {
		if next == min(r.count(), page.unit+mostAhead) || r.size(next) > PageSize || !r.IsNear() {
			turn.Lock()
			break
		}
		r.prepare(next)
	}
	defer turn.Unlock()
	return r.expandUpTo(page)
}

// prepare expands a unit of one page, unless another goroutine is at it.
func (r *reader) prepare(unit int) {
	turn := r.cache.turn(unit)
	if turn.TryLock() {
		defer turn.Unlock()
		_ = r.expandUpTo(position{reader: r, unit: unit}) // whoever wants the unit meets the error again
	}
}

func (r *reader) expandWhole(page position) bool {
	size := r.size(page.unit)
	if r.Whole == nil || size > PageSize {
		return false
	}
	bytes := r.cache.allocate(int(size))
	if !r.Whole(page.unit, bytes) {
		return false
	}
	r.cache.admit(page, bytes)
	return true
}

// expandUpTo caches a page. A compressed stream cannot seek, so the pages before it are made too.
func (r *reader) expandUpTo(page position) error {
	if r.cache.has(page) || r.expandWhole(page) {
		return nil
	}
	s := r.cache.takeStream(page)
	if s == nil {
		var err error
		if s, err = r.open(page.unit); err != nil {
			return err
		}
	}
	size := r.size(page.unit)
	for s.at.offset <= page.offset {
		start := s.at
		bytes := r.cache.allocate(int(min(PageSize, size-start.offset)))
		if err := s.fill(bytes); err != nil {
			return err
		}
		r.cache.admit(start, bytes)
	}
	if s.at.offset < size {
		r.cache.keepStream(s)
	}
	return nil
}
