package compression

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/zlib"

	"github.com/uncv-go/uncv/media"
)

// position is a place in an expanded unit.
type position struct {
	reader *reader
	unit   int
	offset int64
}

// inSameUnit reports whether two positions are in one unit of one frame.
func (p position) inSameUnit(other position) bool {
	return p.reader == other.reader && p.unit == other.unit
}

// leadsTo reports whether expanding on from p reaches target.
func (p position) leadsTo(target position) bool {
	return p.inSameUnit(target) && p.offset <= target.offset
}

// stream is a unit part-way through expansion.
type stream struct {
	at       position
	source   sourceReader
	buffered *bufio.Reader
	expanded io.Reader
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

// open puts the stream at the start of a unit.
func (s *stream) open(r *reader, unit int) (err error) {
	e := extent{0, r.stored.Size}
	if len(r.extents) > 0 {
		e = r.extents[unit]
	}
	s.at = position{reader: r, unit: unit}
	s.source = sourceReader{Reader: io.NewSectionReader(&r.stored, e.offset, e.size)}
	if s.buffered == nil {
		s.buffered = bufio.NewReaderSize(nil, 64<<10)
	}
	s.buffered.Reset(&s.source)
	switch r.Compression {
	case media.Zlib:
		s.expanded, err = zlib.NewReader(s.buffered)
	case media.Brotli:
		s.expanded = brotli.NewReader(s.buffered)
	default:
		s.expanded = flate.NewReader(s.buffered)
	}
	if err != nil {
		return s.explain(err)
	}
	return nil
}

// explain turns a decompressor's error into the file's own, if reading failed, or else into a [media.ErrMalformed].
func (s *stream) explain(err error) error {
	if s.source.err != nil {
		return s.source.err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("it ends too soon")
	}
	return fmt.Errorf("%w: compressed unit %d: %s", media.ErrMalformed, s.at.unit, err.Error())
}
