//go:build cgo

package bindings

import (
	"errors"
	"io"
	"slices"
	"sort"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// fileSupply finds the frames of a file through its index.
type fileSupply struct {
	*MovieReader
	file  *demux.File
	feeds []fileFeed
}

// fileFeed fills the queue of one track.
type fileFeed struct {
	*MovieTrack
	feeder
}

type feeder interface {
	// feed adds to the queue, or returns [io.EOF].
	feed() error
	// seek empties the queue, and makes a time the next to be fed.
	seek(t time.Duration) error
}

var errNoSuchTrack = errors.New("there is no such track")

// NewMovieReader returns a reader at the start of a file, which must stay open while it is used.
// The picture includes any alpha that is stored beside it. The caller closes the reader.
func NewMovieReader(file *demux.File, options MovieReaderOptions) (r *MovieReader, err error) {
	defer guard.Contain(&err)
	r = newMovieReader(options)
	return r.open(&fileSupply{MovieReader: r, file: file})
}

// addUsual adds the main picture, if there is one, and all the sound that can be given.
func (s *fileSupply) addUsual() error {
	video, noVideo := s.file.Video()
	if noVideo == nil {
		if err := s.addVideo(video); err != nil {
			return err
		}
	} else if !errors.Is(noVideo, demux.ErrNoPicture) {
		return noVideo
	}
	for _, track := range s.file.Tracks {
		isEmpty := track.Len() == 0 && track.Err() == nil
		if track.Handler != media.HandlerSound || isEmpty {
			continue
		}
		if err := s.addPCM(track); err != nil {
			s.leaveOut(track.ID, err)
			noVideo = errors.Join(noVideo, err)
		}
	}
	if len(s.Tracks) == 0 {
		return noVideo
	}
	return nil
}

func (s *fileSupply) addTrack(id media.TrackID) error {
	track := s.file.Track(id)
	switch {
	case track == nil:
		return errNoSuchTrack
	case track.Len() == 0 && track.Err() == nil:
		return errors.New("it has no samples")
	case !track.IsVideo():
		return s.addPCM(track)
	}
	video, err := track.Composed()
	if err != nil {
		return err
	}
	return s.addVideo(video)
}

// timelineOf returns what a track's edits show. Every such timeline counts from the start of the movie.
func (s *fileSupply) timelineOf(track *demux.Track) (*timeline.Timeline, error) {
	options := timeline.Options{Edits: timeline.ApplyEdits, Limits: s.options.Limits}
	return timeline.New(source.OfTrack(s.file.Movie, track), options)
}

func (s *fileSupply) addVideo(video *demux.Video) error {
	withAlpha, err := video.WithAlpha()
	switch {
	case err == nil:
		video = withAlpha
	case errors.Is(err, media.ErrUnsupported):
		s.warner.loss("the picture's alpha is left out: %v", err)
	default:
		return err
	}
	queue, err := s.newPictureQueue(video)
	if err != nil {
		return err
	}
	f := &frameFeeder{queue: queue, video: video, shown: stillImage{}, timescale: 1}
	var id media.TrackID
	if len(video.Tracks) > 0 {
		line, err := s.timelineOf(video.Tracks[0])
		if err != nil {
			return err
		}
		if f.shown, err = line.Samples(line.Source.Main); err != nil {
			return err
		}
		f.timescale = line.Source.Main.Timescale
		id = video.Tracks[0].ID
	}
	s.feeds = append(s.feeds, fileFeed{s.addPicture(id, f.timescale, f.queue), f})
	return nil
}

func (s *fileSupply) addPCM(track *demux.Track) error {
	if err := track.Err(); err != nil {
		return err
	}
	if err := checkPCM(&track.Track); err != nil {
		return err
	}
	first := track.Descriptions[0].Sound
	differs := func(d *media.Description) bool {
		return d.Sound.String() != first.String() || !slices.Equal(d.Sound.Speakers, first.Speakers)
	}
	if slices.ContainsFunc(track.Descriptions, differs) {
		return s.addChangingPCM(track)
	}
	line, err := s.timelineOf(track)
	if err != nil {
		return err
	}
	heard, err := line.Sound(line.Source.Main)
	if err != nil {
		return err
	}
	t, queue := s.addSound(track.ID, first, heard.Rate)
	whole := soundRun{soundShape: queue.shapeOf(first, heard.Rate), from: heard.From, to: heard.To, read: heard.Read}
	queue.add(whole)
	s.feeds = append(s.feeds, fileFeed{t, steadyFeeder{queue: queue, whole: whole}})
	return nil
}

func (s *fileSupply) addChangingPCM(track *demux.Track) error {
	first, err := track.Packet(0)
	if err != nil {
		return err
	}
	rate, err := timeline.RateOf(first.Description.Sound)
	if err != nil {
		return err
	}
	f := &packetFeeder{track: track, movieTimescale: s.file.Timescale}
	if err := f.rewind(); err != nil {
		return err
	}
	t, queue := s.addSound(track.ID, first.Description.Sound, rate)
	f.queue = queue
	s.feeds = append(s.feeds, fileFeed{t, f})
	return nil
}

func (s *fileSupply) read(to *astiav.Frame) (*MovieTrack, error) {
	var earliest *MovieTrack
	var earliestStart float64
	for _, f := range s.feeds {
		start, isReady, err := f.prepare()
		if err != nil {
			return nil, f.failure(err)
		}
		if isReady && (earliest == nil || f.seconds(start) < earliestStart) {
			earliest = f.MovieTrack
			earliestStart = f.seconds(start)
		}
	}
	if earliest == nil {
		return nil, io.EOF
	}
	return earliest.take(to)
}

func (s *fileSupply) seek(t time.Duration) error {
	for _, f := range s.feeds {
		if err := f.seek(t); err != nil {
			return f.failure(err)
		}
	}
	return nil
}

// prepare feeds the queue until a frame is ready or the track has ended, and returns when that frame starts.
func (f fileFeed) prepare() (start int64, isReady bool, err error) {
	for err == nil {
		start, isReady = f.queue.peek(false)
		if isReady {
			return start, true, nil
		}
		err = f.feed()
	}
	if !errors.Is(err, io.EOF) {
		return 0, false, err
	}
	start, isReady = f.queue.peek(true)
	return start, isReady, nil
}

// frameOrder says which stored frame is the nth to be shown, and when.
type frameOrder interface {
	Len() int64
	Stored(n int64) int64
	Start(n int64) int64
	End(n int64) int64
}

// stillImage shows its one frame for one tick.
type stillImage struct{}

func (stillImage) Len() int64         { return 1 }
func (stillImage) Stored(int64) int64 { return 0 }
func (stillImage) Start(int64) int64  { return 0 }
func (stillImage) End(int64) int64    { return 1 }

// frameFeeder queues the frames of a video, one at a time.
type frameFeeder struct {
	queue     *pictureQueue
	video     *demux.Video
	shown     frameOrder
	timescale uint32
	next      int64
}

func (f *frameFeeder) feed() error {
	if f.next >= f.shown.Len() {
		return io.EOF
	}
	stored, err := f.video.Frame(f.shown.Stored(f.next))
	if err != nil {
		return err
	}
	from, err := f.queue.unpacker.Stored(stored)
	if err != nil {
		return err
	}
	start := f.shown.Start(f.next)
	f.queue.waiting = append(f.queue.waiting, shownFrame{from, start, f.shown.End(f.next) - start})
	f.next++
	return nil
}

func (f *frameFeeder) seek(t time.Duration) error {
	tick := tickAt(t, f.timescale)
	f.next = int64(sort.Search(int(f.shown.Len()), func(n int) bool { return f.shown.End(int64(n)) > tick }))
	f.queue.waiting = nil
	return nil
}

// steadyFeeder serves PCM of one format, which is a single run that is read as it is needed.
type steadyFeeder struct {
	queue *soundQueue
	whole soundRun
}

func (steadyFeeder) feed() error { return io.EOF }

func (f steadyFeeder) seek(t time.Duration) error {
	f.queue.restart(t)
	f.queue.add(f.whole)
	return nil
}

// packetFeeder goes through PCM whose format changes, in stored order. It seeks by starting again, reading no sound.
type packetFeeder struct {
	queue          *soundQueue
	track          *demux.Track
	movieTimescale uint32
	edits          *timeline.Arriving
	next           int64
}

func (f *packetFeeder) rewind() (err error) {
	f.next = 0
	f.edits, err = timeline.NewArriving(f.track.Track, f.movieTimescale)
	return err
}

func (f *packetFeeder) feed() error {
	if f.next >= f.track.Len() {
		return io.EOF
	}
	p, err := f.track.Packet(f.next)
	if err != nil {
		return err
	}
	heard, err := f.edits.Sound(p)
	if err != nil {
		return err
	}
	for _, piece := range heard {
		f.queue.addPacket(piece)
	}
	f.next += max(p.Count, 1)
	return nil
}

func (f *packetFeeder) seek(t time.Duration) error {
	f.queue.restart(t)
	return f.rewind()
}
