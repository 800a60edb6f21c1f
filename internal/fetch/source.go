// Package fetch reads from files where each read is slow, such as objects in a store.
//
// Code that knows which ranges it is about to read names them in a [Batch]. The
// [Source] behind them then reads neighbouring ranges together, and answers the
// reads that follow from memory. Files on disk and in memory are left as they are.
package fetch

import (
	"bytes"
	"io"
	"os"
	"slices"
	"sort"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/uncv-go/uncv/media"
)

// Source is a file whose reads are taken to be slow. Many goroutines may use it.
// It makes no two reads at once unless its callers do.
type Source struct {
	data media.Data

	mutex    sync.Mutex
	holdings []*holding
}

// holding is what one batch has read.
type holding struct {
	// pieces are in order and apart.
	pieces []Piece
	memory *[]byte
	// users counts the batches and the reads that need it. The source's mutex guards it.
	users int
	// isLent means that somebody may keep its memory, which is then never used again.
	isLent atomic.Bool
}

// spareMemory is that of holdings that were released.
var spareMemory = sync.Pool{New: func() any { return new([]byte) }}

// Of returns the [Source] of a file, or the file itself if it is one already or is quick to read.
func Of(file io.ReaderAt, size int64) io.ReaderAt {
	if _, isSource := file.(*Source); isSource || IsLocal(file) {
		return file
	}
	return &Source{data: media.Data{Source: file, Size: size}}
}

// lender is a file that can lend its memory, such as a spool.
type lender interface{ View(offset int64) []byte }

// IsLocal reports whether a file is known to be on disk or in memory.
func IsLocal(file io.ReaderAt) bool {
	switch file := file.(type) {
	case nil, *os.File, *bytes.Reader, *strings.Reader, lender:
		return true
	case *media.Data:
		return IsLocal(file.Source)
	case *io.SectionReader:
		whole, _, _ := file.Outer()
		return IsLocal(whole)
	default:
		return false
	}
}

// ReadAt implements [io.ReaderAt].
func (s *Source) ReadAt(p []byte, offset int64) (int, error) {
	h, held := s.use(Span{Offset: offset, Size: int64(len(p))})
	if h == nil {
		return s.data.ReadAt(p, offset)
	}
	defer s.release(h)
	return copy(p, held), nil
}

// Borrow returns the bytes of some data without copying them, if a batch holds them. They must not be changed.
func Borrow(data media.Data) (held []byte, isHeld bool) {
	s, isSource := data.Source.(*Source)
	if !isSource {
		return nil, false
	}
	h, held := s.use(Span{Offset: data.Offset, Size: data.Size})
	if h == nil {
		return nil, false
	}
	defer s.release(h)
	h.isLent.Store(true)
	return held, true
}

// use returns a holding that has all of a span, and those bytes, or nil. The caller releases it.
func (s *Source) use(span Span) (*holding, []byte) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, h := range s.holdings {
		if held, isHeld := h.find(span); isHeld {
			h.users++
			return h, held
		}
	}
	return nil, nil
}

func (h *holding) find(span Span) ([]byte, bool) {
	next := sort.Search(len(h.pieces), func(i int) bool { return h.pieces[i].Offset > span.Offset })
	if next == 0 || h.pieces[next-1].Span().End() < span.End() {
		return nil, false
	}
	piece := h.pieces[next-1]
	return piece.Bytes[span.Offset-piece.Offset:][:span.Size], true
}

func (s *Source) release(h *holding) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	h.users--
	if h.users == 0 {
		s.holdings = slices.DeleteFunc(s.holdings, func(other *holding) bool { return other == h })
		if !h.isLent.Load() {
			spareMemory.Put(h.memory)
		}
	}
}

// hold reads spans that are in order and apart. The caller releases the result.
func (s *Source) hold(spans []Span) (*holding, error) {
	h := &holding{users: 1}
	h.memory, _ = spareMemory.Get().(*[]byte)
	if size := total(spans); int64(cap(*h.memory)) < size {
		*h.memory = make([]byte, size)
	}
	rest := (*h.memory)[:cap(*h.memory)]
	for _, span := range spans {
		h.pieces = append(h.pieces, Piece{Offset: span.Offset, Bytes: rest[:span.Size]})
		rest = rest[span.Size:]
	}
	if err := readPieces(&s.data, h.pieces); err != nil {
		return nil, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.holdings = append(s.holdings, h)
	return h, nil
}

// Piece is a range of a file, and the memory for it.
type Piece struct {
	Offset int64
	Bytes  []byte
}

// Span returns the piece's range.
func (p Piece) Span() Span { return Span{Offset: p.Offset, Size: int64(len(p.Bytes))} }

// PieceReader is a file that has a better way to read several ranges than one after the other.
type PieceReader interface {
	// ReadPieces fills pieces that are in order, apart and within the file.
	ReadPieces(pieces []Piece) error
}

// ReadAt is [io.ReaderAt.ReadAt] for a file of a size that reads pieces.
func ReadAt(file PieceReader, size int64, p []byte, offset int64) (int, error) {
	if offset < 0 || offset > size {
		return 0, io.EOF
	}
	within := p[:min(int64(len(p)), size-offset)]
	if err := file.ReadPieces([]Piece{{Offset: offset, Bytes: within}}); err != nil {
		return 0, err
	}
	if len(within) < len(p) {
		return len(within), io.EOF
	}
	return len(p), nil
}

func readPieces(file *media.Data, pieces []Piece) error {
	if together, ok := file.Source.(PieceReader); ok {
		return together.ReadPieces(pieces)
	}
	for _, piece := range pieces {
		if _, err := file.ReadAt(piece.Bytes, piece.Offset); err != nil {
			return err
		}
	}
	return nil
}
