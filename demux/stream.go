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

// ErrIncomplete reports a stream that ends, for now, inside a box or a fragment. If its source grows,
// the call can be repeated. If not, the stream is cut off, so this is a [media.ErrTruncated].
var ErrIncomplete = fmt.Errorf("%w", media.ErrTruncated)

// StreamReader reads a fragmented file in one pass, from a source that cannot
// seek. It holds one fragment in memory, and is for one goroutine at a time.
//
// It can follow a file that grows. After [io.EOF], [ErrIncomplete] or an error of the
// source, the next call goes on where that one stopped, and nothing is lost or repeated.
//
// Samples have the times that [Open] gives them. Only the last duration of a fragment
// can differ, since [Open] makes that reach to the next fragment.
type StreamReader struct {
	// Movie and Tracks come from the initialization segment. A track whose first
	// fragment starts late gets a pause in its edits once that has been read.
	Movie  media.Movie
	Tracks []media.Track

	file       File
	source     io.Reader
	fragmented map[media.TrackID]*sampletable.Fragmented
	// hasMovie means that moov has been read, and movieErr is what is wrong with it.
	hasMovie bool
	movieErr error

	window window
	// boxStart is the offset of the box that is being read.
	boxStart int64
	// moofs are those in the window that wait for their data.
	moofs []box.Node
	// pending has each track's next sample in the fragment, in stored order.
	pending []queued
}

type queued struct {
	track  *Track
	sample int64
	offset int64
}

// NewStreamReader reads up to the end of the initialization segment. If that may not be whole yet, use [Follow].
func NewStreamReader(r io.Reader, options Options) (*StreamReader, error) {
	s := Follow(r, options)
	if err := s.ReadInitialization(); err != nil {
		return nil, err
	}
	return s, nil
}

// Follow returns a reader that has read nothing yet, so the file may still be empty.
func Follow(r io.Reader, options Options) *StreamReader {
	s := &StreamReader{source: r}
	s.file.start(media.Data{Source: &s.window, Size: unbounded}, options)
	return s
}

// ReadInitialization reads up to the end of the initialization segment, unless that is done, and
// fills in Movie and Tracks. Asking for a frame or a packet does so too.
func (s *StreamReader) ReadInitialization() (err error) {
	defer guard.Contain(&err)
	for !s.hasMovie {
		n, err := s.nextBox("ftyp", "moov")
		switch {
		case errors.Is(err, io.EOF):
			return fmt.Errorf("%w: %w", ErrIncomplete, ErrNoIndex)
		case err != nil:
			return err
		case n.Type == "ftyp":
			s.file.Brands = moviebox.ReadBrands(n)
		default:
			s.movieErr = s.readMovie(n)
			s.hasMovie = true
		}
	}
	return s.movieErr
}

// Start is [Track.Start] for the track with an ID. It is known once a sample of the track has been read.
func (s *StreamReader) Start(id media.TrackID) int64 {
	if t := s.file.Track(id); t != nil {
		return t.Start()
	}
	return 0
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

// readFragment reads the next fragment, and queues its samples.
func (s *StreamReader) readFragment() (err error) {
	defer guard.Contain(&err)
	if err := s.readThroughData(); err != nil {
		return err
	}
	moofs := s.moofs
	s.moofs = nil
	for _, t := range s.file.Tracks {
		t.index.Forget()
		for i := range t.sources {
			t.sources[i] = s.file.data.Slice(0, s.window.end())
		}
	}
	for _, moof := range moofs {
		if err := s.checkDescriptions(); err != nil {
			return err
		}
		sampletable.ReadFragment(moof, s.fragmented)
		if moof.Err() != nil {
			return moof.Err()
		}
	}
	moof := moofs[0]
	for _, t := range s.file.Tracks {
		t.node = moof
		t.checkExtent()
		if moof.Err() == nil {
			t.describe()
			s.showStart(t)
			s.queue(t, 0)
		}
	}
	return moof.Err()
}

// showStart gives the caller's copy of a track the edits that [Open] would.
func (s *StreamReader) showStart(t *Track) {
	if t.Start() == 0 {
		return
	}
	if i := slices.IndexFunc(s.Tracks, func(shown media.Track) bool { return shown.ID == t.ID }); i >= 0 {
		s.Tracks[i].Edits = moviebox.EditsFrom(&t.Track, t.Start(), s.file.Timescale)
	}
}

// readThroughData reads up to the end of the first mdat that follows a moof.
func (s *StreamReader) readThroughData() error {
	if len(s.moofs) == 0 {
		moof, err := s.nextBox("moof")
		if err != nil {
			return err
		}
		s.moofs = append(s.moofs, moof)
	}
	for {
		// A moof of a few bytes takes more than that to keep.
		const eachMoof = 512
		if err := s.file.options.Limits.Check(media.LimitTableBytes, int64(len(s.moofs)-1)*eachMoof); err != nil {
			return err
		}
		n, err := s.nextBox("moof", "mdat")
		if errors.Is(err, io.EOF) {
			return fmt.Errorf("%w: the last fragment has no data", ErrIncomplete)
		}
		if err != nil || n.Type == "mdat" {
			return err
		}
		s.moofs = append(s.moofs, n)
	}
}

// checkDescriptions bounds all that outlasts a fragment: the descriptions that its sample groups have added.
func (s *StreamReader) checkDescriptions() error {
	const eachDescription = 1024
	var held int64
	for _, t := range s.file.Tracks {
		added := max(len(t.Descriptions)-len(t.entries), 0)
		held += t.index.GroupBytes() + int64(added)*eachDescription
	}
	return s.file.options.Limits.Check(media.LimitMetadataBytes, held)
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
	if err := s.ReadInitialization(); err != nil {
		return queued{}, err
	}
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
	if err := s.ReadInitialization(); err != nil {
		return Frame{}, err
	}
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
