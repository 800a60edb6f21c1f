//go:build cgo

package witness

import (
	"math"
	"slices"
)

// expectation is what a right output shows, on the source's clock.
type expectation struct {
	frames []frame
	// The output has all the required sound, and none beyond the allowed.
	required, allowed []run
	// dropsEdits means that frames which the source hides are shown.
	dropsEdits bool
	// keepsHidden means that such frames are stored, and still hidden.
	keepsHidden bool
}

// expect applies the rules of edit lists. Those of a coded source are applied. An uncompressed master keeps all its
// stored frames unless the job asks otherwise: under its edits if the output can hold them, else in the open.
func expect(d draw, from, to *observation, told account) expectation {
	chooser := d.chooser()
	e := expectation{frames: from.shown.frames, allowed: from.shown.sound}
	if from.edits != nil {
		e.allowed = editSound(from.stored.sound, from.longestSoundEdits(d.source.movieTimescale))
	}
	// An edit that is rounded up reaches into the padding.
	e.required = editSound(from.unpaddedSound(), from.editsOf(from.sound))
	hasCuts := from.hasCuts() || from.hidesPCM() && told.announces(editsDropped)
	if d.source.isMaster() && !chooser.applyEdits && hasCuts {
		e.keepsHidden = to.edits != nil && !chooser.selects() && !told.announces(editsDropped)
		if !e.keepsHidden {
			e = allStored(from)
		}
	}
	if chooser.selects() {
		e.keepOnly(chooser, d.source.rate)
	}
	return e
}

// longestSoundEdits returns the sound's edits with the last as long as it may be taken to be.
func (o *observation) longestSoundEdits(movieTimescale int) []edit {
	edits := slices.Clone(o.editsOf(o.sound))
	if len(edits) == 0 || !o.hasSound() {
		return edits
	}
	last := &edits[len(edits)-1]
	switch {
	case !o.hasLossySound():
		// One that is rounded down hides real samples, which may as well be kept.
		last.length += 1 / float64(movieTimescale)
	case len(edits) == 1 && last.from+last.length > o.lastPacketStart():
		// The ffmpeg command plays the last packet whole.
		last.length = endOf(o.stored.sound) - last.from
	}
	return edits
}

func (o *observation) lastPacketStart() float64 {
	frames := o.probe.framesOf(o.sound)
	return endOf(o.stored.sound) - float64(frames[len(frames)-1].Samples)/float64(o.sound.SampleRate)
}

// hasCuts reports// hasCuts reports whether the picture's edits do more than delay it.
func (o *observation) hasCuts() bool {
	return len(o.editsOf(o.picture)) > 1 || len(o.shown.frames) != len(o.stored.frames)
}

// hidesPCM reports whether an edit hides the start of sound that has no encoder's delay to hide.
func (o *observation) hidesPCM() bool {
	return o.edits != nil && o.hasSound() && !o.hasLossySound() && o.editsOf(o.sound)[0].from > 0
}

// allStored expects every stored frame, with the sound as the first edits place it against them.
func allStored(from *observation) expectation {
	edits := from.editsOf(from.picture)
	e := expectation{frames: from.stored.frames, dropsEdits: true}
	if from.hasSound() {
		e.placeStoredSound(from)
	}
	if len(edits) == 2 {
		e.pause(edits[1].from, edits[1].at-edits[0].at-edits[0].length)
	}
	return e
}

func (e *expectation) placeStoredSound(from *observation) {
	edits := from.editsOf(from.picture)
	first := from.editsOf(from.sound)[0]
	shift := (first.at - first.from) - (edits[0].at - edits[0].from)
	e.allowed = moveSound(from.stored.sound, shift)
	unpadded := moveSound(from.unpaddedSound(), shift)
	for _, shown := range edits {
		e.required = append(e.required, cutSound(unpadded, shown.from, shown.from+shown.length)...)
	}
}

// pause delays all that comes after a time. An empty edit hides nothing, so it stays.
func (e *expectation) pause(at, length float64) {
	if length < instant {
		return
	}
	e.frames = slices.Clone(e.frames)
	for i, f := range e.frames {
		if f.time > at-instant {
			e.frames[i].time += length
		}
	}
	delay := func(sound []run) []run {
		return append(cutSound(sound, math.Inf(-1), at), moveSound(cutSound(sound, at, math.Inf(1)), length)...)
	}
	e.required = delay(e.required)
	e.allowed = delay(e.allowed)
}

// keepOnly selects frames. At an end that is not cut, sound beyond the picture may stay or go.
func (e *expectation) keepOnly(s step, r rate) {
	rest := e.frames[s.start:]
	e.frames = rest
	end := rest[len(rest)-1].time + r.seconds(1)
	allowedEnd := math.Inf(1)
	if s.frames > 0 && s.frames < len(rest) {
		e.frames = rest[:s.frames]
		end = rest[s.frames-1].time + r.seconds(1)
		// Before a gap, the last frame may be held until the next.
		allowedEnd = rest[s.frames].time
	}
	allowedStart := math.Inf(-1)
	if s.start > 0 {
		allowedStart = rest[0].time
	}
	e.required = cutSound(e.required, rest[0].time, end)
	e.allowed = cutSound(e.allowed, allowedStart, allowedEnd)
}
