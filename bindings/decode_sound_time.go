//go:build cgo

package bindings

import (
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// These are in seconds.
const (
	// soundLookahead is how long timestamps must keep to a new place to be believed. Many jitter.
	soundLookahead = 0.8
	// smallestStep is the least sudden change that is taken for a gap or an overlap.
	smallestStep = 0.002
	// mostDrift is how far a slow or fast clock may take the sound from its timestamps before that is made up for.
	mostDrift = 0.04
	// Timestamps that go back or on by more than these start anew.
	longestOverlap, longestSoundPause = 1, 3600
	// codecFiller is the most that encoders add at the two sides of a join.
	codecFiller = 0.1
)

// The warnings of sound that does not keep to its timestamps, each for a track's ID.
const (
	soundPauses   = "sound track %d pauses; silence keeps it in step"
	soundJumps    = "the timestamps of sound track %d jump; its samples are laid end to end there"
	fillerAtJoin  = "at a join, the filler that the encoders added to sound track %d overlaps and is left out"
	soundOverlaps = "sound track %d overlaps itself; samples are dropped to keep it in step"
)

// soundClock compares a track's timestamps with the sound that has been given. Its times are in seconds.
type soundClock struct {
	// given is where the next frame will be heard, from the track's start.
	given float64
	// lateness is how much later than that the last frame's timestamp was.
	lateness float64
}

func lengthOf(frame *astiav.Frame) float64 {
	return float64(frame.NbSamples()) / float64(max(frame.SampleRate(), 1))
}

// latenessOf returns how much later a frame's timestamp is than the time at which it would be heard.
func (s *soundIn) latenessOf(frame *astiav.Frame, heard float64) (lateness float64, known bool) {
	time := av.Time(frame)
	if time == astiav.NoPtsValue || s.first == astiav.NoPtsValue {
		return 0, false
	}
	return float64(time-s.first)*s.stream.TimeBase().Float64() - heard, true
}

// isRounding reports whether the rounding of two timestamps explains a lateness.
func (s *soundIn) isRounding(lateness float64) bool {
	unit := s.stream.TimeBase().Float64()
	return math.Abs(lateness) <= unit+1/float64(max(s.soundFormat.Rate, 1))
}

// needsLookahead reports whether it takes more frames to tell where the next one belongs.
func (s *soundIn) needsLookahead() bool {
	lateness, _ := s.latenessOf(s.frames[0], s.clock.given)
	if s.isRounding(lateness) {
		return false
	}
	var waiting float64
	for _, frame := range s.frames {
		waiting += lengthOf(frame)
	}
	return waiting < soundLookahead
}

// lastingLateness returns the least lateness of the waiting frames, or zero if they disagree on its sign.
func (s *soundIn) lastingLateness() float64 {
	least, most := math.Inf(1), math.Inf(-1)
	heard := s.clock.given
	for _, frame := range s.frames {
		if lateness, known := s.latenessOf(frame, heard); known {
			least = min(least, lateness)
			most = max(most, lateness)
		}
		heard += lengthOf(frame)
	}
	return max(least, 0) + min(most, 0)
}

// keepInSync finds any gap or overlap before the next frame, and sets the pause or the excess that makes up for it.
func (s *soundIn) keepInSync() {
	frame := s.frames[0]
	lateness, known := s.latenessOf(frame, s.clock.given)
	if !known {
		return
	}
	isStep := math.Abs(lateness-s.clock.lateness) > smallestStep
	s.clock.lateness = lateness
	if s.passesJoin(av.Time(frame)) {
		s.makeUpFor(lateness, true)
		return
	}
	if s.isRounding(lateness) {
		return
	}
	switch lasting := s.lastingLateness(); {
	case s.isRounding(lasting):
	case !isStep && math.Abs(lasting) <= mostDrift:
		if math.Abs(lasting) > smallestStep {
			s.note("sound track %d drifts from its timestamps, by less than %g s; it is left as it is",
				s.info.ID, mostDrift)
		}
	case math.Abs(lateness-lasting) <= smallestStep:
		s.makeUpFor(lateness, false)
	default:
		s.makeUpFor(lasting, false)
	}
}

// passesJoin reports whether a frame's timestamp is the first of another recording.
func (s *soundIn) passesJoin(time int64) bool {
	joins := slices.Contains(s.joinTimes, time)
	if joins {
		s.joinTimes = s.joinTimes[slices.Index(s.joinTimes, time)+1:]
	}
	return joins
}

func (s *soundIn) makeUpFor(lateness float64, atJoin bool) {
	longestPause := float64(longestSoundPause)
	if s.isBroadcast() {
		longestPause = longestBroadcastPause
	}
	id := s.info.ID
	rate := float64(s.soundFormat.Rate)
	instants := int64(math.Round(lateness * rate))
	s.clock.given += float64(instants) / rate
	s.clock.lateness -= float64(instants) / rate
	switch {
	case instants == 0:
	case !atJoin && (lateness > longestPause || lateness < -longestOverlap):
		s.note(soundJumps, id)
	case instants > 0:
		s.note(soundPauses, id)
		s.pause = instants
	case atJoin && -lateness <= codecFiller:
		s.note(fillerAtJoin, id)
		s.excess -= instants
	default:
		s.lossOf(id, media.SubjectValues, soundOverlaps, id)
		s.excess -= instants
	}
}
