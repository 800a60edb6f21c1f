//go:build cgo

package bindings

import (
	"cmp"
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// soundTimes is how far an encoder of sound has come. It counts in the encoder's instants.
type soundTimes struct {
	started bool
	// now is the time of the next frame for the codec.
	now int64
	// excess counts the instants that are still to be dropped.
	excess int64
}

// put queues a frame that is shown at a time of the track. Only the first one's time counts: the rest follow on.
func (s *soundOut) put(frame *astiav.Frame, time int64) error {
	if !s.started {
		s.start(time)
	}
	if err := s.queue.Put(frame); err != nil {
		return err
	}
	if dropped := min(s.excess, int64(s.queue.Len())); dropped > 0 {
		s.excess -= dropped
		if err := s.queue.Take(s.frame, int(dropped)); err != nil {
			return err
		}
	}
	return s.drain(cmp.Or(s.context.FrameSize(), 1))
}

func (s *soundOut) start(time int64) {
	// What comes before time zero only gets a decoder going.
	var earliest int64
	if s.isUntimed() {
		// The encoder's filler takes the place of so much sound, or else all of it would be late.
		earliest = int64(av.SoundDelay(s.context))
	}
	first := s.instants(time)
	s.started = true
	s.now = max(first, earliest)
	s.excess = s.now - first
}

func (s *soundOut) instants(time int64) int64 {
	return astiav.RescaleQ(time, perSecond(s.info.Timescale), s.context.TimeBase())
}

// catchUp fills a gap before a time of the track with silence, or has an overlap dropped.
func (s *soundOut) catchUp(time int64, tolerance float64) error {
	rate := int64(s.queue.Format.Rate)
	gap := s.instants(time) - s.end()
	switch length := float64(gap) / float64(rate); {
	case !s.started, math.Abs(length) <= tolerance:
		return nil
	case length < -longestOverlap || length > longestSoundPause:
		s.note(soundJumps, s.info.ID)
		return nil
	case length < 0:
		s.lossOf(s.info.ID, media.SubjectValues, soundOverlaps, s.info.ID)
		s.excess -= gap
		return nil
	}
	s.note(soundPauses, s.info.ID)
	return s.putSilence(gap)
}

// end returns when the sound so far ends.
func (s *soundOut) end() int64 { return s.now + int64(s.queue.Len()) - s.excess }

// endWithPicture makes the sound as long as the frames, where the muxer would drop frames that have none.
func (s *soundOut) endWithPicture() error {
	for _, t := range s.tracks {
		frames, timeBase, isVideo := lengthOfVideo(t)
		if !isVideo || !s.storesSoundInFrames() {
			continue
		}
		missing := astiav.RescaleQ(frames, timeBase, s.context.TimeBase()) - s.end()
		length := math.Abs(float64(missing)) / float64(s.queue.Format.Rate)
		if missing < 0 {
			s.lossOf(s.info.ID, media.SubjectValues,
				"the last %.3f s of sound track %d are dropped: %s ends with the picture",
				length, s.info.ID, s.muxer.Name())
		} else if missing > 0 {
			s.note("sound track %d gets %.3f s of silence, to end with the picture", s.info.ID, length)
		}
		return s.putSilence(missing)
	}
	return nil
}

// lengthOfVideo returns how long a track is in a container without timestamps, if it is one of video.
func lengthOfVideo(t outTrack) (frames int64, timeBase astiav.Rational, isVideo bool) {
	switch v := t.(type) {
	case *videoOut:
		return max(v.next, 0), v.timeBase, true
	case *codedVideoOut:
		return v.taken(), v.timeBase, true
	default:
		return 0, timeBase, false
	}
}

func (s *soundOut) putSilence(instants int64) error {
	// A second at a time, so that a long pause needs little memory.
	second := int64(s.queue.Format.Rate)
	for ; instants > 0; instants -= second {
		if err := s.queue.Format.Allocate(s.frame, int(min(instants, second))); err != nil {
			return err
		}
		av.Silence(s.frame)
		if err := s.put(s.frame, 0); err != nil {
			return err
		}
	}
	return nil
}

// drain encodes for as long as so many instants wait.
func (s *soundOut) drain(least int) error {
	for s.queue.Len() >= least {
		// A codec without a frame size of its own gets up to a tenth of a second.
		frameSize := cmp.Or(s.context.FrameSize(), max(s.queue.Format.Rate/10, 1))
		count := min(s.queue.Len(), frameSize)
		if err := s.queue.Take(s.frame, count); err != nil {
			return err
		}
		s.frame.SetPts(s.now)
		s.now += int64(count)
		if err := s.encode(s.context, s.frame, nil); err != nil {
			return err
		}
	}
	return nil
}
