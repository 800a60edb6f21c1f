package expand

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/uncv-go/uncv/internal/fetch"
	"github.com/uncv-go/uncv/media"
)

// position is a place in an expanded unit.
type position struct {
	reader *reader
	unit   int
	offset int64
}

// leadsTo reports whether expanding on from p reaches target.
func (p position) leadsTo(target position) bool {
	return p.reader == target.reader && p.unit == target.unit && p.offset <= target.offset
}

// stream is a unit part-way through expansion.
type stream struct {
	at       position
	source   sourceReader
	buffered *bufio.Reader
	expanded io.ReadCloser
}

// readBuffers are those of streams that have ended.
var readBuffers = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, nearRead) }}

// These are the bytes that a stream reads at once, from a local file and from one in object storage.
const (
	nearRead = 64 << 10
	farRead  = 2 << 20
)

func readBuffer(stored media.Data) *bufio.Reader {
	if stored.Size > nearRead && !fetch.IsNear(stored.Source) {
		return bufio.NewReaderSize(nil, int(min(stored.Size, farRead)))
	}
	buffer, _ := readBuffers.Get().(*bufio.Reader)
	return buffer
}

// end gives away the stream's buffer.
func (s *stream) end() {
	if s.buffered.Size() == nearRead {
		readBuffers.Put(s.buffered)
	}
}

// sourceReader tells a failure to read the file from a fault in what was read.
type sourceReader struct {
	io.Reader
	err error
}

func (s *sourceReader) Read(p []byte) (int, error) {
	n, err := s.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}

// open returns a stream at the start of a unit.
func (r *reader) open(unit int) (s *stream, err error) {
	s = &stream{at: position{reader: r, unit: unit}}
	stored := r.Stored(unit)
	s.buffered = readBuffer(stored)
	s.source = sourceReader{Reader: io.NewSectionReader(&stored, 0, stored.Size)}
	s.buffered.Reset(&s.source)
	if s.expanded, err = r.Open(unit, s.buffered); err != nil {
		return nil, s.explain(err)
	}
	return s, nil
}

// fill expands the next bytes. After the last of its unit, only the stream's position may be used.
func (s *stream) fill(p []byte) error {
	if _, err := io.ReadFull(s.expanded, p); err != nil {
		return s.explain(err)
	}
	s.at.offset += int64(len(p))
	if s.at.offset < s.at.reader.size(s.at.unit) {
		return nil
	}
	if err := s.expanded.Close(); err != nil {
		return s.explain(err)
	}
	s.end()
	return nil
}

// Measure returns the size that a unit expands to, up to a bound. It does not use Starts.
func (u *Units) Measure(unit int, most int64) (int64, error) {
	s, err := (&reader{Units: u}).open(unit)
	if err != nil {
		return 0, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(s.expanded, most))
	if err != nil {
		return 0, s.explain(err)
	}
	s.end()
	return size, nil
}

// explain turns a decompressor's error into the file's own, if reading failed, or else into a [media.ErrMalformed].
func (s *stream) explain(err error) error {
	if s.source.err != nil {
		return s.source.err
	}
	what := fmt.Sprintf("compressed %s %d", s.at.reader.Name, s.at.unit)
	if errors.Is(err, media.ErrUnsupported) || errors.Is(err, media.ErrLimit) || errors.Is(err, context.Canceled) {
		return fmt.Errorf("%s: %w", what, err)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("it ends too soon")
	}
	return fmt.Errorf("%w: %s: %s", media.ErrMalformed, what, err.Error())
}

// Excess reads past the last wanted byte of a unit, which makes its decompressor
// check its checksum. It returns how many bytes there were, up to a page.
func Excess(expanded io.Reader) (int64, error) {
	return io.Copy(io.Discard, io.LimitReader(expanded, PageSize))
}
