package fileio

import "sync"

// GrowingSpool is a spool that makes room as it is written to, from many goroutines.
type GrowingSpool struct {
	*Spool
	lock sync.Mutex
}

// WriteAt implements [io.WriterAt].
func (g *GrowingSpool) WriteAt(p []byte, offset int64) (int, error) {
	g.lock.Lock()
	defer g.lock.Unlock()
	if err := g.Grow(offset + int64(len(p))); err != nil {
		return 0, err
	}
	return g.Spool.WriteAt(p, offset)
}
