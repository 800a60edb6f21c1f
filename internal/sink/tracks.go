package sink

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// trackSink writes each stream as a track of an MP4, HEIF or QuickTime file.
type trackSink struct {
	*boxFile
	// renames are the handlers that the container has other names for.
	renames map[media.FourCC]media.FourCC
	tracks  map[*source.Stream]*outTrack
	// timecode is the track for a timecode that the source has as a tag.
	timecode *mux.Track
	// reference is set if the samples stay in the input.
	reference *reference

	// These are in ticks of the main stream. fragment is the length of each, or
	// zero in a plain file, and fragmentEnd is when the present one ends.
	written, fragment, fragmentEnd int64
	// keepsFragmentsSmall means that their length is our choice, so that they end before they need a temporary file.
	keepsFragmentsSmall bool
	// fragmentBytes is the size of the frames in the present one.
	fragmentBytes int64
}

type outTrack struct {
	*mux.Track
	// start is the time of the first sample, or the expected one until the track has samples.
	start      int64
	hasSamples bool
}

func newTrackSink(job Job, options *Options, c container) *trackSink {
	s := &trackSink{boxFile: newBoxFile(job, options, c), tracks: map[*source.Stream]*outTrack{}}
	if options.Fragment > 0 {
		s.setFragment(options.Fragment)
	}
	return s
}

func (s *trackSink) setFragment(length time.Duration) {
	s.fragment = max(s.Timeline.Ticks(length), 1)
}

func (s *trackSink) Claim() (string, error) {
	if s.options.Compression != "" {
		return "", fault.WrongOptions("only a single image can be compressed; select one frame")
	}
	s.Account.KeepAll(account.Timecode, account.Tag, account.Box, account.Label, account.FrameData)
	s.Account.KeepAll(account.Setting)
	// Otherwise the tracks get new edits, which only place their samples.
	if s.Timeline.CarriesEdits() {
		s.Account.KeepAll(account.Edits)
	}
	for _, stream := range s.Timeline.Streams {
		s.claimStream(stream)
		s.reviewRepeat(stream)
	}
	s.claimItems(false)
	return "the output has no place for it", nil
}

// claimStream keeps any stream but a side picture that the container has no layout for.
func (s *trackSink) claimStream(stream *source.Stream) {
	key := account.TrackKey(stream.ID)
	if stream.IsPicture() && !stream.IsMain {
		// Start meets any other error again.
		if _, err := s.planAll(stream); errors.Is(err, media.ErrUnsupported) {
			s.Account.Drop(err.Error(), key)
		}
	}
	s.Account.Keep(key)
}

func (s *trackSink) Start(ctx context.Context, to Place) (err error) {
	if err := s.open(ctx, to, s.fragment > 0); err != nil {
		return err
	}
	if s.options.Reference {
		if s.reference, err = newReference(s.source.Name, to.Path, s.Account); err != nil {
			return err
		}
	}
	if err := s.addTracks(); err != nil {
		return err
	}
	// A fragmented file's header may be written before a late track's first sample comes.
	for stream, track := range s.tracks {
		track.start = s.Timeline.StartOf(stream)
	}
	s.setEdits()
	return nil
}

func (s *trackSink) Write(sample *source.Sample) (int64, error) {
	track := s.tracks[sample.Stream]
	if !track.hasSamples {
		track.hasSamples = true
		track.start = sample.Time
		s.setEdits()
	}
	if sample.Stream.IsMain {
		if err := s.endFragment(); err != nil {
			return 0, err
		}
		s.written += int64(sample.Duration)
	}
	switch {
	case sample.Stream.IsPicture():
		return s.writeFrame(track, sample)
	case s.reference.reaches(sample.Data):
		return 0, track.Refer(s.reference.location, sample.Data.Offset, sample.Packet)
	default:
		return 0, track.WritePacket(sample.Packet)
	}
}

// endFragment flushes before a main frame, if the fragment is long enough.
func (s *trackSink) endFragment() error {
	if s.fragment == 0 || s.written < s.fragmentEnd {
		return nil
	}
	s.fragmentEnd = s.written + s.fragment
	if s.written == 0 {
		return nil
	}
	return s.flush()
}

func (s *trackSink) flush() error {
	s.fragmentBytes = 0
	return fault.WithPath(s.options.Path, s.writer.Flush())
}

// makeRoom flushes before a frame of a size, if that would make the fragment too large for memory.
func (s *trackSink) makeRoom(size int64) (err error) {
	// The rest is for sound.
	const mostBytes = fileio.SpoolMemory * 7 / 8
	if s.keepsFragmentsSmall && s.fragmentBytes > 0 && s.fragmentBytes+size > mostBytes {
		err = s.flush()
	}
	s.fragmentBytes += size
	return err
}

func (s *trackSink) writeFrame(track *outTrack, sample *source.Sample) (int64, error) {
	made, err := s.planFor(sample.Stream, sample.Description)
	if err != nil {
		return 0, err
	}
	s.reviewOrientation(sample)
	out := sample.Sample
	out.Description = made.description
	out.Size = s.sizeOf(sample, made)
	if s.reference != nil {
		if !made.Copies(&sample.Frame) || !s.reference.reaches(sample.Data) {
			return 0, fmt.Errorf("%w: a reference needs frames whose bytes in the input are right as they are",
				media.ErrUnsupported)
		}
		return made.Size, track.Refer(s.reference.location, sample.Data.Offset, media.Packet{Sample: out})
	}
	if err := s.makeRoom(out.Size); err != nil {
		return 0, err
	}
	slot, err := track.Reserve(out)
	if err != nil {
		return 0, fault.WithPath(s.options.Path, err)
	}
	to := plan.Destination{Slot: slot, Size: out.Size}
	// A fragment's slot must be filled before the writer's next call.
	if s.fragment > 0 {
		return made.Size, s.Pool.Write(made.Plan, &sample.Frame, to)
	}
	return made.Size, s.send(sample, made, to)
}

func (s *trackSink) Finish() error {
	s.setEdits()
	if err := s.writeTimecodes(); err != nil {
		return err
	}
	if err := s.copyItems(0); err != nil {
		return err
	}
	return s.finish()
}

func (s *trackSink) ReadBack() ReadBack {
	r := ReadBack{Expected: s.selected, Review: s.review}
	if s.reference != nil {
		// The reference counts from where the file is going to be, and it is not there yet.
		r.OpenExternal = func(string) (media.Data, error) { return s.source.Input.Data, nil }
	}
	return r
}
