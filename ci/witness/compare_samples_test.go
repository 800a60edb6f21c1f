//go:build cgo

package witness

import "math"

// compareSamples wants every required sample in the output, within the tolerance of sync of its place.
func (c *comparison) compareSamples(required, got []run) {
	whole := flatten(got)
	slack := int(math.Ceil(c.syncTolerance() * float64(whole.rate)))
	// A lossy decoder's output depends a little on where it started: AC-3 adds noise in proportion to the sound.
	tolerance := 0.0
	switch {
	case c.from.sound.Codec == "ac3":
		tolerance = beepLevel / 10
	case c.from.hasLossySound():
		tolerance = noiseLevel
	}
	// Sound that these cannot hold is a matter of its extent.
	start, end := c.pictureSpan()
	switch c.to.container {
	case "avi":
		required = cutSound(required, start, math.Inf(1))
	case "mxf":
		required = cutSound(required, start, end)
	}
	for _, want := range required {
		offset := bestOffset(want, whole, slack)
		for i := slack; i < want.length()-slack; i++ {
			if wrong := distance(want, i, whole, i+offset); wrong > tolerance {
				c.see(soundValues, "the sample at %.4f s is off by %.2g", want.timeOf(i), wrong)
				return
			}
		}
	}
}

// flatten makes one run of several, with silence between them.
func flatten(sound []run) run {
	whole := sound[0]
	for _, r := range sound {
		whole.time = min(whole.time, r.time)
	}
	whole.samples = make([]float64, (whole.indexOf(endOf(sound))+1)*whole.channels)
	for _, r := range sound {
		copy(whole.samples[whole.indexOf(r.time)*whole.channels:], r.samples)
	}
	return whole
}

// distance is the greatest difference between the channels of two instants. Outside a run is silence.
func distance(want run, i int, got run, j int) float64 {
	greatest := 0.0
	for channel := range want.channels {
		value := 0.0
		if j >= 0 && j < got.length() {
			value = got.at(j, channel)
		}
		greatest = max(greatest, math.Abs(value-want.at(i, channel)))
	}
	return greatest
}

// bestOffset finds where a run lies in the whole sound, by a stretch from its middle.
func bestOffset(want, whole run, slack int) int {
	const stretch = 200
	nominal := whole.indexOf(want.time)
	middle := want.length() / 2
	best := nominal
	least := math.Inf(1)
	for offset := nominal - slack - 1; offset <= nominal+slack+1; offset++ {
		sum := 0.0
		for i := middle; i < min(middle+stretch, want.length()); i++ {
			sum += distance(want, i, whole, i+offset)
		}
		if sum < least {
			least = sum
			best = offset
		}
	}
	return best
}
