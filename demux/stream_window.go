package demux

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// window holds the bytes of a stream from an offset on, and reads them by their offsets in the stream.
type window struct {
	bytes.Buffer
	start int64
}

func (w *window) end() int64 { return w.start + int64(w.Len()) }

func (w *window) ReadAt(p []byte, offset int64) (int, error) {
	if offset < w.start {
		return 0, fmt.Errorf("%w: a sample lies before its fragment", media.ErrUnsupported)
	}
	return bytes.NewReader(w.Bytes()).ReadAt(p, offset-w.start)
}

// advance forgets all that the window holds.
func (w *window) advance() {
	w.start = w.end()
	w.Reset()
}

// nextBox reads one top-level box into the window, after what that holds.
func (s *StreamReader) nextBox() (box.Node, error) {
	start := s.window.end()
	header, err := s.fill(start, box.HeaderSize)
	if err != nil {
		return box.Node{}, err
	}
	boxType := media.FourCC(header[4:])
	if start == 0 && !slices.Contains(topLevel, boxType) {
		return box.Node{}, ErrFormat
	}
	if boxType == "mdat" && s.fragmented == nil {
		return box.Node{}, fmt.Errorf("%w: the file is not fragmented, so it cannot be read without seeking",
			media.ErrUnsupported)
	}
	size := int64(binary.BigEndian.Uint32(header))
	if size == 1 {
		// A 64-bit size follows. Without its top bits it is safe to add to.
		if header, err = s.fill(start, 2*box.HeaderSize); err != nil {
			return box.Node{}, err
		}
		size = int64(binary.BigEndian.Uint64(header[box.HeaderSize:]) & (unbounded >> 1))
	}
	if size < int64(len(header)) {
		return box.Node{}, fmt.Errorf("%w: the box at byte %d has a size of %d", media.ErrMalformed, start, size)
	}
	if _, err := s.fill(start, size); err != nil {
		return box.Node{}, err
	}
	root := box.Root(s.file.data.Slice(start, size), start, &s.file.report)
	n, _ := root.ChildAt(0)
	return n, root.Err()
}

// fill reads until the window holds size bytes of the box at start, and returns
// them. The error is [io.EOF] only if the stream ends before the box begins.
func (s *StreamReader) fill(start, size int64) ([]byte, error) {
	end := start + size
	if err := s.file.options.Limits.Check(media.LimitMemoryBytes, end-s.window.start); err != nil {
		return nil, err
	}
	// The buffer grows with what arrives, not with what a header claims.
	_, err := io.CopyN(&s.window, s.source, end-s.window.end())
	if errors.Is(err, io.EOF) && s.window.end() > start {
		err = fmt.Errorf("%w: the stream ends at byte %d, inside a box", media.ErrTruncated, s.window.end())
	}
	return s.window.Bytes()[start-s.window.start:], err
}
