package demux

import (
	"sync"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// decodedImage is what [Options.DecodeItem] has returned.
type decodedImage struct {
	picture *media.Picture
	values  native.Raster
}

// decodedCache holds the tiles of one image that were decoded last.
type decodedCache struct {
	mutex sync.Mutex
	// images has a function for each tile, which decodes it on the first call only.
	images map[*Item]func() (decodedImage, error)
	// order lists the decoded tiles, the oldest first, and bytes is their total size.
	order []cachedImage
	bytes int64
	// room is how many bytes they may take, and never more than limit.
	room, limit int64
}

type cachedImage struct {
	item *Item
	size int64
}

func newDecodedCache(limits media.Limits) *decodedCache {
	const leastRoom = 64 << 20
	c := &decodedCache{images: map[*Item]func() (decodedImage, error){}, limit: limits.Max(media.LimitMemoryBytes)}
	c.reserve(leastRoom)
	return c
}

// reserve makes room for so many bytes, as far as the limit allows.
func (c *decodedCache) reserve(size int64) { c.room = min(max(c.room, size), c.limit) }

// get returns an item's image. Of those who ask for it at once, one decodes it and the others wait.
func (c *decodedCache) get(item *Item, decode func() (decodedImage, error)) (decodedImage, error) {
	c.mutex.Lock()
	get := c.images[item]
	if get == nil {
		get = sync.OnceValues(func() (decodedImage, error) {
			d, err := contained(decode)
			if err != nil {
				c.forget(item)
				return d, err
			}
			c.admit(item, native.PlanesSize(d.picture.Layout.Planes(), d.picture.Bounds()))
			return d, nil
		})
		c.images[item] = get
	}
	c.mutex.Unlock()
	return get()
}

// contained makes an error of a decoder's panic, which would otherwise be repeated for every reader.
func contained(decode func() (decodedImage, error)) (_ decodedImage, err error) {
	defer guard.Contain(&err)
	return decode()
}

// forget lets the next reader of an item try again, since the cause of a failure may pass.
func (c *decodedCache) forget(item *Item) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	delete(c.images, item)
}

// admit counts a new image, and drops older ones to make room.
func (c *decodedCache) admit(item *Item, size int64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.order = append(c.order, cachedImage{item, size})
	c.bytes += size
	for c.bytes > c.room && len(c.order) > 1 {
		oldest := c.order[0]
		c.order = c.order[1:]
		c.bytes -= oldest.size
		delete(c.images, oldest.item)
	}
}
