//go:build cgo

package bindings

import (
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
)

// MovieReader gives the picture and the PCM sound of a file or a stream as
// FFmpeg's frames, in order of time and as a player shows them: edit lists are
// applied, and all timestamps count from the start of the movie. A pause within
// sound is filled with silence. A track that starts late has a late first timestamp.
//
// If a track's description changes on the way, so do its frames: in size or
// labels, in rate or channels, and in format unless the options fix that.
//
// A reader is for one goroutine at a time. Many may share a file.
type MovieReader struct {
	// Tracks are those that give frames: by default the picture, and then the sound.
	Tracks []*MovieTrack

	options      MovieReaderOptions
	sampleFormat astiav.SampleFormat
	warner       warner
	// supply is nil once the reader is closed.
	supply supply
}

// MovieReaderOptions adjust a [MovieReader]. The zero value gives the main picture and all PCM, as they are stored.
type MovieReaderOptions struct {
	// Tracks, unless empty, chooses the tracks and their order. One that cannot
	// be given, such as coded sound, is then an error and not a warning.
	Tracks []media.TrackID
	// PixelFormat is FFmpeg's name of the format of every picture. See [NewFrameReaderAs].
	PixelFormat string
	// SampleFormat is FFmpeg's name of the format of all sound, such as "fltp". If it is
	// empty, sound comes in the packed format that holds it exactly, 24 bits in the top of "s32".
	SampleFormat string

	// Follow is for a stream that may grow after its end. The reader then holds back
	// what it needs to keep frames whole and in order, until [MovieReader.StopFollowing].
	Follow bool
	// MaxWait is how far one track of a stream may get ahead while the reader waits for
	// another, so as to keep the order. It should exceed a fragment. Zero means ten seconds.
	MaxWait time.Duration

	// Limits bound how often edits may repeat media, and the memory of the frames that wait.
	Limits media.Limits
	// Warn, unless nil, hears once of each thing that is lost or assumed.
	Warn func(media.Warning)
}

// MovieTrack is one track of a [MovieReader].
type MovieTrack struct {
	// ID is zero for the picture of an image item.
	ID media.TrackID
	// MediaType is video or audio.
	MediaType astiav.MediaType

	timescale uint32
	queue     frameQueue
}

// frameQueue holds what is known of a track's coming frames. Its times are timestamps.
type frameQueue interface {
	// peek returns when the next frame starts or, unless that is ready, the earliest that it can.
	// atEnd says that nothing will be added.
	peek(atEnd bool) (start int64, isReady bool)
	// take gives the frame that is ready. After a failure that is still the next, until skip.
	take(to *astiav.Frame) error
	skip()
	bytesHeld() int64
	describe(to *astiav.CodecParameters)
	free()
}

// supply fills the queues of a reader's tracks.
type supply interface {
	// addTrack adds one that the options name, and addUsual those to give if they name none.
	addTrack(id media.TrackID) error
	addUsual() error
	// read gives the earliest frame of any track.
	read(to *astiav.Frame) (*MovieTrack, error)
	seek(t time.Duration) error
}

func newMovieReader(options MovieReaderOptions) *MovieReader {
	return &MovieReader{options: options, warner: newWarner(options.Warn)}
}

// open adds the tracks of a supply, and returns the reader unless that fails.
func (r *MovieReader) open(s supply) (_ *MovieReader, err error) {
	if r.sampleFormat, err = findSampleFormat(r.options.SampleFormat); err != nil {
		return nil, err
	}
	if len(r.options.Tracks) > 0 {
		err = r.addChosen(s.addTrack)
	} else {
		err = s.addUsual()
	}
	if err != nil {
		return nil, err
	}
	r.supply = s
	return r, nil
}

// addChosen adds the tracks that the options name.
func (r *MovieReader) addChosen(add func(media.TrackID) error) error {
	for i, id := range r.options.Tracks {
		if slices.Contains(r.options.Tracks[:i], id) {
			return fmt.Errorf("track %d is chosen twice", id)
		}
		if err := add(id); err != nil {
			return fmt.Errorf("track %d: %w", id, err)
		}
	}
	return nil
}

// leaveOut warns of a track that was not asked for by name, and cannot be given.
func (r *MovieReader) leaveOut(id media.TrackID, cause error) {
	r.warner.lossOf(id, media.SubjectValues, "track %d is left out: %v", id, cause)
}

// checkPCM returns an error unless a track is uncompressed sound throughout.
func checkPCM(track *media.Track) error {
	if track.Handler != media.HandlerSound || len(track.Descriptions) == 0 {
		return fmt.Errorf("%w: it is neither picture nor sound", media.ErrUnsupported)
	}
	if slices.ContainsFunc(track.Descriptions, func(d *media.Description) bool { return d.Sound == nil }) {
		return fmt.Errorf("%w: its sound is coded, and only PCM is given as frames", media.ErrUnsupported)
	}
	return nil
}

