package fileio

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/uncv-go/uncv/media"
)

// temporary is the storage that all the spools of one job share. It travels in
// the job's context, because that also reaches the codecs.
type temporary struct {
	folder string
	limits media.Limits
	used   atomic.Int64
}

type temporaryKey struct{}

// WithTemporary returns a context whose spools lie in a folder, and share [media.LimitTemporaryBytes].
// An empty folder leaves the choice to each spool.
func WithTemporary(ctx context.Context, folder string, limits media.Limits) context.Context {
	return context.WithValue(ctx, temporaryKey{}, &temporary{folder: folder, limits: limits})
}

// NewSpool returns a spool for a frame or a fragment, which fails once the context has ended. It counts towards
// the job's limit if it needs a file. That goes in the job's folder or else in the given one, which may be empty.
func NewSpool(ctx context.Context, folder string) *Spool {
	shared, isJob := ctx.Value(temporaryKey{}).(*temporary)
	if !isJob {
		shared = new(temporary)
	}
	return &Spool{Folder: cmp.Or(shared.folder, folder), shared: shared, ctx: ctx}
}

// NewWholeSpool is [NewSpool] for a whole input or output, which counts from its first byte.
func NewWholeSpool(ctx context.Context) *Spool {
	s := NewSpool(ctx, "")
	s.countsMemory = true
	return s
}

// take books more bytes, unless they are over the limit.
func (t *temporary) take(size int64) error {
	if err := t.limits.Check(media.LimitTemporaryBytes, t.used.Add(size)); err != nil {
		t.used.Add(-size)
		return fmt.Errorf("the job needs too much temporary storage: %w", err)
	}
	return nil
}

// SpooledWriter is a writer with the spool in which its fragments are to wait.
// It lets a job give its own to package mux, whose options are public.
type SpooledWriter struct {
	io.Writer
	Spool *Spool
}

// SpoolFor returns the spool that comes with a writer, or else a new one in a folder.
func SpoolFor(w io.Writer, folder string) Spool {
	if spooled, hasSpool := w.(SpooledWriter); hasSpool {
		return *spooled.Spool
	}
	return Spool{Folder: folder}
}
