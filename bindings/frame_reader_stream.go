//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// usualMaxWait is longer than the fragments of any usual live stream.
const usualMaxWait = 10 * time.Second

// streamSupply puts the samples of a stream in order of time. A fragment
// stores one track after the other, so those of the first wait in memory.
type streamSupply struct {
	*MovieReader
	stream *demux.StreamReader
	feeds  []*streamFeed
	// borrowed is the feed whose latest frame may still lie in the stream's memory.
	borrowed *streamFeed
	// end is the error with which the stream has ended, until all frames before it are given.
	end error
}

// streamFeed fills the queue of one track. That is either pictures or sound.
type streamFeed struct {
	*MovieTrack
	pictures *pictureQueue
	sound    *soundQueue
	edits    *timeline.Arriving
	// hasStarted means that a sample has come, and isAbsent that the reader has stopped waiting for the next.
	hasStarted, isAbsent bool
	// latest is when the latest sample starts, in seconds.
	latest float64
	// borrowed counts the last waiting frames, which show one stored frame that has not been copied.
	borrowed int
}

// NewMovieStreamReader returns a reader of fragments while they arrive. It takes
// all further samples from the stream. The main picture is the first uncompressed video
// track, by itself. Edit lists are applied unless they go back in time, which
// is an error. The caller closes the reader.
func NewMovieStreamReader(stream *demux.StreamReader, options MovieReaderOptions) (r *MovieReader, err error) {
	defer guard.Contain(&err)
	r = newMovieReader(options)
	return r.open(&streamSupply{MovieReader: r, stream: stream})
}

func isUncompressedVideo(track media.Track) bool {
	isCoded := func(d *media.Description) bool { return d.Picture == nil }
	return track.IsVideo() && len(track.Descriptions) > 0 && !slices.ContainsFunc(track.Descriptions, isCoded)
}

// addUsual adds the main picture, if there is one, and all the sound that can be given.
func (s *streamSupply) addUsual() error {
	tracks := s.stream.Tracks
	main := slices.IndexFunc(tracks, isUncompressedVideo)
	if main < 0 {
		main = slices.IndexFunc(tracks, func(t media.Track) bool { return t.IsVideo() })
	}
	if main >= 0 {
		if err := s.addTrack(tracks[main].ID); err != nil {
			return fmt.Errorf("track %d: %w", tracks[main].ID, err)
		}
	}
	whyNone := demux.ErrNoPicture
	for i, track := range tracks {
		if track.IsVideo() && i != main {
			// It may be a part of the picture, such as its alpha.
			s.leaveOut(track.ID, errors.New("a stream gives one video track, unless more are chosen"))
		}
		if track.Handler != media.HandlerSound {
			continue
		}
		if err := s.addTrack(track.ID); err != nil {
			s.leaveOut(track.ID, err)
			whyNone = errors.Join(whyNone, err)
		}
	}
	if len(s.Tracks) == 0 {
		return whyNone
	}
	return nil
}

// described returns what the stream says of a track by now, or nil.
func (s *streamSupply) described(id media.TrackID) *media.Track {
	i := slices.IndexFunc(s.stream.Tracks, func(t media.Track) bool { return t.ID == id })
	if i < 0 {
		return nil
	}
	return &s.stream.Tracks[i]
}

func (s *streamSupply) addTrack(id media.TrackID) (err error) {
	track := s.described(id)
	switch {
	case track == nil:
		err = errNoSuchTrack
	case !track.IsVideo():
		err = checkPCM(track)
	case !isUncompressedVideo(*track):
		err = demux.ErrCoded
	}
	if err != nil {
		return err
	}
	f := &streamFeed{}
	if f.edits, err = timeline.NewArriving(*track, s.stream.Movie.Timescale); err != nil {
		return err
	}
	if track.IsVideo() {
		if f.pictures, err = s.newPictureQueue(&demux.Video{Picture: track.Picture()}); err != nil {
			return err
		}
		f.MovieTrack = s.addPicture(id, f.edits.Timescale, f.pictures)
	} else {
		first := track.Descriptions[0].Sound
		rate, err := timeline.RateOf(first)
		if err != nil {
			return err
		}
		f.MovieTrack, f.sound = s.addSound(id, first, rate)
	}
	s.feeds = append(s.feeds, f)
	return nil
}

func (s *streamSupply) seek(time.Duration) error {
	return fmt.Errorf("%w: a stream cannot seek", media.ErrUnsupported)
}

