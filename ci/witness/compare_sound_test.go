//go:build cgo

package witness

import (
	"cmp"
	"math"
	"slices"
)

func (c *comparison) compareSound() {
	from, to := c.from.sound, c.to.sound
	if !c.from.hasSound() {
		return
	}
	if len(c.to.shown.sound) == 0 {
		c.see(soundDropped, "there is no sound")
		return
	}
	c.compareSync()
	if from.SampleRate != to.SampleRate {
		c.see(newSampleRate(to.SampleRate), "%d Hz has become %d Hz", from.SampleRate, to.SampleRate)
	}
	if from.Channels != to.Channels {
		c.see(newChannelCount(to.Channels), "%d channels have become %d", from.Channels, to.Channels)
	} else {
		c.compareChannels()
	}
	if c.sees(syncLost) {
		return
	}
	got := moveSound(c.to.shown.sound, -c.shift)
	required := c.withoutOverlaps(c.want.required)
	c.compareExtents(required, got)
	if from.SampleRate == to.SampleRate && from.Channels == to.Channels && !c.sees(channelOrder) {
		c.compareSamples(required, got)
	}
}

// layoutName gives one name to layouts that mean the same: a lone side or back pair is the surround pair.
func layoutName(s probedStream) string {
	names := map[string]string{"5.1(side)": "5.1", "quad(side)": "quad", "mono": "", "stereo": "", "unknown": ""}
	if name, isListed := names[s.Layout]; isListed {
		return name
	}
	return s.Layout
}

func (c *comparison) compareChannels() {
	want := hums(c.from.shown.sound)
	if got := hums(c.to.shown.sound); !slices.Equal(got, want) {
		c.see(channelOrder, "the channels are %v, not %v", got, want)
	}
	from := layoutName(c.from.sound)
	to := layoutName(c.to.sound)
	// Matroska and NUT have no place for the layout of PCM, so the product keeps it in a tag.
	isInTag := to == "" && c.to.sound.Tags.get("uncv_speakers") != ""
	if from != to && !isInTag {
		c.see(layout, "%q has become %q", from, to)
	}
}

// withoutOverlaps leaves out the times at which two runs play, since either may give way.
func (c *comparison) withoutOverlaps(sound []run) []run {
	var parts []run
	for i, r := range sound {
		from, to := r.time, r.end()
		if i > 0 && sound[i-1].time < r.time {
			from = max(from, sound[i-1].end())
		}
		if i+1 < len(sound) && sound[i+1].time > r.time {
			to = min(to, sound[i+1].time)
		}
		if from > r.time+c.edgeTolerance() {
			c.see(soundOverlap, "%.1f ms of sound overlap at %.3f s", 1000*(from-r.time), r.time)
		}
		parts = append(parts, cutSound([]run{r}, from, to)...)
	}
	return parts
}

// span is a stretch of time.
type span struct{ from, to float64 }

// audible returns the stretches in which a hum sounds.
func audible(sound []run) []span {
	// A hum is below the threshold for less than this as it crosses zero.
	const threshold, shortestSilence = humLevel / 6, 0.005
	var spans []span
	byTime := func(a, b run) int { return cmp.Compare(a.time, b.time) }
	for _, r := range slices.SortedFunc(slices.Values(sound), byTime) {
		for i, value := range r.samples {
			if math.Abs(value) < threshold {
				continue
			}
			time := r.timeOf(i / r.channels)
			if spans == nil || time > spans[len(spans)-1].to+shortestSilence {
				spans = append(spans, span{time, time})
			}
			last := &spans[len(spans)-1]
			last.to = max(last.to, time)
		}
	}
	return spans
}

// uncovered returns the parts of some spans that others do not cover, if they are longer than a tolerance.
func uncovered(spans, cover []span, tolerance float64) []span {
	var parts []span
	for _, s := range spans {
		for _, other := range cover {
			if other.to > s.from && other.from < s.to {
				parts = append(parts, span{s.from, other.from})
				s.from = other.to
			}
		}
		parts = append(parts, s)
	}
	return slices.DeleteFunc(parts, func(s span) bool { return s.to-s.from <= tolerance })
}

// edgeTolerance is how far the place where sound is heard to start or stop may move.
func (c *comparison) edgeTolerance() float64 {
	const zeroCrossing, longestPacket = 0.002, 2048
	tolerance := c.syncTolerance() + zeroCrossing
	// Coded sound comes in whole packets and smears within them. FFmpeg does not trim the last one of AAC.
	if c.to.hasLossySound() {
		tolerance += longestPacket / float64(c.to.sound.SampleRate)
	}
	return tolerance
}

// compareExtents wants sound where there was sound, and silence or nothing where there was none.
func (c *comparison) compareExtents(required, got []run) {
	tolerance := c.edgeTolerance()
	pictureStart, pictureEnd := c.pictureSpan()
	for _, s := range uncovered(audible(required), audible(got), tolerance) {
		t := soundLost
		if s.to < pictureStart+tolerance {
			t = earlySoundLost
		} else if s.from > pictureEnd-tolerance {
			t = lateSoundLost
		}
		c.see(t, "%.4f s, where the picture is %.4f s", s, span{pictureStart, pictureEnd})
	}
	allowed := audible(c.want.allowed)
	for _, s := range uncovered(audible(got), allowed, tolerance) {
		t := soundAdded
		if s.to < allowed[0].from+tolerance {
			t = earlySoundAdded
		}
		c.see(t, "%.4f s, where the picture is %.4f s", s, span{pictureStart, pictureEnd})
	}
	c.compareLength(endOf(got), pictureEnd)
}

func (c *comparison) pictureSpan() (start, end float64) {
	frames := c.want.frames
	return frames[0].time, frames[len(frames)-1].time + c.draw.source.rate.seconds(1)
}

func (c *comparison) hasSoundBeyondPicture() bool {
	start, end := c.pictureSpan()
	return c.want.allowed != nil && (c.want.allowed[0].time < start-instant || endOf(c.want.allowed) > end+instant)
}

func endOf(sound []run) float64 {
	return slices.MaxFunc(sound, func(a, b run) int { return cmp.Compare(a.end(), b.end()) }).end()
}

// compareLength looks for silence that is added at the end.
func (c *comparison) compareLength(got, pictureEnd float64) {
	want := endOf(c.want.allowed)
	tolerance := c.syncTolerance()
	if c.to.hasLossySound() {
		tolerance = c.edgeTolerance()
	}
	// MXF holds a frame's worth of sound with every frame.
	if c.to.container == "mxf" {
		want = max(want, pictureEnd)
	}
	if got > want+tolerance+instant {
		c.see(soundLength, "the sound ends %s", lateness(got-want))
	}
}
