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
	unit, step int64
	// snaps means that a step is a whole number of ticks but not of units.
	snaps bool
	// jumps means that the container's times may start anew.
	jumps bool
	// first is the timestamp of time zero. now is when the next frame starts.
	first, shift, now int64
}

func newClock(base, rate media.Rational, jumps bool) clock {
	const finest = 1 << 20
	base = cmp.Or(base, media.Rational{Num: rate.Den, Den: rate.Num})
	timescale := base.Den
	if common := int64(extension.LCM(int(base.Den), int(rate.Num))); common <= finest {
		timescale = common
	}
	c := clock{timescale: uint32(timescale), unit: base.Num * (timescale / base.Den), jumps: jumps}
	c.step = min(max((timescale*rate.Den+rate.Num/2)/rate.Num, 1), math.MaxUint32)
	c.snaps = timescale%rate.Num == 0 && c.step%c.unit != 0
	return c
}

func (c *clock) ticks(units int64) int64 {
	const latest = 1 << 60
	ticks := min(max(units, -latest/c.unit), latest/c.unit) * c.unit
	if exact := (ticks + c.step/2) / c.step * c.step; c.snaps && max(ticks-exact, exact-ticks) < c.unit {
		return exact
	}
	return ticks
}

// advance places a frame, given its stated duration and the next one's timestamp. Either may be missing.
func (c *clock) advance(stated, next int64) (time int64, duration uint32, repaired bool) {
	length := c.step
	if stated > 0 {
		length = min(c.ticks(stated), math.MaxUint32)
	}
	if next != astiav.NoPtsValue {
		if c.first == astiav.NoPtsValue {
			c.first = next - (c.now+length)/c.unit
		}
		const longestPause = 10
		gap := c.ticks(next-c.first) + c.shift - c.now
		switch {
		case gap > 0 && gap <= math.MaxUint32 && (!c.jumps || gap <= longestPause*int64(c.timescale)):
			length = gap
		case gap <= 0 && gap > -2*c.step:
			// A frame or two share a time. Those after them keep theirs.
			length, repaired = c.unit, true
		default:
			c.shift, repaired = c.shift+length-gap, true
		}
	}
	time, c.now = c.now, c.now+length
	return time, uint32(length), repaired
}