func (s *streamSupply) read(to *astiav.Frame) (*MovieTrack, error) {
	for {
		if f := s.due(); f != nil {
			track, err := f.take(to)
			if err != nil {
				// The frame is in memory, so it would only fail again.
				f.queue.skip()
			}
			return track, err
		}
		if end := s.end; end != nil {
			s.end = nil
			return nil, end
		}
		err := s.receive()
		isEnd := errors.Is(err, io.EOF) || errors.Is(err, media.ErrTruncated)
		if isEnd && !s.options.Follow {
			s.end = err
		} else if err != nil {
			return nil, err
		}
	}
}

// due returns the feed whose frame is to be given now, or nil if more of the stream must come first.
func (s *streamSupply) due() *streamFeed {
	for {
		f, isReady := s.earliest()
		switch {
		case f == nil || isReady:
			return f
		case !s.hasWaitedEnough():
			return nil
		}
		f.isAbsent = true
	}
}

// earliest returns the feed whose next frame is the first, or still may be.
func (s *streamSupply) earliest() (first *streamFeed, isReady bool) {
	var firstStart float64
	for _, f := range s.feeds {
		atEnd := s.end != nil || f.edits.IsOver()
		start, ready := f.queue.peek(atEnd)
		isAwaited := !atEnd && !f.isAbsent
		if (ready || isAwaited) && (first == nil || f.seconds(start) < firstStart) {
			first = f
			isReady = ready
			firstStart = f.seconds(start)
		}
	}
	return first, isReady
}

// hasWaitedEnough reports whether the frames that wait are too many, in time or in bytes.
func (s *streamSupply) hasWaitedEnough() bool {
	longest := cmp.Or(s.options.MaxWait, usualMaxWait).Seconds()
	var held int64
	for _, f := range s.feeds {
		start, isReady := f.queue.peek(false)
		if !isReady {
			continue
		}
		if f.latest-f.seconds(start) > longest {
			return true
		}
		held += f.queue.bytesHeld()
	}
	return held > s.options.Limits.Max(media.LimitMemoryBytes)
}

// receive queues the stream's next packet.
func (s *streamSupply) receive() error {
	if f := s.borrowed; f != nil {
		s.borrowed = nil
		if err := f.copyBorrowed(); err != nil {
			return f.failure(err)
		}
	}
	id, p, err := s.stream.NextPacket()
	if err != nil {
		return err
	}
	i := slices.IndexFunc(s.feeds, func(f *streamFeed) bool { return f.ID == id })
	if i < 0 {
		return nil
	}
	if err := s.queuePacket(s.feeds[i], p); err != nil {
		return s.feeds[i].failure(err)
	}
	return nil
}

func (s *streamSupply) queuePacket(f *streamFeed, p media.Packet) error {
	if !f.hasStarted {
		if err := f.edits.SetEdits(s.described(f.ID).Edits); err != nil {
			return err
		}
		f.hasStarted = true
	}
	f.isAbsent = false
	if f.sound != nil {
		return f.queueSound(p)
	}
	s.borrowed = f
	return f.queueFrame(p)
}

func (f *streamFeed) queueSound(p media.Packet) error {
	heard, err := f.edits.Sound(p)
	if err != nil {
		return err
	}
	for _, piece := range heard {
		pcm, err := piece.Data.Bytes()
		if err != nil {
			return err
		}
		piece.Data = media.DataOf(pcm)
		f.sound.addPacket(piece)
		f.latest = float64(piece.Time) / piece.Description.Sound.Rate
	}
	return nil
}

func (f *streamFeed) queueFrame(p media.Packet) error {
	f.borrowed = 0
	stored, err := f.pictures.unpacker.Frame(p.Description.Picture, p.Data)
	if err != nil {
		return err
	}
	showings, err := f.edits.Frame(p)
	for _, shown := range showings {
		f.pictures.waiting = append(f.pictures.waiting, shownFrame{stored, shown.Time, int64(shown.Duration)})
		f.latest = f.seconds(shown.Time)
		f.borrowed++
	}
	return err
}

// copyBorrowed makes the latest frame last, if it still waits. One that is given at once is never copied.
func (f *streamFeed) copyBorrowed() error {
	waiting := f.pictures.waiting
	first := max(len(waiting)-f.borrowed, 0)
	if first == len(waiting) {
		return nil
	}
	stored, err := waiting[first].Data.Bytes()
	if err != nil {
		f.pictures.waiting = waiting[:first]
		return err
	}
	for i := first; i < len(waiting); i++ {
		waiting[i].Data = media.DataOf(stored)
	}
	return nil
}
