package compare

import (
	"math"
	"reflect"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// eitherIsRounded reports whether a stream's times have been through a foreign container.
func eitherIsRounded(a, b *source.Stream) bool {
	return a.Times == source.ShownTimes || b.Times == source.ShownTimes
}

// containerRounding is in seconds: a little over the millisecond to which foreign containers round.
const containerRounding = 0.0011

// tolerance returns the seconds by which two streams' times can differ through rounding alone.
func tolerance(a, b *source.Stream) float64 {
	tick := 1 / float64(max(a.Timescale, b.Timescale))
	switch {
	case eitherIsRounded(a, b):
		return containerRounding
	case a.Handler == media.HandlerSound:
		// Sound cannot start between two of its samples.
		return 1.01 * tick
	default:
		return tick / 2
	}
}

func inSeconds(s *source.Stream, time int64) float64 { return float64(time) / float64(s.Timescale) }

func sameTime(a *source.Stream, timeA int64, b *source.Stream, timeB int64) bool {
	return math.Abs(inSeconds(a, timeA)-inSeconds(b, timeB)) < tolerance(a, b)
}

// cadence finds out whether a picture's frames keep to its rate.
type cadence struct {
	// next is when the frame after the last one is due, times the rate's numerator.
	next    int64
	started bool
	varies  bool
}

func (c *cadence) add(s *source.Sample) {
	rate := s.Stream.Rate
	// The products may wrap round, but do so alike.
	time := s.Time * rate.Num
	c.varies = c.varies || c.started && time != c.next
	c.next = time + rate.Den*int64(s.Stream.Timescale)
	c.started = true
}

// compareRates tells close rates apart in a film that ends before they are a millisecond apart.
func (c *comparison) compareRates() {
	a, b := c.mains()
	hasRates := !a.Timeless && !b.Timeless && !c.cadences[0].varies && !c.cadences[1].varies
	if hasRates && c.frames > 1 && !c.Account.Lost(source.FrameTimesKey(a)) && !a.Rate.Equal(b.Rate) {
		c.postpone(differ(Timing, noFrame, "the frame rate is %v against %v", a.Rate, b.Rate))
	}
}

func (c *comparison) compareTimes(a, b *source.Sample) {
	c.cadences[0].add(a)
	c.cadences[1].add(b)
	switch {
	case a.Stream.Timeless || b.Stream.Timeless || c.Account.Lost(source.FrameTimesKey(a.Stream)):
	case !sameTime(a.Stream, a.Time, b.Stream, b.Time):
		c.postpone(differ(Timing, c.frames, "frame %d starts at %s against %s",
			c.frames, timeline.InSeconds(a.Stream, a.Time), timeline.InSeconds(b.Stream, b.Time)))
	case eitherIsRounded(a.Stream, b.Stream):
		// Such containers often state no duration.
	case !sameTime(a.Stream, a.End(), b.Stream, b.End()):
		c.postpone(differ(Timing, c.frames, "frame %d ends at %s against %s",
			c.frames, timeline.InSeconds(a.Stream, a.End()), timeline.InSeconds(b.Stream, b.End())))
	}
}

func (c *comparison) compareFrameData(a, b *source.Sample) {
	same := a.ContentID == b.ContentID && reflect.DeepEqual(a.Timestamp, b.Timestamp)
	if !same && !c.Account.Lost(account.Key{Kind: account.FrameData}) {
		c.postpone(differ(Timing, c.frames, "frame %d: the TAI timestamp or the content ID differs", c.frames))
	}
}

func (c *comparison) compareEdits(a, b *source.Stream) {
	for side, s := range []*source.Stream{a, b} {
		if c.sides[side].LeavesOutHidden(s) {
			c.notCompared("what the edit lists of %s hide", c.name(side))
		}
	}
	// A single picture has no times for edits to move.
	if a.Timeless || b.Timeless {
		return
	}
	// A cut of coded samples gets edits of its own, which hide their ends.
	if c.sides[0].IsCut() && !a.IsPicture() && !a.IsPCM() {
		return
	}
	editsA := c.sides[0].EditsInWords(a)
	editsB := c.sides[1].EditsInWords(b)
	// Without one track's edits, the output moves them all.
	if editsA != editsB && !c.Account.LostAny(account.Edits) {
		c.postpone(differ(Timing, noFrame, "the edits of %v are %s against %s", a, editsA, editsB))
	}
}
