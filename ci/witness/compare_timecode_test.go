//go:build cgo

package witness

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

func (c *comparison) compareTimecode() {
	r := c.draw.source.rate
	want, isWanted := c.wantedTimecode(c.want.frames[0])
	got, isThere := c.to.timecodeAt(c.to.shown.frames[0].time, false, r)
	fromTag, _ := c.from.timecodeTag()
	toTag, _ := c.to.timecodeTag()
	// MXF cannot be without a timecode.
	isFiller := c.to.container == "mxf" && got == 0
	switch {
	case isWanted && (!isThere || isFiller && want >= 1):
		c.see(timecode, "%s is gone", fromTag)
	case isThere && !isWanted && !isFiller && !c.from.countsFrames():
		c.see(never(timecode.name), "%s is made up", toTag)
	case isWanted && strings.Contains(fromTag, ";") != strings.Contains(toTag, ";"):
		c.see(timecode, "%s has become %s", fromTag, toTag)
	case isWanted && math.Abs(got-want) > 0.99:
		c.see(never(timecode.name), "the first frame's is %+.2f frames off (the tags are %s and %s)",
			got-want, fromTag, toTag)
	case isWanted:
		c.compareLastTimecode()
	}
}

func (c *comparison) wantedTimecode(f frame) (frames float64, found bool) {
	if c.want.dropsEdits {
		// Its expected time may include a pause, during which the timecode stands still.
		stored := c.from.stored.frames
		f = stored[slices.Index(numbersOf(stored), f.number)]
	}
	return c.from.timecodeAt(f.time, c.want.dropsEdits, c.draw.source.rate)
}

// compareLastTimecode finds a jump that the output does not make.
func (c *comparison) compareLastTimecode() {
	// FFmpeg reads only the first sample of a timecode track, so it cannot follow one that jumps by samples.
	canJump := func(s probedStream) bool { return s.CodecTag == "tmcd" && s.Samples != "1" }
	if slices.ContainsFunc(c.to.probe.Streams, canJump) {
		return
	}
	r := c.draw.source.rate
	last := len(c.want.frames) - 1
	want, _ := c.wantedTimecode(c.want.frames[last])
	got, _ := c.to.timecodeAt(c.to.shown.frames[last].time, false, r)
	if math.Abs(got-want) > 0.99 {
		c.see(timecode, "the last frame's is %+.2f frames off", got-want)
	}
}

// countsFrames reports whether the bitstream has a timecode of its own, which the witnesses do not follow.
func (o *observation) countsFrames() bool { return o.picture.Codec == "mpeg2video" }

// timecodeTag returns a file's timecode, and the edits of its timecode track if it has one.
func (o *observation) timecodeTag() (string, []edit) {
	for _, s := range o.probe.streams("data") {
		if s.CodecTag == "tmcd" {
			return s.Tags.get("timecode"), o.editsOf(s)
		}
	}
	return cmp.Or(o.probe.Format.Tags.get("timecode"), o.picture.Tags.get("timecode")), nil
}

// timecodeAt counts the frames from midnight to a time of the shown or the stored picture. A tag is that of the
// first frame, but in MXF that of time zero. Of a track, FFmpeg gives the first stored timecode whatever its edits.
func (o *observation) timecodeAt(time float64, isStored bool, r rate) (frames float64, found bool) {
	tag, edits := o.timecodeTag()
	start, found := parseClock(tag)
	if !found {
		return 0, false
	}
	if isStored {
		first := o.editsOf(o.picture)[0]
		time += first.at - first.from
	}
	switch {
	case edits != nil:
		current := edits[0]
		for _, e := range edits {
			if !isStored && e.at < time+instant {
				current = e
			}
		}
		time += current.from - current.at
	case o.edits == nil && o.container != "mxf":
		time -= o.shown.frames[0].time
	}
	return float64(start.count(r)) + time/r.seconds(1), true
}

const timecodeSyntax = "%02d:%02d:%02d%c%02d"

// clock is a timecode in its parts. The mark before the frames is a semicolon for drop-frame.
type clock struct {
	hours, minutes, seconds int
	mark                    rune
	frames                  int
}

func parseClock(text string) (c clock, found bool) {
	_, err := fmt.Sscanf(text, timecodeSyntax, &c.hours, &c.minutes, &c.seconds, &c.mark, &c.frames)
	return c, err == nil
}

// count returns the frames since midnight.
func (c clock) count(r rate) int {
	perSecond := r.frames(1)
	minutes := 60*c.hours + c.minutes
	count := (60*minutes+c.seconds)*perSecond + c.frames
	if c.mark == ';' {
		count -= perSecond / 15 * (minutes - minutes/10)
	}
	return count
}

// advanceTimecode is for the timecodes that are drawn, which stay within their first ten minutes.
func advanceTimecode(text string, frames int, r rate) string {
	c, _ := parseClock(text)
	for range frames {
		c.frames++
		if c.frames == r.frames(1) {
			c.frames = 0
			c.seconds++
		}
		if c.seconds == 60 {
			c.seconds = 0
			c.minutes++
			if c.mark == ';' {
				c.frames = 2
			}
		}
	}
	return fmt.Sprintf(timecodeSyntax, c.hours, c.minutes, c.seconds, c.mark, c.frames)
}
