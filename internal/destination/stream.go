package destination

import (
	"context"
	"io"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/sink"
	"github.com/uncv-go/uncv/internal/source"
)

// stream takes the output in order, as it is made.
type stream struct {
	name string
	to   io.Writer
	size int64
	// finish, unless nil, is called once all is written.
	finish func() (int64, error)
}

func (s *stream) Write(p []byte) (int, error) {
	n, err := s.to.Write(p)
	s.size += int64(n)
	return n, fault.WithPath(s.name, err)
}

func (s *stream) Place() sink.Place { return sink.Place{Stream: s} }

func (s *stream) Commit() (int64, error) {
	if s.finish != nil {
		return s.finish()
	}
	return s.size, nil
}

func (*stream) Discard() error { return nil }

// held is a temporary copy of an output that cannot be read back. The caller gets nothing of one that fails.
type held struct {
	spool *fileio.GrowingSpool
	place sink.Place
	to    *stream
}

func newHeld(ctx context.Context, name string, to *stream) *held {
	spool := &fileio.GrowingSpool{Spool: fileio.NewWholeSpool(ctx)}
	reopen := func() (*source.Input, error) { return &source.Input{Name: name, Data: spool.Data()}, nil }
	return &held{spool: spool, place: sink.Place{File: spool, Reopen: reopen}, to: to}
}

func (h *held) Place() sink.Place { return h.place }

func (h *held) Commit() (int64, error) {
	if err := fileio.Stream(h.to, h.spool.Data()); err != nil {
		return 0, err
	}
	return h.to.Commit()
}

func (h *held) Discard() error { return h.spool.Close() }
