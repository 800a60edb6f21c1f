package plan

import (
	"cmp"
	"context"
	"os"
	"sync"
	"sync/atomic"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// Pool runs plans on all cores, a few frames at a time. It is fed from one
// goroutine. After a failure it writes nothing more, and every call returns that failure.
type Pool struct {
	cancelled func() error
	limits    media.Limits
	queue     chan piece
	// tasks take turns.
	tasks   [4]pooledTask
	turn    int
	workers sync.WaitGroup
	// copying lets one worker at a time copy from a file.
	copying sync.Mutex
	failure atomic.Pointer[error]
	// lostSpareBits is set by the first frame that has any. No later one is searched.
	lostSpareBits atomic.Bool
}

type pooledTask struct {
	task
	// pending counts its pieces that are not done.
	pending sync.WaitGroup
}

// piece is what a worker takes from the queue.
type piece struct {
	*pooledTask
	span
}

// NewPool starts the workers. The caller closes the pool.
func NewPool(ctx context.Context, threads int, limits media.Limits) *Pool {
	p := &Pool{cancelled: ctx.Err, limits: limits, queue: make(chan piece, 64)}
	for range max(threads, 1) {
		p.workers.Go(p.work)
	}
	return p
}

// workerMemory is what a worker keeps from piece to piece.
type workerMemory struct {
	planes native.Buffer
	bytes  []byte
}

func (p *Pool) work() {
	var memory workerMemory
	for each := range p.queue {
		if p.err() == nil {
			if err := p.do(each, &memory); err != nil {
				p.failure.CompareAndSwap(nil, new(err))
			}
		}
		each.pending.Done()
	}
}

func (p *Pool) do(each piece, memory *workerMemory) (err error) {
	defer guard.Contain(&err)
	if err := p.searchSpareBits(each, memory); err != nil {
		return err
	}
	// The kernel locks the output while it copies between files, and a second core would only spin.
	if _, fromFile := each.frame.Data.Source.(*os.File); fromFile && each.copies() {
		p.copying.Lock()
		defer p.copying.Unlock()
	}
	err = each.do(each.span, &memory.planes)
	if each.plan.mindsSpareBits && each.frame.MetSpareBits() {
		p.lostSpareBits.Store(true)
	}
	return err
}

// searchSpareBits looks through a piece's share of its frame.
func (p *Pool) searchSpareBits(each piece, memory *workerMemory) error {
	spare := each.plan.spare
	if spare == nil || !each.frame.HasBytes() || p.lostSpareBits.Load() {
		return nil
	}
	if memory.bytes == nil {
		memory.bytes = make([]byte, searchedAtOnce)
	}
	found, err := spare.anySet(&each.frame.Data, each.span, each.total(), memory.bytes)
	if found {
		p.lostSpareBits.Store(true)
	}
	return err
}

// LostSpareBits reports whether a frame so far had bits set outside its values, which the output does not keep.
func (p *Pool) LostSpareBits() bool { return p.lostSpareBits.Load() }

func (p *Pool) err() error {
	if err := p.failure.Load(); err != nil {
		return *err
	}
	return p.cancelled()
}

// Start queues a frame and returns. Its data and its destination must stay valid until [Pool.Wait].
func (p *Pool) Start(plan *Plan, f *frame.Frame, to Destination) error {
	// A transposed frame is loaded whole, so there is only ever one.
	if !plan.transposes {
		p.turn = (p.turn + 1) % len(p.tasks)
	}
	t := &p.tasks[p.turn]
	t.pending.Wait()
	if err := t.assign(plan, f, to, p.limits, p.cancelled); err != nil {
		return err
	}
	for s := range t.spans {
		if p.err() != nil {
			break
		}
		t.pending.Add(1)
		p.queue <- piece{t, s}
	}
	return p.err()
}

// Wait returns once every frame is written.
func (p *Pool) Wait() error {
	for i := range p.tasks {
		p.tasks[i].pending.Wait()
	}
	return p.err()
}

// Write is Start and then Wait.
func (p *Pool) Write(plan *Plan, f *frame.Frame, to Destination) error {
	err := p.Start(plan, f, to)
	return cmp.Or(p.Wait(), err)
}

// Close abandons what is still queued, and returns once the workers have ended.
func (p *Pool) Close() {
	p.failure.CompareAndSwap(nil, new(context.Canceled))
	close(p.queue)
	p.workers.Wait()
}
