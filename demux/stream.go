package demux

import (
	"cmp"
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
	window     window
	// pending has each track's next sample in the fragment, in stored order.
	pending []queued
}

type queued struct {
	track  *Track
	sample int64
	offset int64
}

// NewStreamReader reads up to the end of the initialization segment.
func NewStreamReader(r io.Reader, options Options) (_ *StreamReader, err error) {
	defer guard.Contain(&err)
	s := &StreamReader{source: r}
	s.file.start(media.Data{Source: &s.window, Size: unbounded}, options)
	for {
		s.window.advance()
		n, err := s.nextBox()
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
	s.fragmented = s.file.readMovie(moov)
	hasSamples := slices.ContainsFunc(s.file.Tracks, func(t *Track) bool { return t.Len() > 0 })
	if !s.file.Fragmented || hasSamples {
		moov.Unsupported("only a file whose samples are all in fragments can be read without seeking")
	}
	s.Movie = s.file.Movie
	for _, t := range s.file.Tracks {
		moov.Fail(t.err)
		if moov.Err() == nil {
			t.describe()
			s.Tracks = append(s.Tracks, t.Track)
		}
	}
	return moov.Err()
}

// readFragment reads the next box, and if that is a moof, its data too. It then queues the samples.
func (s *StreamReader) readFragment() (err error) {
	defer guard.Contain(&err)
	s.window.advance()
	moof, err := s.nextBox()
	if err != nil || moof.Type != "moof" {
		return err
	}
	if err := s.readThroughData(); err != nil {
		return err
	}
	// The tracks forget the fragment before, all but its length.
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
		t.checkExtent()
		if moof.Err() == nil {
			t.describe()
			s.queue(t, 0)
		}
	}
	return moof.Err()
}

// readThroughData reads boxes into the window up to the end of the next mdat.
func (s *StreamReader) readThroughData() error {
	for {
		n, err := s.nextBox()
		if errors.Is(err, io.EOF) {
			return fmt.Errorf("%w: the last fragment has no data", media.ErrTruncated)
		}
		if err != nil || n.Type == "mdat" {
			return err
		}
	}
}

// queue makes a sample pending, unless it is past the track's last in the fragment.
func (s *StreamReader) queue(t *Track, sample int64) {
	if sample < t.Len() {
		r, _ := t.index.At(sample)
		s.pending = append(s.pending, queued{t, sample, r.Offset})
		slices.SortFunc(s.pending, func(a, b queued) int { return cmp.Compare(a.offset, b.offset) })
	}
}

// next takes the pending sample that is stored first, reading on until there is one.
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
	video := first(s.file.Tracks, func(t *Track) bool {
		_, err := t.Video()
		return err == nil
	})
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
