//go:build cgo

package bindings

import (
	"cmp"
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
)

// clock turns a stream's timestamps into frames that lie end to end from zero.
// Where the container rounded them, as Matroska does to milliseconds, it restores the exact rate.
type clock struct {
	timescale uint32
	// unit is the stream's time base and step a frame at the nominal rate, in ticks.
	unit float64
	step int64
	// snaps means that a step is a whole number of ticks but not of units.
	snaps bool
	// jumps means that the container's times may start anew.
	jumps bool
	// first is the timestamp of time zero.
	first int64
	// shift is the ticks that make up for all jumps so far.
	shift int64
	// now is when the next frame starts.
	now int64
}

func newClock(base, rate media.Rational, jumps bool) clock {
	base = cmp.Or(base, media.Rational{Num: rate.Den, Den: rate.Num})
	timescale := timescaleFor(base, rate)
	nearestStep := (timescale*rate.Den + rate.Num/2) / rate.Num
	return clock{
		timescale: uint32(timescale),
		unit:      float64(base.Num*timescale) / float64(base.Den),
		step:      min(max(nearestStep, 1), math.MaxUint32),
		snaps:     timescale%rate.Num == 0 && !isWholeUnits(base, rate),
		jumps:     jumps,
	}
}

// isWholeUnits reports whether a time base counts the frames of a rate exactly.
func isWholeUnits(base, rate media.Rational) bool { return rate.Den*base.Den%(rate.Num*base.Num) == 0 }

// timescaleFor returns one that counts a rate's frames exactly, and a time base's units as nearly as need be.
func timescaleFor(base, rate media.Rational) int64 {
	const finest, finestRate = 1 << 20, 1 << 24
	if common := int64(extension.LCM(int(base.Den), int(rate.Num))); common <= finest {
		return common
	}
	if isWholeUnits(base, rate) || rate.Num > finestRate {
		return base.Den
	}
	// Half a unit is fine enough, and so is a quarter of a sound sample.
	const quarterSample = 192000
	wanted := min(2*base.Den/base.Num+1, quarterSample)
	return (wanted + rate.Num - 1) / rate.Num * rate.Num
}

// ticks converts a time. One that rounding alone keeps from a whole number of frames becomes that number.
func (c *clock) ticks(units int64) int64 {
	// The bound keeps sums of times from overflowing.
	const latest = 1 << 60
	exact := min(max(float64(units)*c.unit, -latest), latest)
	wholeFrames := math.Round(exact/float64(c.step)) * float64(c.step)
	rounding := c.unit
	if c.jumps {
		rounding *= broadcastRounding
	}
	if c.snaps && math.Abs(exact-wholeFrames) < rounding {
		return int64(wholeFrames)
	}
	return int64(math.Round(exact))
}

// advance places a frame, given its stated duration and the next one's timestamp. Either may be missing.
func (c *clock) advance(stated, next int64) (time int64, duration uint32, repaired bool) {
	length := c.step
	if stated > 0 {
		length = min(c.ticks(stated), math.MaxUint32)
	}
	if next != astiav.NoPtsValue {
		length, repaired = c.lengthUntil(next, length)
	}
	time = c.now
	c.now += length
	return time, uint32(length), repaired
}

// lengthUntil returns the ticks from now to a timestamp, or makes up a length if that cannot be believed.
func (c *clock) lengthUntil(next, expected int64) (length int64, repaired bool) {
	if c.first == astiav.NoPtsValue {
		// The frames so far had no timestamps, and end where this one starts.
		c.first = next - int64(float64(c.now+expected)/c.unit)
	}
	gap := c.ticks(next-c.first) + c.shift - c.now
	startsAnew := c.jumps && gap > longestBroadcastPause*int64(c.timescale)
	switch {
	case gap > 0 && gap <= math.MaxUint32 && !startsAnew:
		return gap, false
	case gap <= 0 && gap > -2*c.step:
		// A frame or two share a time. Those after them keep theirs.
		return int64(math.Ceil(c.unit)), true
	default:
		c.shift += expected - gap
		return expected, true
	}
}
