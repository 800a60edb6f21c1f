package timeline

import (
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// skipToSelection finds the selection in the main stream's index, and moves
// every stream that has an index to its start.
func (t *Timeline) skipToSelection() (err error) {
	main := t.Source.Main
	if t.selection.Start >= main.Frames {
		return t.startsPastEnd(main.Frames)
	}
	t.framesSeen = t.selection.Start
	if t.from, err = shownAt(main, t.selection.Start); err != nil {
		return err
	}
	if t.selection.Frames > 0 {
		end := t.selection.Start + min(t.selection.Frames, main.Frames)
		if t.to, err = shownAt(main, end); err != nil {
			return err
		}
	}
	for _, s := range t.Streams {
		if s.Index != nil {
			stored := t.inTicksOf(s, t.from) - s.Start - preroll(s)
			s.Index.SkipTo(s.Index.SampleAt(max(stored, 0)))
		}
	}
	return nil
}

// shownAt returns when frame n of a stream is shown or, past the last, when the stream ends.
func shownAt(s *source.Stream, n int64) (int64, error) {
	if n >= s.Frames {
		return s.Start + s.Index.Duration(), nil
	}
	p, err := s.Index.Packet(n)
	return s.Start + p.Time, err
}

// preroll is how much coded sound a decoder needs before a cut, to get going.
func preroll(s *source.Stream) int64 {
	if s.IsCodedSound() {
		return int64(s.Timescale / 20)
	}
	return 0
}

// admitFrame counts a main frame, and reports whether it is selected.
func (t *Timeline) admitFrame(s *source.Sample) bool {
	n := t.framesSeen
	t.framesSeen++
	t.seenUntil = s.End()
	if t.IsCut() && n == t.selection.Start {
		t.from = s.Time
	}
	if t.selection.Frames > 0 && n-t.selection.Start == t.selection.Frames-1 {
		t.to = s.End()
		t.finish(s.Stream)
	}
	s.Time -= t.from
	return t.selection.has(n)
}

func (t *Timeline) finish(s *source.Stream) {
	t.finished[s] = true
	t.merger.stop(s)
}

// isDecided reports whether enough frames have been seen to tell how much of a sample is selected.
func (t *Timeline) isDecided(s *source.Sample) bool {
	endIsKnown := t.selection.Frames == 0 || t.to != unknown
	if t.exhausted || t.from != unknown && endIsKnown {
		return true
	}
	// A bound that is still unknown lies after the frames so far.
	return t.framesSeen > 0 && s.End()+preroll(s.Stream) <= t.inTicksOf(s.Stream, t.seenUntil)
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

// trim cuts a sample beside the main picture down to the selection, and reports
// whether anything is left.
func (t *Timeline) trim(s *source.Sample) (selected bool, err error) {
	from := t.inTicksOf(s.Stream, t.from)
	to := t.inTicksOf(s.Stream, t.to)
	// early and late are how far the sample sticks out at each end.
	early := max(from-s.Time, 0)
	late := max(s.End()-to, 0)
	switch {
	case !t.IsCut():
	case s.Time >= to:
		t.finish(s.Stream)
		return false, nil
	case s.End()+preroll(s.Stream) <= from:
		return false, nil
	case s.Count > 1 && s.Duration > 0:
		dropEnds(&s.Packet, max(early-preroll(s.Stream), 0), late)
	case s.Stream.Handler != media.HandlerSound:
		// A packet of coded sound cannot be shortened. An edit hides its ends instead.
		err = shortenSample(&s.Packet, early, late, s.Stream.Timescale)
	}
	s.Time -= from
	return true, err
}

// dropEnds removes the samples of a run that lie wholly within so many ticks of its ends.
func dropEnds(p *media.Packet, early, late int64) {
	duration := int64(p.Duration)
	before := early / duration
	p.Count -= before + late/duration
	p.Time += before * duration
	p.Data = p.Data.Slice(before*p.Size, p.Count*p.Size)
}

// shortenSample shows one sample for less long.
func shortenSample(p *media.Packet, early, late int64, timescale uint32) error {
	// A timecode counts on from its sample's start, so a later start needs a later number.
	if p.Description.Timecode != nil && early > 0 {
		code, err := readTimecode(p)
		if err != nil {
			return err
		}
		p.Data = timecodeData(advance(code, early, timescale))
		p.Size = p.Data.Size
	}
	p.Time += early
	p.Duration -= uint32(early + late)
	return nil
}
