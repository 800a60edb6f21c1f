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

// IsStream tells package mux that the durations of these samples may be guesses, and that their times count.
func (w *window) IsStream() {}

// advance forgets all that the window holds.
func (w *window) advance() {
	w.start = w.end()
	w.Reset()
}

// nextBox reads the next top-level box of a wanted type into the window. The boxes before it are
// dropped, unless they lie within a fragment. After a failure to read, it goes on where it was.
func (s *StreamReader) nextBox(wanted ...media.FourCC) (box.Node, error) {
	for {
		inFragment := len(s.moofs) > 0
		if !inFragment {
			if err := s.dropPassed(); err != nil {
				return box.Node{}, err
			}
		}
		start := s.boxStart
		boxType, size, err := s.readHeader()
		if err != nil {
			return box.Node{}, err
		}
		isWanted := slices.Contains(wanted, boxType)
		if isWanted || inFragment {
			if _, err := s.fill(size); err != nil {
				return box.Node{}, err
			}
		}
		s.boxStart += size
		if isWanted {
			root := box.Root(s.file.data.Slice(start, size), start, &s.file.report)
			n, _ := root.ChildAt(0)
			return n, root.Err()
		}
	}
}

// dropPassed moves the window to the present box, and reads past whatever has not arrived of the one before.
func (s *StreamReader) dropPassed() error {
	if s.window.start == s.boxStart {
		return nil
	}
	s.window.advance()
	dropped, err := io.CopyN(io.Discard, s.source, s.boxStart-s.window.start)
	s.window.start += dropped
	if errors.Is(err, io.EOF) {
		return s.endInsideBox()
	}
	return err
}

// readHeader returns the type and the size of the present box.
func (s *StreamReader) readHeader() (boxType media.FourCC, size int64, err error) {
	header, err := s.fill(box.HeaderSize)
	if err != nil {
		return "", 0, err
	}
	boxType = media.FourCC(header[4:])
	if s.boxStart == 0 && !slices.Contains(topLevel, boxType) {
		return "", 0, ErrFormat
	}
	if boxType == "mdat" && s.fragmented == nil {
		return "", 0, fmt.Errorf("%w: the file is not fragmented, so it cannot be read without seeking",
			media.ErrUnsupported)
	}
	stated := uint64(binary.BigEndian.Uint32(header))
	if stated == 1 {
		// A 64-bit size follows.
		if header, err = s.fill(2 * box.HeaderSize); err != nil {
			return "", 0, err
		}
		stated = binary.BigEndian.Uint64(header[box.HeaderSize:])
	}
	if stated < uint64(len(header)) || stated > uint64(unbounded-s.boxStart) {
		return "", 0, fmt.Errorf("%w: the box at byte %d has a size of %d", media.ErrMalformed, s.boxStart, stated)
	}
	size = int64(stated)
	if boxType == "moof" {
		err = s.file.options.Limits.Check(media.LimitTableBytes, size-int64(len(header)))
	}
	return boxType, size, err
}

// fill reads until the window holds size bytes of the present box, and returns
// them. The error is [io.EOF] only if the stream ends before the box begins.
func (s *StreamReader) fill(size int64) ([]byte, error) {
	end := s.boxStart + size
	if err := s.file.options.Limits.Check(media.LimitMemoryBytes, end-s.window.start); err != nil {
		return nil, err
	}
	// The buffer grows with what arrives, not with what a header claims.
	_, err := io.CopyN(&s.window, s.source, max(end-s.window.end(), 0))
	switch {
	case errors.Is(err, io.EOF) && s.window.end() > s.boxStart:
		return nil, s.endInsideBox()
	case err != nil:
		return nil, err
	}
	return s.window.Bytes()[s.boxStart-s.window.start:][:size], nil
}

func (s *StreamReader) endInsideBox() error {
	return fmt.Errorf("%w: the stream ends at byte %d, inside a box", ErrIncomplete, s.window.end())
}
