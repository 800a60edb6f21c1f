package timeline

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// track is a stream and its one mapping to the movie's time.
type track struct {
	*source.Stream
	// stored is the stream that has the edits and the index: the same one, unless it is decoded.
	stored *source.Stream
	// ownTimescale is the one in which the stream's reader counts. The stream may be given a finer one.
	ownTimescale uint32
	// start and end bound the stored media, and rounding is a tick of the edits' durations. All are in seconds.
	start, end, rounding float64

	// edited is what the edit list shows, and placed is what this timeline does.
	edited, placed mapping
	// hidesFiller means that the edits hide no more than an encoder adds before and after sound.
	hidesFiller bool
	// hidesRunIn means that they hide only the packets that a cut has left for the decoder's sake.
	hidesRunIn bool
	// misplaced means that coded packets could not follow the mapping that they should have.
	misplaced bool
	// showsHidden means that coded frames which the edits hide at the start are shown, since they cannot be left out.
	showsHidden bool

	// editor is nil if every sample is only moved, by shift ticks.
	editor *editor
	shift  int64
}

func newTrack(s *source.Stream, movieTimescale uint32) *track {
	t := &track{
		Stream:       s,
		stored:       cmp.Or(s.Coded, s),
		ownTimescale: s.Timescale,
		start:        seconds(s.Start, s.Timescale),
		end:          forEver,
	}
	t.edited = delayedBy(0, t.start)
	if s.Arrives {
		t.followOpenEdits(movieTimescale)
		return t
	}
	if s.Times == source.ShownTimes || t.stored.Index == nil {
		return t
	}
	t.end = t.storedEnd()
	t.rounding = seconds(1, movieTimescale)
	if m := mappingOf(t.stored, movieTimescale); m != nil {
		t.edited = t.withinMedia(m)
	}
	return t
}

// followOpenEdits takes the mapping of a track whose length is not known.
func (t *track) followOpenEdits(movieTimescale uint32) {
	t.rounding = seconds(1, movieTimescale)
	if m := mappingOf(t.stored, movieTimescale); m != nil {
		m[0] = t.fromFirstSample(m[0])
		t.edited = m
		t.hidesFiller = t.mayBePrimed() && m[0].stored <= t.longestPriming()
	}
}

// fromFirstSample cuts off what a segment shows before that. Reordered frames start later than their media does.
func (t *track) fromFirstSample(s segment) segment {
	if s.rate > 0 && s.stored < t.start {
		return s.from(s.shown + (t.start-s.stored)/s.rate)
	}
	return s
}

// withinMedia fits an edit list's mapping to the media that there is.
func (t *track) withinMedia(m mapping) (fitted mapping) {
	for _, s := range m.until(t.end) {
		s = t.fromFirstSample(s)
		if s.length > 0 {
			fitted = append(fitted, s)
		}
	}
	if len(fitted) == 0 {
		return nil
	}
	last := &fitted[len(fitted)-1]
	hiddenEnd := t.end - last.storedEnd()
	isOneStretch := len(fitted) == 1 && last.rate == 1
	t.hidesFiller = t.mayBePrimed() && isOneStretch && max(last.stored, hiddenEnd) <= t.longestPriming()
	if last.rate > 0 && t.showsToTheEnd(hiddenEnd) {
		last.length = forEver
	}
	return fitted
}

// showsToTheEnd reports whether edits that hide so many seconds at the end of the media are taken to hide none.
func (t *track) showsToTheEnd(hidden float64) bool {
	if !t.mayBePrimed() || slices.Contains(losslessSound, t.stored.Coding) {
		return hidden <= t.rounding+negligible
	}
	// Sound that is not trimmed keeps the filler in its last packet, so that it has the samples that FFmpeg gives.
	last, _ := t.stored.Index.Packet(t.stored.Frames - 1) // one that cannot be read has no duration
	return t.hidesFiller && ticks(hidden, t.stored.Timescale) < int64(last.Duration)-1
}

// losslessSound are the sample entries of coded sound whose every sample counts.
var losslessSound = []string{"alac", "fLaC"}

// mayBePrimed reports whether the track is stored as an encoder's packets of sound, which often begin with filler.
func (t *track) mayBePrimed() bool { return t.stored.IsCodedSound() }

// isPackets reports whether the samples need their neighbours, so that they cannot be cut.
func (t *track) isPackets() bool {
	return t.IsCodedSound() || t.IsCodedVideo() || t.IsVideo() && !t.IsPicture()
}

// longestPriming is the most, in seconds, that the usual encoders add before or after sound.
func (t *track) longestPriming() float64 {
	const samples, lowestRate = 3072, 8000
	return seconds(samples, max(t.stored.Timescale, lowestRate))
}

// onlyDelays reports whether a mapping shows all the track's media.
func (t *track) onlyDelays(m mapping) bool {
	return len(m) == 1 && m[0].rate == 1 && m[0].length == forEver && m[0].stored-t.start <= negligible
}

// editsMatter reports whether the edits do more than delay the track and hide what an encoder added.
func (t *track) editsMatter() bool { return !t.hidesFiller && !t.onlyDelays(t.edited) }

