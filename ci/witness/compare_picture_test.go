//go:build cgo

package witness

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

func numbersOf(frames []frame) []int {
	var numbers []int
	for _, f := range frames {
		numbers = append(numbers, f.number)
	}
	return numbers
}

// ranges writes 1 2 3 7 as "1-3 7-7".
func ranges(numbers []int) string {
	var parts []string
	first := 0
	for i, n := range numbers {
		if i+1 == len(numbers) || numbers[i+1] != n+1 {
			parts = append(parts, fmt.Sprintf("%d-%d", numbers[first], n))
			first = i + 1
		}
	}
	return strings.Join(parts, " ")
}

// compareFrames reports whether the output has the right frames, and so can be compared frame by frame.
func (c *comparison) compareFrames() bool {
	if c.want.dropsEdits {
		c.see(editsDropped, "frames that the source's edits hide or move are shown as stored")
	}
	if c.want.keepsHidden && len(c.to.stored.frames) != len(c.from.stored.frames) {
		c.see(frameList, "%d frames are stored, not %d", len(c.to.stored.frames), len(c.from.stored.frames))
	}
	all := c.to.shown.frames
	c.to.shown.frames = slices.CompactFunc(slices.Clone(all), func(a, b frame) bool { return a.number == b.number })
	if repeats := len(all) - len(c.to.shown.frames); repeats > 0 {
		c.see(framesRepeated, "%d frames are repeats", repeats)
	}
	got := numbersOf(c.to.shown.frames)
	want := numbersOf(c.want.frames)
	if !slices.Equal(got, want) {
		c.see(frameList, "frames %s are shown, not %s", ranges(got), ranges(want))
		return false
	}
	c.shift = c.to.shown.frames[0].time - c.want.frames[0].time
	return true
}

// compareTimes wants each frame as far from the first as it was.
func (c *comparison) compareTimes() {
	r := c.draw.source.rate
	got := c.to.shown.frames
	if isConstant(c.want.frames, r, c.from.tick()) {
		c.compareRate(r)
		return
	}
	tolerance := c.from.tick() + c.to.tick()
	if len(c.from.editsOf(c.from.picture)) > 1 {
		// Edits are rounded to the movie's clock. Putting the frames back on their rate is as right as not doing so.
		tolerance += 2 / float64(c.draw.source.movieTimescale)
	}
	for i, want := range c.want.frames {
		if !within(got[i].time, want.time+c.shift, tolerance) {
			c.see(frameTimes, "frame %d is %s", want.number, lateness(got[i].time-want.time-c.shift))
			return
		}
	}
}

func isConstant(frames []frame, r rate, tick float64) bool {
	for i, f := range frames {
		if !within(f.time, frames[0].time+r.seconds(i), tick) {
			return false
		}
	}
	return true
}

// compareRate wants a constant rate to stay constant and exact.
func (c *comparison) compareRate(r rate) {
	got := c.to.shown.frames
	if !isConstant(got, r, c.to.tick()) {
		mean := float64(len(got)-1) / (got[len(got)-1].time - got[0].time)
		c.see(frameRate, "the frames are not at a constant %d/%d; their mean rate is %.6f", r.num, r.den, mean)
		return
	}
	// Two seconds of milliseconds cannot tell 2997/100 from 30000/1001, but Matroska also states the rate.
	// FFmpeg reads it into a fraction with no number above 30000, so mediainfo must speak for faster ones.
	if !c.to.isRounded() {
		return
	}
	if r.num <= 30000 && !within(fraction(c.to.picture.Rate), 1/r.seconds(1), 0) {
		c.see(frameRate, "the stated rate is %s, not %d/%d", c.to.picture.Rate, r.num, r.den)
	}
	if stated := c.to.info.get("Video", "FrameRate"); stated != "" && !within(fraction(stated), 1/r.seconds(1), 0.001) {
		c.see(frameRate, "mediainfo sees a rate of %s, not %d/%d", stated, r.num, r.den)
	}
}

func lateness(seconds float64) string {
	if seconds < 0 {
		return fmt.Sprintf("%.3f ms early", -1000*seconds)
	}
	return fmt.Sprintf("%.3f ms late", 1000*seconds)
}

func (c *comparison) compareValues() {
	from, to := c.from.picture, c.to.picture
	if from.Width != to.Width || from.Height != to.Height {
		c.see(size, "%dx%d has become %dx%d", from.Width, from.Height, to.Width, to.Height)
		return
	}
	fromSubsampling, fromDepth := c.from.format()
	toSubsampling, toDepth := c.to.format()
	isResampled := fromSubsampling != toSubsampling
	if isResampled {
		c.see(chromaResampled, "%s has become %s", fromSubsampling, toSubsampling)
		c.compareFields()
	}
	changed := pictureValues
	if toDepth > fromDepth && c.from.colourRange() == "pc" {
		// Full-range values are not shifted to a greater depth, but multiplied.
		changed = valuesScaled
	}
	for i, want := range c.want.frames {
		got := c.to.shown.frames[i]
		if got.luma != want.luma || !isResampled && got.chroma != want.chroma {
			c.see(changed, "frame %d has another MD5", want.number)
			return
		}
	}
}

// compareFields wants interlaced chroma to be resampled within each field.
func (c *comparison) compareFields() {
	want := c.want.frames[0].fieldContrast
	got := c.to.shown.frames[0].fieldContrast
	if c.from.isInterlaced() && math.Abs(want) > 0.1 && got/want < 0.6 {
		c.see(fieldsBlended, "the fields' chroma differed by %.2f, and now by %.2f", want, got)
	}
}
