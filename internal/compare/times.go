package compare

import (
	"math"
	"reflect"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
)

// eitherIsRounded reports whether a stream's times have been through a foreign container.
func eitherIsRounded(a, b *source.Stream) bool {
	return a.Times == source.ShownTimes || b.Times == source.ShownTimes
}

// sameTime allows for rounding: to a millisecond in foreign containers, and to a tick in any.
func sameTime(a *source.Stream, timeA int64, b *source.Stream, timeB int64) bool {
	tolerance := 0.5 / float64(max(a.Timescale, b.Timescale))
	if eitherIsRounded(a, b) {
		tolerance = 0.0011
	}
	secondsA := float64(timeA) / float64(a.Timescale)
	secondsB := float64(timeB) / float64(b.Timescale)
	return math.Abs(secondsA-secondsB) < tolerance
}

func (c *comparison) compareTimes(a, b *source.Sample) {
	switch {
	case a.Stream.Timeless || b.Stream.Timeless:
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
	editsA := c.sides[0].EditsInWords(a)
	editsB := c.sides[1].EditsInWords(b)
	// Without one track's edits, the output moves them all.
	if editsA != editsB && !c.Account.LostAny(account.Edits) {
		c.postpone(differ(Timing, noFrame, "the edits of %v are %s against %s", a, editsA, editsB))
	}
}

func (c *comparison) compareTimecodes() error {
	texts := [2]string{"none", "none"}
	for i, side := range c.sides {
		code, err := side.Timecode()
		if err != nil {
			return err
		}
		if code != nil {
			texts[i] = code.String()
		}
	}
	if texts[0] != texts[1] && !c.Account.Lost(account.Key{Kind: account.Timecode}) {
		c.postpone(differ(Timecode, 0, "the timecode is %s against %s", texts[0], texts[1]))
	}
	return nil
}
