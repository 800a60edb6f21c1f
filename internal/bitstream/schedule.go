package bitstream

import (
	"slices"

	"github.com/uncv-go/uncv/media"
)

// Schedule works out when frames are to be decoded, which muxers ask for and not every container
// says. Each is decoded when the frame is shown that lies as many places back as any is reordered.
type Schedule struct {
	// Delay is that number of places. It starts as the bitstream's word, and grows as frames need.
	Delay int

	// times are those of the latest samples, of which the last few are waiting.
	times   []int64
	waiting int
	// step is the first frame's duration, by which times go on before the start.
	step int64
	// last is the time that was given last, if any has been.
	last    int64
	started bool
}

// Put takes the next sample. A delay can grow smoothly only if the caller puts [MostReordered] ahead.
func (s *Schedule) Put(sample media.Sample) {
	if len(s.times) == 0 {
		s.step = max(int64(sample.Duration), 1)
	}
	place, _ := slices.BinarySearch(s.times, ShownAt(sample))
	s.Delay = min(max(s.Delay, len(s.times)-place), MostReordered)
	s.times = append(s.times, sample.Time)
	s.waiting++
}

// Next returns when the first sample that waits is to be decoded.
func (s *Schedule) Next() int64 {
	own := len(s.times) - s.waiting
	time := s.times[max(own-s.Delay, 0)] - int64(max(s.Delay-own, 0))*s.step
	if s.started && time <= s.last {
		// The delay has grown, so the next few follow closely.
		time = s.last + max(s.step/MostReordered, 1)
	}
	s.last = time
	s.started = true
	s.waiting--
	if own >= MostReordered {
		s.times = slices.Delete(s.times, 0, 1)
	}
	return time
}
