package fileio

import (
	"errors"
	"io"
	"io/fs"
	"iter"

	"github.com/uncv-go/uncv/media"
)

const (
	endsPageSize = 64 << 10
	// The start has to hold the first frames, and the end an index.
	pagesAtStart = 32 << 20 / endsPageSize
	pagesAtEnd   = 16 << 20 / endsPageSize
)

var errNotKept = errors.New("the middle of the output cannot be read back")

// Ends remembers the start and the end of a file that cannot be read, which is
// where its headers are. It is for one writer at a time.
type Ends struct {
	to    io.WriterAt
	pages map[int64]*[endsPageSize]byte
	size  int64
	// firstAtEnd is the number of the first page after those that are forgotten.
	firstAtEnd int64
}

// NewEnds returns a writer that passes all on to a file.
func NewEnds(to io.WriterAt) *Ends {
	return &Ends{to: to, pages: map[int64]*[endsPageSize]byte{}, firstAtEnd: pagesAtStart}
}

// WriteAt implements [io.WriterAt].
func (e *Ends) WriteAt(p []byte, offset int64) (int, error) {
	n, err := e.to.WriteAt(p, offset)
	if err != nil {
		return n, err
	}
	e.size = max(e.size, offset+int64(n))
	for ; e.firstAtEnd < e.size/endsPageSize-pagesAtEnd; e.firstAtEnd++ {
		delete(e.pages, e.firstAtEnd)
	}
	for at, part := range byPage(p, offset) {
		number := at / endsPageSize
		if !e.keeps(number) {
			continue
		}
		if e.pages[number] == nil {
			e.pages[number] = new([endsPageSize]byte)
		}
		copy(e.pages[number][at%endsPageSize:], part)
	}
	return n, nil
}

// Data returns the file as it is now. Reading its middle is an error.
func (e *Ends) Data() media.Data { return media.Data{Source: endsReader{e}, Size: e.size} }

func (e *Ends) keeps(page int64) bool { return page < pagesAtStart || page >= e.firstAtEnd }

// endsReader is a type of its own, so that nobody takes [Ends] for a file that can be read.
type endsReader struct{ ends *Ends }

func (r endsReader) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < 0 {
		return 0, fs.ErrInvalid
	}
	held := p[:min(int64(len(p)), max(r.ends.size-offset, 0))]
	for at, part := range byPage(held, offset) {
		number := at / endsPageSize
		switch page := r.ends.pages[number]; {
		case !r.ends.keeps(number):
			return n, errNotKept
		case page == nil:
			clear(part)
		default:
			copy(part, page[at%endsPageSize:])
		}
		n += len(part)
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

// View implements [Viewer]. It lends nothing, and marks the file as one that is in memory.
func (endsReader) View(int64) []byte { return nil }

// byPage cuts the bytes at an offset where pages end, and yields each part with its own offset.
func byPage(p []byte, offset int64) iter.Seq2[int64, []byte] {
	return func(yield func(int64, []byte) bool) {
		for len(p) > 0 {
			size := min(len(p), int(endsPageSize-offset%endsPageSize))
			if !yield(offset, p[:size]) {
				return
			}
			p = p[size:]
			offset += int64(size)
		}
	}
}
