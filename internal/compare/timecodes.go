package compare

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/timeline"
)

// compareTimecodes compares the timecode of every frame, whether it comes from a track or from a tag.
func (c *comparison) compareTimecodes() error {
	var all [2][]timeline.Timecodes
	for i, side := range c.sides {
		var err error
		if all[i], err = side.Timecodes(); err != nil {
			return err
		}
	}
	if c.Account.Lost(account.Key{Kind: account.Timecode}) {
		return nil
	}
	for i := range max(len(all[0]), len(all[1])) {
		if difference := c.compareTimecode(elementAt(all[0], i), elementAt(all[1], i)); difference != nil {
			c.postpone(difference)
		}
	}
	return nil
}

// elementAt returns the zero value past the end of a list.
func elementAt[T any](list []T, i int) (element T) {
	if i < len(list) {
		return list[i]
	}
	return element
}

func (c *comparison) compareTimecode(a, b timeline.Timecodes) error {
	first := [2]string{startInWords(a), startInWords(b)}
	if first[0] != first[1] {
		return differ(Timecode, 0, "the timecode is %s against %s", first[0], first[1])
	}
	// A tag is counted at the picture's rate, and a track has its own.
	if a.Stream != nil && b.Stream != nil {
		countA, countB := a.Runs[0].Format.FramesPerSecond, b.Runs[0].Format.FramesPerSecond
		if countA != countB {
			return differ(Timecode, 0, "the timecode counts %d frames a second against %d", countA, countB)
		}
	}
	jumpsAreLost := a.Stream != nil && c.Account.Lost(account.TrackKey(a.Stream.ID))
	for i := 1; i < max(len(a.Runs), len(b.Runs)) && !jumpsAreLost; i++ {
		x, y := elementAt(a.Runs, i), elementAt(b.Runs, i)
		if !sameJump(x, y) {
			return differ(Timecode, noFrame, "the timecode %s in %s, and %s in %s",
				jumpInWords(x), c.name(0), jumpInWords(y), c.name(1))
		}
	}
	return nil
}

func startInWords(t timeline.Timecodes) string {
	if len(t.Runs) == 0 {
		return "none"
	}
	return t.Runs[0].String()
}

func sameJump(a, b timeline.TimecodeRun) bool {
	if a.Format == nil || b.Format == nil {
		return false
	}
	sameCode := a.String() == b.String() && a.Format.Reel == b.Format.Reel
	return sameCode && math.Abs(a.Start-b.Start) < containerRounding
}

func jumpInWords(r timeline.TimecodeRun) string {
	switch {
	case r.Format == nil:
		return "runs on"
	case r.Format.Reel != "":
		return fmt.Sprintf("jumps to %v of the reel %q after %.3f s", r.Timecode, r.Format.Reel, r.Start)
	default:
		return fmt.Sprintf("jumps to %v after %.3f s", r.Timecode, r.Start)
	}
}
