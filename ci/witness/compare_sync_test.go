//go:build cgo

package witness

import "slices"

// syncTolerance is how far sound may move against the picture, in seconds.
func (c *comparison) syncTolerance() float64 {
	sample := 1 / float64(min(c.from.sound.SampleRate, c.to.sound.SampleRate))
	tolerance := sample
	// The times of both tracks are rounded to the container's clock, and in a source that of the first frame too.
	tolerance += 1.5*c.from.tick() + c.to.tick()
	// Lossy coding and resampling may each move the beep's peak to the next sample.
	if c.to.hasLossySound() {
		tolerance += sample
	}
	if c.from.sound.SampleRate != c.to.sound.SampleRate {
		tolerance += sample
	}
	return tolerance
}

// compareSync wants each beep as far from its flash as it was.
func (c *comparison) compareSync() {
	for flash, name := range []string{"early", "late"} {
		i := slices.Index(numbersOf(c.want.frames), c.draw.source.flashFrame(flash))
		wantBeep, isWanted := findBeep(c.want.required, flash)
		if i < 0 || !isWanted {
			continue
		}
		gotBeep, isThere := findBeep(c.to.shown.sound, flash)
		want := wantBeep - c.want.frames[i].time
		got := gotBeep - c.to.shown.frames[i].time
		if c.movesFrames {
			// The frame is no longer at its time, but the beep must be.
			got = gotBeep - c.shift - c.want.frames[i].time
		}
		switch {
		case !isThere:
			c.see(syncLost, "the %s beep is gone", name)
		case !within(got, want, c.syncTolerance()):
			c.see(syncLost, "the %s beep is %s (it was %.3f ms from its flash, and is %.3f)",
				name, lateness(got-want), 1000*want, 1000*got)
		}
	}
}
