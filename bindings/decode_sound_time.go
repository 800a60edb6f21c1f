//go:build cgo

package bindings

import (
	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
)

// findPause compares the next frame's timestamp with the sound so far.
func (s *soundIn) findPause() {
	frame := s.frames[0]
	time := av.Time(frame)
	if time == astiav.NoPtsValue {
		return
	}
	second := int64(s.soundFormat.Rate)
	longest := 3600 * second
	if s.isBroadcast() {
		longest = longestBroadcastPause * second
	}
	// Some codecs' timestamps are off by up to a frame.
	tolerance := max(second/25, int64(frame.NbSamples())-1)
	due := astiav.RescaleQ(time-s.first, s.stream.TimeBase(), perSecond(s.info.Timescale)) - s.shift
	gap := due - s.now
	switch {
	case gap > tolerance && gap <= longest:
		s.note("sound track %d pauses; silence keeps it in step", s.info.ID)
		s.pause = gap
	case gap > tolerance || gap < -tolerance:
		s.note("the timestamps of sound track %d jump; its samples are laid end to end there", s.info.ID)
		s.shift += gap
	}
}
