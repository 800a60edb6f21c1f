package compression

import (
	"slices"
	"sync"
)

// Cache holds the pages and streams of a file's compressed frames. The zero value is ready.
type Cache struct {
	mutex sync.Mutex
	// pages has a function for each page, which expands it on the first call only.
	pages map[position]func() ([]byte, error)
	// order lists the expanded pages, the oldest first, and bytes is their total size.
	order []cachedPage
	bytes int64
	// streams are those not in use, the oldest first.
	streams []*stream
	// turns keeps two readers of one unit from each starting it over.
	turns [64]sync.Mutex
}

type cachedPage struct {
	at   position
	size int64
}

const (
	cacheBytes = 96 << 20
	// pageOverhead is about the memory that a page takes beside its bytes.
	pageOverhead = 256
	mostStreams  = 48
)

// page returns the page at a position. Of those who ask for it at once, one expands it and the others wait.
func (c *Cache) page(at position, expand func() ([]byte, error)) ([]byte, error) {
	c.mutex.Lock()
	get := c.pages[at]
	if get == nil {
		get = sync.OnceValues(func() ([]byte, error) {
			turn := &c.turns[at.unit%len(c.turns)]
			turn.Lock()
			defer turn.Unlock()
			page, err := expand()
			c.admit(at, len(page))
			return page, err
		})
		if c.pages == nil {
			c.pages = map[position]func() ([]byte, error){}
		}
		c.pages[at] = get
	}
	c.mutex.Unlock()
	return get()
}

// admit counts a new page, and drops the oldest ones to make room.
func (c *Cache) admit(at position, size int) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	added := cachedPage{at, int64(size) + pageOverhead}
	c.order = append(c.order, added)
	c.bytes += added.size
	for c.bytes > cacheBytes {
		oldest := c.order[0]
		c.order = c.order[1:]
		c.bytes -= oldest.size
		delete(c.pages, oldest.at)
	}
}

// takeStream returns the stream that is closest before a position, or an idle one.
func (c *Cache) takeStream(at position) *stream {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	best := slices.IndexFunc(c.streams, func(s *stream) bool { return s.at.reader == nil })
	nearest := int64(-1)
	for i, s := range c.streams {
		if s.at.leadsTo(at) && s.at.offset > nearest {
			best = i
			nearest = s.at.offset
		}
	}
	if best < 0 {
		return new(stream)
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
	if len(c.streams) > mostStreams {
		c.streams = slices.Delete(c.streams, 0, 1)
	}
}
