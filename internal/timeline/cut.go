package timeline

import (
	"errors"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// cut is the state of picking the selected samples.
type cut struct {
	bounds bounds
	// from and to bound the selection, in the main stream's ticks, as shown.
	// Without an index they are unknown until their frames are reached.
	from, to int64
	// framesSeen counts the main frames so far, and seenUntil is when the last of them ends.
	framesSeen, seenUntil int64
	framesTaken           int64

	// waiting are samples that came before the frames that decide whether they are selected.
	waiting []source.Sample
	// released is the one of them that was last handed out.
	released source.Sample
	// finished are the streams that have passed the end of the selection.
	finished map[*source.Stream]bool
	// exhausted means that the source has no more samples.
	exhausted bool
}

func newCut() cut { return cut{bounds: noBounds, to: unknown, finished: map[*source.Stream]bool{}} }

// IsCut reports whether the timeline starts with a frame of its own choosing, and leaves out all before it.
func (t *Timeline) IsCut() bool { return t.options.Cuts() || t.options.Untimed }

// findSelection goes to the first selected frame.
func (t *Timeline) findSelection() (err error) {
	if t.bounds, err = t.resolve(t.options.Selection); err != nil {
		return err
	}
	t.from = unknown
	if t.mainIsIndexed() {
		return t.skipToSelection()
	}
	// All that is not left out waits for the first frame.
	t.delayed, err = t.nextSelected()
	return err
}

// mainIsIndexed reports whether any frame's time can be looked up.
func (t *Timeline) mainIsIndexed() bool { return t.main.Index != nil && t.main.editor == nil }

// skipToSelection finds the selection in the main stream's index, and moves
// every stream that has an index to its start.
func (t *Timeline) skipToSelection() error {
	first, end, err := t.framesWithin(t.bounds)
	if err != nil {
		return err
	}
	if first >= end {
		return t.nothingSelected(t.main.Frames, first < t.main.Frames)
	}
	hasEnd := t.bounds.hasEnd()
	t.bounds = noBounds
	t.bounds.firstFrame = first
	t.framesSeen = first
	if t.from, err = t.main.shownAt(first); err != nil {
		return err
	}
	if hasEnd {
		t.bounds.mostFrames = end - first
		if t.to, err = t.main.shownUntil(end - 1); err != nil {
			return err
		}
	}
	for s, track := range t.tracks {
		if s.Index != nil && track.editor == nil {
			stored := t.inTicksOf(s, t.from) - track.shift - track.preroll()
			s.Index.SkipTo(s.Index.SampleAt(max(stored, 0)))
		}
	}
	return nil
}

// shownAt returns when frame n of an indexed track is shown or, past the last, when the track ends.
func (t *track) shownAt(n int64) (int64, error) {
	if n >= t.Frames {
		return t.shift + t.Index.Duration(), nil
	}
	p, err := t.Index.Packet(n)
	return t.shift + p.Time, err
}

// shownUntil returns when frame n of an indexed track ends. It leaves the next alone, which may be a damaged file.
func (t *track) shownUntil(n int64) (int64, error) {
	p, err := t.Index.Packet(n)
	return t.shift + p.Time + int64(p.Duration), err
}

// preroll is how much a decoder needs before a cut, to get going.
func (t *track) preroll() int64 {
	const longestGroupOfFrames = 10 // in seconds
	switch {
	case t.IsCodedSound() && slices.Contains([]string{"opus", "Opus", "mp3", ".mp3"}, t.Coding):
		// Opus takes long to settle, and a packet of MP3 may have its data in those before it.
		return int64(t.Timescale / 5)
	case t.IsCodedSound():
		return int64(t.Timescale / 20)
	case t.isPackets():
		return longestGroupOfFrames * int64(t.Timescale)
	default:
		return 0
	}
}

// step deals with one sample, and reports whether it is to be handed out.
func (t *Timeline) step() (s *source.Sample, selected bool, err error) {
	if s = t.releaseHeld(); s != nil {
		return s, true, nil
	}
	s = t.release()
	if s != nil {
		selected, err = t.trim(s)
		return s, selected, err
	}
	if t.exhausted || len(t.finished) == len(t.Streams) {
		return nil, false, io.EOF
	}
	s, err = t.merger.next()
	switch {
	case errors.Is(err, io.EOF):
		t.exhausted = true
		if t.framesTaken == 0 {
			return nil, false, t.nothingSelected(t.framesSeen, false)
		}
		return nil, false, nil
	case err != nil:
		return nil, false, err
	case s.Stream.IsMain && s.Stream.IsCodedVideo():
		selected, err = t.admitCoded(s)
		return s, selected, err
	case s.Stream.IsMain:
		selected, err = t.admitFrame(s)
		return s, selected, err
	case t.mustWait(s):
		return nil, false, t.hold(s)
	default:
		selected, err = t.trim(s)
		return s, selected, err
	}
}

// admitFrame counts a main frame, and reports whether it is selected.
func (t *Timeline) admitFrame(s *source.Sample) (selected bool, err error) {
	n := t.framesSeen
	t.framesSeen++
	t.seenUntil = s.End()
	if !t.bounds.hasStarted(n, s.Time) {
		return false, nil
	}
	if t.IsCut() && t.framesTaken == 0 {
		t.from = s.Time
		if t.bounds.hasEnded(n, s.Time, 0) {
			return false, t.nothingSelected(n, true)
		}
	}
	t.framesTaken++
	if t.bounds.hasEnded(n+1, s.End(), t.framesTaken) {
		t.to = s.End()
		t.finish(s.Stream)
	}
	s.Time -= t.from
	return true, nil
}

func (t *Timeline) finish(s *source.Stream) {
	t.finished[s] = true
	t.merger.stop(s)
}

// forget leaves a stream out of the cut.
func (c *cut) forget(s *source.Stream) {
	delete(c.finished, s)
	c.waiting = slices.DeleteFunc(c.waiting, func(w source.Sample) bool { return w.Stream == s })
}

// isDecided reports whether enough frames have been seen to tell how much of a sample is selected.
func (t *Timeline) isDecided(s *source.Sample) bool {
	endIsKnown := !t.bounds.hasEnd() || t.to != unknown
	if t.exhausted || t.from != unknown && endIsKnown {
		return true
	}
	// A bound that is still unknown lies after the frames so far.
	return t.framesSeen > 0 && s.End()+t.tracks[s.Stream].preroll() <= t.inTicksOf(s.Stream, t.seenUntil)
}

func (t *Timeline) mustWait(s *source.Sample) bool {
	// A sample must not overtake an earlier one of its stream.
	isBehindAnother := slices.ContainsFunc(t.waiting, func(w source.Sample) bool { return w.Stream == s.Stream })
	return isBehindAnother || !t.isDecided(s)
}

func (t *Timeline) hold(s *source.Sample) error {
	t.waiting = append(t.waiting, *s)
	return t.waiting[len(t.waiting)-1].Detach()
}

// release returns the first waiting sample that is decided by now, or nil.
func (t *Timeline) release() *source.Sample {
	for i := range t.waiting {
		if t.isDecided(&t.waiting[i]) {
			t.released = t.waiting[i]
			t.waiting = slices.Delete(t.waiting, i, i+1)
			return &t.released
		}
	}
	return nil
}

// window returns the part of a track that is selected, in its ticks.
func (t *Timeline) window(track *track) (from, to int64) {
	from, to = track.window()
	if t.IsCut() {
		from = max(from, t.inTicksOf(track.Stream, t.from))
		to = min(to, t.inTicksOf(track.Stream, t.to))
	}
	return from, to
}

// trim cuts a sample beside the main picture down to the selection, and reports
// whether anything is left.
func (t *Timeline) trim(s *source.Sample) (selected bool, err error) {
	track := t.tracks[s.Stream]
	from, to := t.window(track)
	if t.options.GetsEdits && track.IsCodedSound() {
		// An edit that ends inside the last packet looks like one that only hides filler, which players let pass.
		to += int64(s.Duration)
	}
	// early and late are how far the sample sticks out at each end.
	early := max(from-s.Time, 0)
	late := max(s.End()-to, 0)
	// All of an encoder's priming is kept, however long.
	keepsStart := !t.IsCut() && !track.editsMatter()
	switch {
	case early == 0 && late == 0, keepsStart && late == 0:
	case s.Time >= to:
		t.finish(s.Stream)
		return false, nil
	case s.End()+track.preroll() <= from:
		return false, nil
	case s.Count > 1 && s.Duration > 0:
		dropEnds(&s.Packet, max(early-track.preroll(), 0), late)
	case track.IsCodedSound() && !t.options.GetsEdits:
		// A packet cannot lose its start. A muxer hides that, and any time after its duration.
		s.Duration -= uint32(late)
	case !track.isPackets() && !track.IsPCM():
		err = shortenSample(&s.Packet, early, late, s.Stream.Timescale)
	}
	s.Time -= t.inTicksOf(s.Stream, t.from)
	return true, err
}

// shortenSample shows one sample for less long.
func shortenSample(p *media.Packet, early, late int64, timescale uint32) error {
	p.Time += early
	p.Duration -= uint32(early + late)
	return countOn(p, early, timescale)
}