// mayBeCutSound reports whether the edits of coded sound hide no more than a cut between packets leaves at its ends.
func (t *track) mayBeCutSound() bool {
	const longestRunIn = 0.3 // in seconds
	if !t.mayBePrimed() || len(t.edited) != 1 || t.edited[0].rate != 1 {
		return false
	}
	return max(t.edited[0].stored, t.end-t.edited[0].storedEnd()) <= longestRunIn
}

// meant returns the mapping of all the stored media but what only serves a codec, with only the first edit's delay.
func (t *track) meant() mapping {
	if t.hidesFiller || t.hidesRunIn {
		return t.edited
	}
	return delayedBy(t.edited.delay(), t.start)
}

// carried returns the mapping for an output that copies the edits, and so needs every stored sample.
func (t *track) carried() mapping {
	if t.Coded != nil {
		return t.meant()
	}
	return delayedBy(t.edited.delay(), t.start)
}

// showsEdits reports whether the timeline has the track as its edit list shows it.
func (t *track) showsEdits() bool { return t.placed.sameAs(t.edited, seconds(1, t.ownTimescale)/2) }

func playsBackwards(e media.Edit) bool { return e.MediaTime != media.EmptyEdit && e.Rate < 0 }

// checkEdits returns an error if the edits cannot be applied.
func (t *track) checkEdits() error {
	if slices.ContainsFunc(t.stored.Edits, playsBackwards) {
		return fmt.Errorf("%w: an edit that plays %v backwards", media.ErrUnsupported, t.Stream)
	}
	return nil
}

// checkWork keeps a short edit list from asking for endless repeats or silence.
func (t *track) checkWork(limits media.Limits) error {
	m := t.placed.until(t.end)
	if t.editor == nil || len(m) == 0 || t.Arrives {
		return nil
	}
	// Slow sound is made in memory, a run at a time.
	const slowest = 1.0 / 256
	if t.IsPCM() && slices.ContainsFunc(m, func(s segment) bool { return s.rate > 0 && s.rate < slowest }) {
		return fmt.Errorf("%w: an edit that slows %v down more than 256 times", media.ErrUnsupported, t.Stream)
	}
	length := m[len(m)-1].shownEnd() - m[0].shown
	times := ticks(length/max(t.end-t.start, 1), 1)
	if err := limits.Check(media.LimitReuse, max(times, m.rewinds())); err != nil {
		return fmt.Errorf("the edit list of %v: %w", t.Stream, err)
	}
	return nil
}

// place settles the track's mapping.
func (t *track) place(m mapping) {
	isOneStretch := len(m) == 1 && m[0].rate == 1
	if t.isPackets() && !isOneStretch {
		t.misplaced = true
		m = delayedBy(m.delay(), t.start)
	}
	if t.IsTimecode() {
		m = t.inWholeTimecodes(m)
	}
	t.placed = m
	t.shift = t.Start + ticks(m.delay(), t.Timescale)
}

// prepareEditor gives the track an editor, unless moving its samples is enough.
func (t *track) prepareEditor(movieTimescale uint32) {
	// Packets are kept or left out whole, when the selection is.
	if t.isPackets() {
		return
	}
	m := t.placed
	if t.IsPicture() && t.editsMatter() {
		m = t.inWholeFrames(m)
	}
	t.refineTimescale(m, movieTimescale)
	if t.Timescale == t.ownTimescale && t.onlyDelays(m) {
		return
	}
	t.Steady = t.Steady && len(m) == 1 && m[0].rate == 1
	t.editor = newEditor(t, m)
}

// refineTimescale gives a stream ticks that are fine enough to start each segment on time.
func (t *track) refineTimescale(m mapping, movieTimescale uint32) {
	const halfASample, finest = 1e-5, 1 << 22
	isOffTicks := func(s segment) bool {
		delay := s.shown - s.stored
		return math.Abs(seconds(ticks(delay, t.Timescale), t.Timescale)-delay) > halfASample
	}
	if t.Handler == media.HandlerSound || max(t.Timescale, movieTimescale) > finest {
		return
	}
	if !slices.ContainsFunc(m, isOffTicks) {
		return
	}
	if common := extension.LCM(int(t.Timescale), int(movieTimescale)); common <= finest {
		t.Timescale = uint32(common)
		return
	}
	t.Timescale *= uint32(math.Ceil(1 / halfASample / float64(t.Timescale)))
}

// firstShown returns when the track's first sample is shown, in seconds.
func (t *track) firstShown() float64 {
	if t.editor != nil && len(t.editor.spans) > 0 {
		return seconds(t.editor.spans[0].shownFrom, t.Timescale)
	}
	if t.hidesFirstFrames() && !t.showsHidden {
		return t.placed[0].shown
	}
	return seconds(t.shift, t.Timescale)
}

// window returns the part of the track's packets that is to be heard or seen, in its ticks.
func (t *track) window() (from, to int64) {
	if !t.isPackets() || t.onlyDelays(t.placed) {
		return -unknown, unknown
	}
	return ticks(t.placed[0].shown, t.Timescale), ticks(t.placed[0].shownEnd(), t.Timescale)
}
