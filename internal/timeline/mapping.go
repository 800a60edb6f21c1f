package timeline

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// segment is a stretch of a track's stored media, and when it is shown.
//
// Its times are in seconds, because they come from three timescales. A float64
// has them to a nanosecond for a hundred days, and they are rounded to ticks only once.
type segment struct {
	shown, stored float64
	// length is as it is shown. It is infinite if the segment takes all the media that is left.
	length float64
	// rate is 1 at normal speed, and 0 for a frame that stands still.
	rate float64
}

var forEver = math.Inf(1)

func (s segment) shownEnd() float64 { return s.shown + s.length }

func (s segment) storedEnd() float64 { return s.storedAt(s.shownEnd()) }

func (s segment) storedAt(shown float64) float64 {
	if s.rate == 0 {
		return s.stored
	}
	return s.stored + (shown-s.shown)*s.rate
}

// from returns the segment with its start moved, either way, to a time at which it is shown.
func (s segment) from(shown float64) segment {
	return segment{shown: shown, stored: s.storedAt(shown), length: s.shownEnd() - shown, rate: s.rate}
}

// mapping says when each of a track's stored samples is shown. Its segments are
// in the order of showing, and do not overlap there.
type mapping []segment

// delayedBy returns the mapping that shows all media from a stored time on, so many seconds later.
func delayedBy(delay, start float64) mapping {
	return mapping{{shown: start + delay, stored: start, length: forEver, rate: 1}}
}

// delay returns how much later than it is stored the first segment is shown.
func (m mapping) delay() float64 {
	if len(m) == 0 {
		return 0
	}
	return m[0].shown - m[0].stored
}

// after returns the segments that end after a time.
func (m mapping) after(shown float64) mapping {
	return m[sort.Search(len(m), func(i int) bool { return m[i].shownEnd() > shown }):]
}

// until returns the mapping without what lies past a stored time.
func (m mapping) until(storedEnd float64) (clipped mapping) {
	for _, s := range m {
		if s.rate > 0 {
			s.length = min(s.length, (storedEnd-s.stored)/s.rate)
		}
		if s.stored < storedEnd {
			clipped = append(clipped, s)
		}
	}
	return clipped
}

// joined makes one segment of any two that continue each other to within some
// seconds. With acrossGaps, that shows the media between them too.
func (m mapping) joined(tolerance float64, acrossGaps bool) (joined mapping) {
	for _, s := range m {
		if len(joined) > 0 {
			last := &joined[len(joined)-1]
			inStep := last.rate == s.rate && math.Abs(last.storedAt(s.shown)-s.stored) <= tolerance
			if inStep && (acrossGaps || s.shown-last.shownEnd() <= tolerance) {
				last.length = s.shownEnd() - last.shown
				continue
			}
		}
		joined = append(joined, s)
	}
	return joined
}

// rewinds counts the segments that start before the end of the one before.
func (m mapping) rewinds() (count int64) {
	for i := 1; i < len(m); i++ {
		if m[i].stored < m[i-1].storedEnd()-negligible {
			count++
		}
	}
	return count
}

// negligible is a time, in seconds, that is less than a sample of any sound.
const negligible = 1e-6

// sameAs reports whether two mappings agree to within some seconds.
func (m mapping) sameAs(other mapping, tolerance float64) bool {
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= tolerance }
	return slices.EqualFunc(m, other, func(a, b segment) bool {
		return a.rate == b.rate && near(a.shown, b.shown) && near(a.stored, b.stored) && near(a.length, b.length)
	})
}

// mappingOf returns what an edit list says, or nil if it only pauses.
func mappingOf(s *source.Stream, movieTimescale uint32) (m mapping) {
	var now float64
	for i, e := range s.Edits {
		length := seconds(e.Duration, movieTimescale)
		if e.Duration == 0 && i == len(s.Edits)-1 && e.Rate > 0 {
			length = forEver
		}
		if e.MediaTime != media.EmptyEdit && length > 0 {
			rate := float64(max(e.Rate, 0)) / media.NormalRate
			m = append(m, segment{shown: now, stored: seconds(e.MediaTime, s.Timescale), length: length, rate: rate})
		}
		now += length
	}
	return m.joined(negligible, false)
}

func seconds(ticks int64, timescale uint32) float64 {
	return float64(ticks) / float64(cmp.Or(timescale, 1))
}

// ticks is the inverse of [seconds]. A time that is too far off becomes [unknown], or its negative.
func ticks(seconds float64, timescale uint32) int64 {
	exact := seconds * float64(timescale)
	switch {
	case exact >= unknown:
		return unknown
	case exact <= -unknown:
		return -unknown
	default:
		return int64(math.Round(exact))
	}
}
