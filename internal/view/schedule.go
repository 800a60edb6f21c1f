package view

import (
	"math"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/uncv-go/uncv/internal/timeline"
)

// schedule puts the packets of several lanes in the order in which they are due. Of
// packets at one time, the earlier lane's comes first. Many goroutines may use it.
type schedule struct {
	lanes []lane
	// timescale is that of the schedule's own times.
	timescale uint32
}

// never is when the packet after a lane's last is due.
const never = math.MaxInt64

// due returns the time by which packet n of lane i gets its place.
func (s *schedule) due(i int, n int64) int64 {
	l := s.lanes[i]
	if n >= l.Len() {
		return never
	}
	return timeline.Nearest(l.Due(n), l.Timescale(), s.timescale)
}

// start returns from when packet n of lane i is shown.
func (s *schedule) start(i int, n int64) int64 {
	l := s.lanes[i]
	return timeline.Nearest(l.Start(n), l.Timescale(), s.timescale)
}

// end returns until when packet n of lane i is shown.
func (s *schedule) end(i int, n int64) int64 {
	l := s.lanes[i]
	return timeline.Nearest(l.End(n), l.Timescale(), s.timescale)
}

// place is a point between two packets of a schedule.
type place struct {
	// passed counts the packets of each lane that come before it, and upcoming has when the next is due.
	passed, upcoming []int64
}

func (s *schedule) placeAfter(passed []int64) place {
	p := place{passed: passed}
	for i, n := range passed {
		p.upcoming = append(p.upcoming, s.due(i, n))
	}
	return p
}

// next returns the lane and the number of the packet that follows a place, which must not be the end.
func (p place) next() (i int, n int64) {
	i = slices.Index(p.upcoming, slices.Min(p.upcoming))
	return i, p.passed[i]
}

// advance moves a place past the next packet, which is of lane i.
func (s *schedule) advance(p place, i int) {
	p.passed[i]++
	p.upcoming[i] = s.due(i, p.passed[i])
}

// section is a part of a file that has some bytes for each packet, in the schedule's order.
type section struct {
	*schedule
	// bytesBefore returns the section's bytes for the first n packets of lane i.
	bytesBefore func(i int, n int64) int64
	// latest is where the last read ended. The next one mostly goes on from there.
	latest atomic.Pointer[[]int64]
}

// offsetAfter returns the section's bytes for so many packets of each lane.
func (s *section) offsetAfter(passed []int64) (offset int64) {
	for i, n := range passed {
		offset += s.bytesBefore(i, n)
	}
	return offset
}

// sizeOf returns the section's bytes for packet n of lane i.
func (s *section) sizeOf(i int, n int64) int64 { return s.bytesBefore(i, n+1) - s.bytesBefore(i, n) }

// all returns the number of packets in each lane.
func (s *schedule) all() (counts []int64) {
	for _, l := range s.lanes {
		counts = append(counts, l.Len())
	}
	return counts
}

func (s *section) size() int64 { return s.offsetAfter(s.all()) }

// find returns the place before the packet that an offset is in, and how far into that packet's bytes it is.
func (s *section) find(offset int64) (place, int64) {
	if latest := s.latest.Load(); latest != nil {
		p := s.placeAfter(slices.Clone(*latest))
		if into, found := s.walk(p, offset, 2*len(s.lanes)); found {
			return p, into
		}
	}
	p := s.placeAfter(s.search(offset))
	into, _ := s.walk(p, offset, math.MaxInt)
	return p, into
}

// remember notes where a read has ended. The place must not move again.
func (s *section) remember(p place) { s.latest.Store(&p.passed) }

// walk advances a place by up to so many steps, until an offset is in the next packet.
func (s *section) walk(p place, offset int64, steps int) (into int64, found bool) {
	into = offset - s.offsetAfter(p.passed)
	for ; into >= 0 && steps > 0; steps-- {
		i, n := p.next()
		size := s.sizeOf(i, n)
		if into < size {
			return into, true
		}
		into -= size
		s.advance(p, i)
	}
	return 0, false
}

// search counts the packets that come before the time of the one that an offset is in.
func (s *section) search(offset int64) []int64 {
	low, high := make([]int64, len(s.lanes)), s.all()
	early, late := int64(never), int64(0)
	for i, count := range high {
		early = min(early, s.due(i, 0))
		late = max(late, s.due(i, count-1)+1)
	}
	// The packets before the early time are low, and those before the late one high. The offset lies between.
	for late-early > 1 {
		time := early + (late-early)/2
		middle := make([]int64, len(low))
		for i := range middle {
			isLater := func(n int) bool { return s.due(i, low[i]+int64(n)) >= time }
			middle[i] = low[i] + int64(sort.Search(int(high[i]-low[i]), isLater))
		}
		if s.offsetAfter(middle) <= offset {
			early = time
			low = middle
		} else {
			late = time
			high = middle
		}
	}
	return low
}
