package timeline

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
)

// CarriesEdits reports whether the samples are as they are stored, so that the source's edit lists are true of them.
func (t *Timeline) CarriesEdits() bool { return t.options.Edits == CarryEdits }

// List enters the edit lists that matter in an account. A delay alone is part of the samples' times.
func (t *Timeline) List(a *account.Account) {
	for _, s := range t.Streams {
		track := t.tracks[s]
		// What edits do to a timecode shows in its numbers.
		if s.IsTimecode() || !track.editsMatter() && !t.isRearranged(track) {
			continue
		}
		a.Hold(editsKey(s), "the edit list of "+s.String())
		switch {
		case track.misplaced || t.isRearranged(track):
			// Announce says how.
			a.Record(editsKey(s), account.Changed)
		case !t.CarriesEdits() && track.showsEdits():
			a.Keep(editsKey(s))
		}
	}
}

// isRearranged reports whether following the stored frames takes more than to show all a track's media in order.
func (t *Timeline) isRearranged(track *track) bool {
	if t.options.Edits != KeepFrames || track.IsMain {
		return false
	}
	m := track.placed
	all := track.meant()[0]
	if len(m) == 0 || m[0].stored > all.stored+negligible || m[len(m)-1].storedEnd() < all.storedEnd()-negligible {
		return true
	}
	for i := 1; i < len(m); i++ {
		if math.Abs(m[i].stored-m[i-1].storedEnd()) > seconds(1, track.ownTimescale) {
			return true
		}
	}
	return false
}

func editsKey(s *source.Stream) account.Key { return account.Key{Kind: account.Edits, Track: s.ID} }

// Announce tells an account what the timeline does to the streams that are still wanted.
func (t *Timeline) Announce(a *account.Account) {
	if len(t.main.runsFrom(t.Source.Timecode)) > 1 {
		a.Lose(account.Key{Kind: account.Timecode}, account.Changed,
			"the edits make the timecode jump, and only the first frame's is kept")
	}
	t.announceGroups(a)
	for _, s := range t.Streams {
		if !s.IsTimecode() && !s.IsCodedVideo() {
			t.announceEdits(t.tracks[s], a)
		}
		lead := t.main.firstShown() - t.tracks[s].firstShown()
		if s.IsPCM() && t.options.Untimed && !t.options.Cuts() && ticks(lead, s.Timescale) > 0 {
			a.Lose(account.TrackKey(s.ID), account.Changed,
				"the first %.3f s of %v are dropped: the output cannot start sound before the picture", lead, s)
		}
	}
}

func (t *Timeline) announceEdits(track *track, a *account.Account) {
	s := track.Stream
	key := editsKey(s)
	changesSpeed := slices.ContainsFunc(track.placed, func(s segment) bool { return s.rate != 0 && s.rate != 1 })
	switch {
	case track.misplaced:
		a.Lose(key, account.Changed, "%v cannot be cut as its edits need, so only its start is in sync", s)
	case s.IsPCM() && changesSpeed:
		a.Lose(account.Key{Kind: account.Values, Track: s.ID}, account.Changed,
			"an edit changes the speed of %v; its samples are repeated or skipped", s)
	case t.options.Edits == ApplyEdits && track.editsMatter():
		a.NoteOf(key, "the edit list of %v is applied; what it hides is left out", s)
	case t.isRearranged(track):
		a.Lose(key, account.Changed, "%v is cut and moved, to stay in sync with the stored frames", s)
	}
}

// SoundCuts says where a timeline cuts coded sound.
type SoundCuts uint8

// The kinds of cut.
const (
	NoSoundCuts SoundCuts = iota
	// SoundCutAtEnds leaves one stretch, which an output with edit lists can show exactly.
	SoundCutAtEnds
	// SoundCutInside needs the sound decoded.
	SoundCutInside
)

// CutsOfCodedSound returns the worst that the edit lists of a source would do to its coded sound.
func CutsOfCodedSound(src *source.Source, options Options) (worst SoundCuts) {
	mode := options.modeFor(src)
	if mode == CarryEdits {
		return NoSoundCuts
	}
	for _, t := range placeTracks(src, mode) {
		switch {
		case !t.IsCodedSound():
		case t.misplaced, mode == ApplyEdits && t.editsMatter() && t.placed[0].shown > 0:
			// Even an output with edit lists hides only what comes before time zero.
			worst = SoundCutInside
		case t.editsMatter():
			worst = max(worst, SoundCutAtEnds)
		}
	}
	return worst
}

// LeavesOutHidden reports whether a stream's edits are applied, and may so leave out some of its stored media.
func (t *Timeline) LeavesOutHidden(s *source.Stream) bool {
	return t.options.Edits == ApplyEdits && t.tracks[s].editsMatter() && !s.IsTimecode()
}

// EditsInWords describes what a stream's edits do that its samples on this
// timeline do not show. Equal edits get equal words.
func (t *Timeline) EditsInWords(s *source.Stream) string {
	track := t.tracks[s]
	// One edit only moves a timecode, which shows in its numbers.
	onlyMoves := s.IsTimecode() && len(track.edited) == 1
	if !track.editsMatter() || track.showsEdits() || onlyMoves {
		return "none"
	}
	var words strings.Builder
	for _, e := range track.edited.until(track.end) {
		fmt.Fprintf(&words, "[at %.4f s, %.4f s from %.6f s", e.shown, e.length, e.stored)
		if e.rate != 1 {
			fmt.Fprintf(&words, " at %g times the speed", e.rate)
		}
		words.WriteString("]")
	}
	return "shown " + words.String()
}

// InSeconds puts a time of a stream into words.
func InSeconds(s *source.Stream, ticks int64) string {
	return strconv.FormatFloat(seconds(ticks, s.Timescale), 'f', 6, 64) + " s"
}
