package compression

import (
	"slices"
	"sync"
)

// Cache holds the pages and streams of a file's compressed frames. The zero value is ready.
type Cache struct {
	mutex   sync.Mutex
	pages   map[position]func() ([]byte, error)
	order   []cached
	bytes   int64
	streams []*stream
	// turns keeps two readers of one unit from each starting it over.
	turns [64]sync.Mutex
}

type cached struct {
	at   position
	size int64
}

const (
	cacheBytes   = 96 << 20
	pageOverhead = 256
	mostStreams  = 48
)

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
	c.order = append(c.order, cached{at, int64(size) + pageOverhead})
	for c.bytes += int64(size) + pageOverhead; c.bytes > cacheBytes; c.order = c.order[1:] {
		c.bytes -= c.order[0].size
		delete(c.pages, c.order[0].at)
	}
}

// takeStream returns the stream that is closest before a position, or an idle one.
func (c *Cache) takeStream(at position) *stream {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	best := slices.IndexFunc(c.streams, func(s *stream) bool { return s.at.reader == nil })
	nearest := int64(-1)
	for i, s := range c.streams {
		if s.at.reader == at.reader && s.at.unit == at.unit && s.at.offset <= at.offset && s.at.offset > nearest {
			best, nearest = i, s.at.offset
		}
	}
	if best < 0 {
		return new(stream)
	}
	s := c.streams[best]
	c.streams = slices.Delete(c.streams, best, best+1)
	return s
}

func (c *Cache) keepStream(s *stream) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.streams = append(c.streams, s); len(c.streams) > mostStreams {
		c.streams = slices.Delete(c.streams, 0, 1)
	}
}
