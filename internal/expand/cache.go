package expand

import (
	"cmp"
	"slices"
	"sync"
)

// Cache holds the pages and streams of a file's compressed units. The zero value is ready.
type Cache struct {
	// AtOnce is how many units the rows of a picture run through side by side, if that is known.
	// The cache then holds Bytes, which should be a few pages of each.
	AtOnce int
	Bytes  int64

	// mutex is held for reading while a page is copied from, so that its memory is not given away.
	mutex sync.RWMutex
	pages map[position][]byte
	// order lists the pages, the oldest first, and used is their total size.
	order []position
	used  int64
	// spare is the memory of pages that were dropped.
	spare [][]byte
	// streams are those not in use, the oldest first.
	streams []*stream
	// turns keeps two readers of one unit from each expanding it.
	turns [64]sync.Mutex
}

const (
	defaultBytes = 96 << 20
	// pageOverhead is about the memory that a page takes beside its bytes.
	pageOverhead   = 256
	defaultStreams = 48
	mostSpare      = 8
)

func (c *Cache) turn(unit int) *sync.Mutex { return &c.turns[unit%len(c.turns)] }

// read copies from an offset in a page, if that is cached.
func (c *Cache) read(p []byte, page position, offset int64) (n int, isCached bool) {
	c.mutex.RLock()
	defer c.mutex.RUnlock()
	bytes, isCached := c.pages[page]
	if !isCached {
		return 0, false
	}
	return copy(p, bytes[offset:]), true
}

func (c *Cache) has(page position) bool {
	_, isCached := c.read(nil, page, 0)
	return isCached
}

// allocate returns memory for a page, holding anything.
func (c *Cache) allocate(size int) []byte {
	c.mutex.Lock()
	i := slices.IndexFunc(c.spare, func(b []byte) bool { return len(b) == size })
	var bytes []byte
	if i >= 0 {
		bytes = c.spare[i]
		c.spare = slices.Delete(c.spare, i, i+1)
	}
	c.mutex.Unlock()
	if bytes == nil {
		return make([]byte, size)
	}
	return bytes
}

// admit adds a page, and drops the oldest ones to make room.
func (c *Cache) admit(page position, bytes []byte) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.pages[page] != nil {
		c.recycle(bytes)
		return
	}
	if c.pages == nil {
		c.pages = map[position][]byte{}
	}
	c.used += int64(len(bytes)) + pageOverhead
	for c.used > cmp.Or(c.Bytes, defaultBytes) && len(c.order) > 0 {
		oldest := c.order[0]
		c.order = c.order[1:]
		c.used -= int64(len(c.pages[oldest])) + pageOverhead
		c.recycle(c.pages[oldest])
		delete(c.pages, oldest)
	}
	c.pages[page] = bytes
	c.order = append(c.order, page)
}

func (c *Cache) recycle(bytes []byte) {
	c.spare = append(c.spare, bytes)
	if len(c.spare) > mostSpare {
		c.spare = slices.Delete(c.spare, 0, 1)
	}
}

// takeStream returns the stream that is closest before a position, or nil.
func (c *Cache) takeStream(at position) *stream {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	best := -1
	for i, s := range c.streams {
		if s.at.leadsTo(at) && (best < 0 || s.at.offset > c.streams[best].at.offset) {
			best = i
		}
	}
	if best < 0 {
		return nil
	}
	s := c.streams[best]
	c.streams = slices.Delete(c.streams, best, best+1)
	return s
}

// keepStream holds on to a stream, so that reading on from it does not start its unit over.
func (c *Cache) keepStream(s *stream) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.streams = append(c.streams, s)
	if len(c.streams) > max(c.AtOnce, defaultStreams) {
		c.streams = slices.Delete(c.streams, 0, 1)
	}
}
