package interrupt

import (
	"bytes"
	"context"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
)

// mostAtOnce bounds the memory of one call.
const mostAtOnce = 8 << 20

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// gate stands between a job and one reader or writer of its caller.
type gate struct {
	ctx context.Context //nolint:containedctx // the interfaces of package io take none
	// isDirect means that calls need no goroutine: they do not block, or the job cannot be cancelled.
	isDirect bool
	unblock  unblocker
}

func newGate[T any](ctx context.Context, value T, unblock unblocker) gate {
	return gate{ctx: ctx, isDirect: ctx.Done() == nil || neverBlocks(value), unblock: unblock}
}

func neverBlocks[T any](value T) bool {
	switch value := any(value).(type) {
	case *bytes.Reader, *bytes.Buffer, *strings.Reader:
		return true
	case *os.File:
		info, err := value.Stat()
		return err == nil && info.Mode().IsRegular()
	default:
		return false
	}
}

// transfer is a read into p, or a write of it.
type transfer func(p []byte) (int, error)

// read makes one read, which may be short.
func (g *gate) read(p []byte, do transfer) (int, error) {
	return g.pass(p, do, func([]byte) {}, func(got []byte) { copy(p, got) })
}

// write makes one write, which may be short without an error.
func (g *gate) write(p []byte, do transfer) (int, error) {
	return g.pass(p, do, func(own []byte) { copy(own, p) }, func([]byte) {})
}

// pass makes a call. Unless it is direct it gets memory of its own, which is filled before and emptied after.
func (g *gate) pass(p []byte, do transfer, fill, empty func(own []byte)) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	size := min(len(p), mostAtOnce)
	if g.isDirect {
		return do(p[:size])
	}
	buffer, _ := buffers.Get().(*[]byte)
	*buffer = slices.Grow((*buffer)[:0], size)
	own := (*buffer)[:size:size]
	fill(own)
	var n int
	call := Start(func() (err error) {
		n, err = do(own)
		return err
	})
	err := call.Wait(g.ctx)
	if call.IsRunning() {
		// The memory stays with the call, and is never used again.
		g.unblock(call, err)
		return 0, err
	}
	empty(own[:n])
	buffers.Put(buffer)
	return n, err
}

// whole repeats a step, which is given how much is done, until all of p has been transferred.
func whole(p []byte, noProgress error, step func(done int) (int, error)) (done int, err error) {
	for done < len(p) && err == nil {
		var n int
		n, err = step(done)
		done += n
		if err == nil && n < min(len(p)-done+n, mostAtOnce) {
			err = noProgress
		}
	}
	return done, err
}

type reader struct {
	gate
	from io.Reader
}

// Reader returns a reader whose calls end with a context. One that is blocked then gets a
// deadline or, where there is none, r is closed.
func Reader(ctx context.Context, r io.Reader) io.Reader {
	return &reader{gate: newGate(ctx, r, unblockRead(r)), from: r}
}

func (r *reader) Read(p []byte) (int, error) { return r.read(p, r.from.Read) }

// ReaderAt is a file whose reads end with a context. One that is blocked then is abandoned.
type ReaderAt struct {
	gate
	from       io.ReaderAt
	isReleased atomic.Bool
}

// NewReaderAt returns the reader of a file.
func NewReaderAt(ctx context.Context, r io.ReaderAt) *ReaderAt {
	return &ReaderAt{gate: newGate(ctx, r, leaveBlocked), from: r}
}

// Release makes later reads go straight to the file, whatever becomes of the context.
func (r *ReaderAt) Release() { r.isReleased.Store(true) }

// ReadAt implements [io.ReaderAt].
func (r *ReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if r.isReleased.Load() {
		return r.from.ReadAt(p, offset)
	}
	return whole(p, io.ErrUnexpectedEOF, func(done int) (int, error) {
		return r.read(p[done:], func(own []byte) (int, error) { return r.from.ReadAt(own, offset+int64(done)) })
	})
}

type writer struct {
	gate
	to io.Writer
}

// Writer returns a writer whose calls end with a context. One that is blocked then gets a
// deadline or, where there is none, w is closed with an error if it can be.
func Writer(ctx context.Context, w io.Writer) io.Writer {
	return &writer{gate: newGate(ctx, w, unblockWrite(w)), to: w}
}

func (w *writer) Write(p []byte) (int, error) {
	return whole(p, io.ErrShortWrite, func(done int) (int, error) { return w.write(p[done:], w.to.Write) })
}

type writerAt struct {
	gate
	to io.WriterAt
}

// WriterAt returns a file whose writes end with a context. One that is blocked then is abandoned.
func WriterAt(ctx context.Context, w io.WriterAt) io.WriterAt {
	return &writerAt{gate: newGate(ctx, w, leaveBlocked), to: w}
}

func (w *writerAt) WriteAt(p []byte, offset int64) (int, error) {
	return whole(p, io.ErrShortWrite, func(done int) (int, error) {
		return w.write(p[done:], func(own []byte) (int, error) { return w.to.WriteAt(own, offset+int64(done)) })
	})
}
