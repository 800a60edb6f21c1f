package demux

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
)

// StreamReader reads a fragmented file in one pass, from a source that cannot
// seek. It holds one fragment in memory, and is for one goroutine at a time.
type StreamReader struct {
	// Movie and Tracks come from the initialization segment.
	Movie  media.Movie
	Tracks []media.Track

	file       File
	source     io.Reader
	fragmented map[media.TrackID]*sampletable.Fragmented
	// window holds the bytes of the stream from its start on.
	window  window
	pending []queued
}

type queued struct {
	track  *Track
	sample int64
	offset int64
}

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

// NewStreamReader reads up to the end of the initialization segment.
func NewStreamReader(r io.Reader, options Options) (_ *StreamReader, err error) {
	defer guard.Contain(&err)
	s := &StreamReader{source: r}
	s.file.start(media.Data{Source: &s.window, Size: unbounded}, options)
	for {
		n, err := s.nextBox(false)
		switch {
		case errors.Is(err, io.EOF):
			return nil, fmt.Errorf("%w: %w", media.ErrTruncated, ErrNoIndex)
		case err != nil:
			return nil, err
		case n.Type == "ftyp":
			s.file.Brands = moviebox.ReadBrands(n)
		case n.Type == "moov":
			return s, s.readMovie(n)
		}
	}
}

func (s *StreamReader) readMovie(moov box.Node) error {
	if s.fragmented = s.file.readMovie(moov); !s.file.Fragmented || slices.ContainsFunc(s.file.Tracks, func(t *Track) bool { return t.Len() > 0 }) {
		moov.Unsupported("only a file whose samples are all in fragments can be read without seeking")
	}
	s.Movie = s.file.Movie
	for _, t := range s.file.Tracks {
		if moov.Fail(t.err); moov.Err() == nil {
			t.describe()
			s.Tracks = append(s.Tracks, t.Track)
		}
	}
	return moov.Err()
}

// nextBox reads one top-level box, after what the window holds if keep is set.
func (s *StreamReader) nextBox(keep bool) (box.Node, error) {
	start := s.window.end()
	if !keep {
		s.window.Reset()
		s.window.start = start
	}
	fill := func(size int64) ([]byte, error) {
		if err := s.file.options.Limits.Check(media.LimitMemoryBytes, start+size-s.window.start); err != nil {
			return nil, err
		}
		// The buffer grows with what arrives, not with what a header claims.
		_, err := io.CopyN(&s.window, s.source, start+size-s.window.end())
		if errors.Is(err, io.EOF) && s.window.end() > start {
			err = fmt.Errorf("%w: the stream ends at byte %d, inside a box", media.ErrTruncated, s.window.end())
		}
		return s.window.Bytes()[start-s.window.start:], err
	}
	header, err := fill(box.HeaderSize)
	if err != nil {
		return box.Node{}, err
	}
	if kind := media.FourCC(header[4:]); start == 0 && !slices.Contains(topLevel, kind) {
		return box.Node{}, ErrFormat
	} else if kind == "mdat" && s.fragmented == nil {
		return box.Node{}, fmt.Errorf("%w: the file is not fragmented, so it cannot be read without seeking", media.ErrUnsupported)
	}
	size := int64(binary.BigEndian.Uint32(header))
	if size == 1 {
		if header, err = fill(2 * box.HeaderSize); err != nil {
			return box.Node{}, err
		}
		size = int64(binary.BigEndian.Uint64(header[box.HeaderSize:]) & (unbounded >> 1))
	}
	if size < int64(len(header)) {
		return box.Node{}, fmt.Errorf("%w: the box at byte %d has a size of %d", media.ErrMalformed, start, size)
	}
	if _, err := fill(size); err != nil {
		return box.Node{}, err
	}
	root := box.Root(s.file.data.Slice(start, size), start, &s.file.report)
	n, _ := root.ChildAt(0)
	return n, root.Err()
}

func (s *StreamReader) readFragment() (err error) {
	defer guard.Contain(&err)
	moof, err := s.nextBox(false)
	if err != nil || moof.Type != "moof" {
		return err
	}
	for n := moof; n.Type != "mdat"; {
		if n, err = s.nextBox(true); errors.Is(err, io.EOF) {
			return fmt.Errorf("%w: the last fragment has no data", media.ErrTruncated)
		} else if err != nil {
			return err
		}
	}
	for _, t := range s.file.Tracks {
		t.index.Start += t.Duration()
		t.index.Reset()
		for i := range t.sources {
			t.sources[i] = s.file.data.Slice(0, s.window.end())
		}
	}
	sampletable.ReadFragment(moof, s.fragmented)
	for _, t := range s.file.Tracks {
		t.node = moof
		if t.checkExtent(); moof.Err() == nil {
			t.describe()
			s.queue(t, 0)
		}
	}
	return moof.Err()
}

func (s *StreamReader) queue(t *Track, sample int64) {
	if sample < t.Len() {
		r, _ := t.index.At(sample)
		s.pending = append(s.pending, queued{t, sample, r.Offset})
		slices.SortFunc(s.pending, func(a, b queued) int { return cmp.Compare(a.offset, b.offset) })
	}
}

func (s *StreamReader) next() (queued, error) {
	for len(s.pending) == 0 {
		if err := s.readFragment(); err != nil {
			s.pending = nil
			return queued{}, err
		}
	}
	q := s.pending[0]
	s.pending = slices.Delete(s.pending, 0, 1)
	return q, nil
}

// NextPacket returns the next packet of any track, in stored order, or [io.EOF]
// at the end. Its data is valid until the next call.
func (s *StreamReader) NextPacket() (media.TrackID, media.Packet, error) {
	q, err := s.next()
	if err != nil {
		return 0, media.Packet{}, err
	}
	p, err := q.track.Packet(q.sample)
	s.queue(q.track, q.sample+max(p.Count, 1))
	return q.track.ID, p, err
}

// NextFrame returns the next frame of the first uncompressed video track and
// skips all else, or returns [io.EOF]. The frame is valid until the next call.
func (s *StreamReader) NextFrame() (Frame, error) {
	video := first(s.file.Tracks, func(t *Track) bool { _, err := t.Video(); return err == nil })
	for video != nil {
		q, err := s.next()
		if err != nil {
			return Frame{}, err
		}
		if q.track == video {
			s.queue(video, q.sample+1)
			return video.frame(q.sample)
		}
	}
	return Frame{}, ErrNoPicture
}

// Warnings tell what reading has assumed or repaired so far.
func (s *StreamReader) Warnings() []media.Warning { return s.file.report.Warnings }
