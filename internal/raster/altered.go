package raster

import (
	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/media"
)

// Altered returns data whose bytes pass through a function as they are read, for a format
// that differs from a layout byte by byte. The function gets any part of them, with its offset.
func Altered(stored media.Data, alter func(part []byte, offset int64) error) media.Data {
	return media.Data{Source: &altered{stored: stored, alter: alter}, Size: stored.Size}
}

type altered struct {
	stored media.Data
	alter  func(part []byte, offset int64) error
}

// IsNear implements [fetch.Derived].
func (a *altered) IsNear() bool { return fetch.IsNear(a.stored.Source) }

// Want implements [fetch.Derived].
func (a *altered) Want(b *fetch.Batch, span fetch.Span) { b.Add(&a.stored, span.Offset, span.Size) }

func (a *altered) ReadAt(p []byte, offset int64) (int, error) {
	n, err := a.stored.ReadAt(p, offset)
	if err := a.alter(p[:n], offset); err != nil {
		return 0, err
	}
	return n, err
}
