package transcode

import (
	"cmp"
	"context"
	"image"
	"io"
	"os"
	"sync"
	"sync/atomic"

	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
)

// task is one frame on its way to the output. Tasks are reused, so that a frame
// costs no allocation.
type task struct {
	unit  unit
	route *route
	// raster is the route's chain bound to the unit, or to loaded if the route turns.
	raster native.Raster
	loaded native.Image
	memory native.Buffer

	// The frame goes to slot if to is nil, else to offset of to.
	slot   mux.Slot
	to     io.WriterAt
	offset int64

	pending sync.WaitGroup
}

// WriteAt takes bytes of the frame.
func (t *task) WriteAt(p []byte, offset int64) (int, error) {
	if t.to == nil {
		return t.slot.WriteAt(p, offset)
	}
	return t.to.WriteAt(p, t.offset+offset)
}

// piece is the part of a task that a worker takes at once: some bytes, or some rows.
type piece struct {
	*task
	from, end int64
}

// pool moves frames on all cores, a few at a time.
type pool struct {
	ctx     context.Context //nolint:containedctx // a pool lives for one call
	limits  media.Limits
	pieces  chan piece
	tasks   [4]task
	turn    int
	workers sync.WaitGroup
	copying sync.Mutex
	failure atomic.Pointer[error]
}

func newPool(s *session) *pool {
	p := &pool{ctx: s.ctx, limits: s.Limits, pieces: make(chan piece, 64)}
	for range s.Threads {
		p.workers.Go(func() {
			var buffer native.Buffer
			for each := range p.pieces {
				if p.err() == nil {
					if err := each.run(&buffer, &p.copying); err != nil {
						p.failure.CompareAndSwap(nil, new(err))
					}
				}
				each.pending.Done()
			}
		})
	}
	return p
}

func (p *pool) err() error {
	if err := p.failure.Load(); err != nil {
		return *err
	}
	return p.ctx.Err()
}

// take returns a task for a unit. The caller says where it goes, and starts it.
func (p *pool) take(u *unit, r *route) *task {
	// A loaded frame is large, so there is only ever one.
	if !r.turns {
		p.turn = (p.turn + 1) % len(p.tasks)
	}
	t := &p.tasks[p.turn]
	t.pending.Wait()
	t.unit, t.to, t.offset = *u, nil, 0
	if t.unit.fields = r.fields; t.route != r {
		t.route, t.raster = r, r.chain.Bind(&t.unit)
	}
	return t
}

// copyPiece is the bytes that a worker copies at once.
const copyPiece = 8 << 20

func (t *task) copies() bool { return t.route.copies && t.unit.Data.Source != nil }

// start queues a task that writes size bytes.
func (p *pool) start(t *task, size int64) error {
	total, step := size, int64(copyPiece)
	if !t.copies() {
		total, step = int64(t.route.area.Dy()), int64(t.route.bandRows)
	}
	if err := p.load(t); err != nil {
		return err
	}
	for from := int64(0); from < total && p.err() == nil; from += step {
		t.pending.Add(1)
		p.pieces <- piece{t, from, min(from+step, total)}
	}
	return p.err()
}

// load unpacks a frame that is to be read by columns, if it may be in memory.
func (p *pool) load(t *task) error {
	if !t.route.turns {
		return nil
	}
	in := t.unit.picture()
	t.loaded.Kinds, t.loaded.Bounds = in.Layout.Planes(), in.Bounds()
	if err := p.limits.Check(media.LimitMemoryBytes, native.PlanesSize(t.loaded.Kinds, t.loaded.Bounds)); err != nil {
		return err
	}
	t.loaded.Planes, t.raster = t.memory.Planes(t.loaded.Kinds, t.loaded.Bounds), t.route.chain.Bind(&t.loaded)
	return t.unit.ReadRegion(t.loaded.Planes, t.loaded.Bounds)
}

// wait returns once every task has ended.
func (p *pool) wait() error {
	for i := range p.tasks {
		p.tasks[i].pending.Wait()
	}
	return p.err()
}

// run starts a task and waits for it.
func (p *pool) run(t *task, size int64) error {
	err := p.start(t, size)
	return cmp.Or(p.wait(), err)
}

func (p *pool) close() {
	p.failure.CompareAndSwap(nil, new(context.Canceled))
	close(p.pieces)
	p.workers.Wait()
}

func (p piece) run(buffer *native.Buffer, copying *sync.Mutex) (err error) {
	defer guard.Contain(&err)
	if p.copies() {
		data := p.unit.Data.Slice(p.from, p.end-p.from)
		// The kernel locks the output while it copies, and a second core would only spin.
		if _, fromFile := data.Source.(*os.File); fromFile {
			copying.Lock()
			defer copying.Unlock()
		}
		if p.to == nil {
			return p.slot.CopyAt(data, p.from)
		}
		return fileio.Copy(p.to, p.offset+p.from, data)
	}
	r := p.route
	band := image.Rect(0, int(p.from), r.area.Dx(), int(p.end))
	planes := buffer.Planes(r.kinds, band)
	if err := p.raster.ReadRegion(planes, band); err != nil {
		return err
	}
	if r.plan != nil {
		return r.plan.WriteRegion(p.task, planes, band)
	}
	var offset int64
	for i, kind := range r.kinds {
		if _, err := p.WriteAt(planes[i].Data, offset+int64(kind.Bounds(band).Min.Y)*int64(planes[i].Stride)); err != nil {
			return err
		}
		offset += native.PlanesSize(r.kinds[i:i+1], r.area)
	}
	return nil
}