func (r *MovieReader) newPictureQueue(video *demux.Video) (*pictureQueue, error) {
	request := pictureRequest{pixelFormat: r.options.PixelFormat, asConverted: true}
	maker, err := newPictureMaker(video, request, r.warner)
	return &pictureQueue{pictureMaker: maker}, err
}

func (r *MovieReader) addPicture(id media.TrackID, timescale uint32, q *pictureQueue) *MovieTrack {
	t := &MovieTrack{ID: id, MediaType: astiav.MediaTypeVideo, timescale: timescale, queue: q}
	r.Tracks = append(r.Tracks, t)
	return t
}

// addSound adds a track that starts with some PCM, played at a rate.
func (r *MovieReader) addSound(id media.TrackID, first *media.Sound, rate uint32) (*MovieTrack, *soundQueue) {
	q := &soundQueue{track: id, warner: r.warner, asked: r.sampleFormat}
	q.first = q.shapeOf(first, rate).given
	t := &MovieTrack{ID: id, MediaType: astiav.MediaTypeAudio, timescale: rate, queue: q}
	r.Tracks = append(r.Tracks, t)
	return t, q
}

// ReadFrame replaces the content of frame by the earliest of any track and returns
// that track, or [io.EOF]. The memory is counted by reference, and may outlive the reader.
//
// After a failure to read a file, the same frame is tried again. A stream that
// has ended, even with [media.ErrTruncated], goes on if more of it has arrived.
func (r *MovieReader) ReadFrame(frame *astiav.Frame) (_ *MovieTrack, err error) {
	defer guard.Contain(&err)
	if r.supply == nil {
		return nil, fs.ErrClosed
	}
	return r.supply.read(frame)
}

// SeekTime moves all tracks to a time of the movie. The next picture is the one that is
// shown then, so it may start earlier. Sound starts with the sample that is heard then.
// A stream cannot seek.
func (r *MovieReader) SeekTime(t time.Duration) (err error) {
	defer guard.Contain(&err)
	if r.supply == nil {
		return fs.ErrClosed
	}
	return r.supply.seek(max(t, 0))
}

// StopFollowing says that the stream will grow no more, so that its end releases all that is held back.
func (r *MovieReader) StopFollowing() { r.options.Follow = false }

// Close frees the reader's memory. It leaves the file or the stream open.
func (r *MovieReader) Close() {
	for _, t := range r.Tracks {
		t.queue.free()
	}
	r.supply = nil
}

// TimeBase returns the unit of the track's timestamps. For sound it is one sample at the first rate.
func (t *MovieTrack) TimeBase() astiav.Rational { return perSecond(t.timescale) }

// FillParameters describes the track's first frame, as raw video or as PCM.
func (t *MovieTrack) FillParameters(to *astiav.CodecParameters) { t.queue.describe(to) }

// SetFrameSize gives every later frame of sound so many samples per channel, as
// an encoder's FrameSize asks. Only the last frame is shorter, and one before a change
// of format. With zero, as at the start, frames have any number up to 1024.
func (t *MovieTrack) SetFrameSize(samples int) error {
	const most = 1 << 20
	q, isSound := t.queue.(*soundQueue)
	switch {
	case !isSound:
		return fmt.Errorf("track %d is not sound, so it has no frame size", t.ID)
	case samples < 0 || samples > most:
		return fmt.Errorf("a frame cannot have %d samples; the most is %d", samples, most)
	}
	q.frameSize = int64(samples)
	return nil
}

// seconds converts a timestamp, so that those of two tracks can be compared.
func (t *MovieTrack) seconds(timestamp int64) float64 {
	return float64(timestamp) / float64(t.timescale)
}

// take gives the track's next frame, and leaves an empty one if that fails.
func (t *MovieTrack) take(to *astiav.Frame) (*MovieTrack, error) {
	if err := t.queue.take(to); err != nil {
		to.Unref()
		return nil, t.failure(err)
	}
	return t, nil
}

func (t *MovieTrack) failure(cause error) error {
	if t.ID == 0 {
		return cause
	}
	return fmt.Errorf("track %d: %w", t.ID, cause)
}

// tickAt returns the tick that is under way at a time. A Duration drops the last fraction of a nanosecond of most.
func tickAt(t time.Duration, timescale uint32) int64 {
	const longest = 1 << 62
	return media.Rescale(min(int64(t), longest)+1, uint32(time.Second), timescale) - 1
}
