package timeline

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// delayOf returns when a track's media time zero is shown, going by its first edits.
func delayOf(track *media.Track, movieTimescale uint32) int64 {
	const longest = 1 << 60
	var wait int64
	for _, e := range track.Edits {
		if e.MediaTime != media.EmptyEdit {
			return nearest(wait, movieTimescale, track.Timescale) - e.MediaTime
		}
		wait = min(wait+e.Duration, longest)
	}
	return 0
}

// editsMatter reports whether a stream's edits do more than delay it.
func (t *Timeline) editsMatter(s *source.Stream) bool {
	shown := slices.DeleteFunc(slices.Clone(s.Edits), func(e media.Edit) bool { return e.MediaTime == media.EmptyEdit })
	switch {
	case len(shown) == 0 || s.Index == nil:
		return false
	case len(shown) > 1 || shown[0].Rate != media.NormalRate:
		return true
	case s.IsCodedSound():
		// It always hides its encoder's delay.
		return false
	}
	edit := shown[0]
	// An edit's duration is rounded to the movie's ticks, so one of those is allowed for.
	shownTicks := media.Rescale(edit.Duration+1, t.Source.Movie.Timescale, s.Timescale)
	hidesEnd := edit.Duration > 0 && shownTicks < s.Index.Duration()
	return edit.MediaTime > 0 || hidesEnd
}

// List enters the edit lists that matter in an account. A delay alone is part of the samples' times.
func (t *Timeline) List(a *account.Account) {
	for _, s := range t.Streams {
		if t.editsMatter(s) {
			a.Hold(account.Key{Kind: account.Edits, Track: s.ID}, "the edit list of "+s.String())
		}
	}
}

// EditsInWords describes a stream's edits, if they matter. Equal edits get equal words.
func (t *Timeline) EditsInWords(s *source.Stream) string {
	if !t.editsMatter(s) {
		return "none"
	}
	var words strings.Builder
	for _, e := range s.Edits {
		seconds := float64(e.Duration) / float64(t.Source.Movie.Timescale)
		fmt.Fprintf(&words, "[%.4f s from %s at %d/65536]", seconds, InSeconds(s, e.MediaTime), e.Rate)
	}
	return words.String()
}

// InSeconds puts a time of a stream into words.
func InSeconds(s *source.Stream, ticks int64) string {
	return strconv.FormatFloat(float64(ticks)/float64(s.Timescale), 'f', 6, 64) + " s"
}

// MovieTimescale returns the timescale for an output's edits. It is the source's
// own if edits are copied, and else one that counts every track's ticks, if that is not too fine.
func (t *Timeline) MovieTimescale() uint32 {
	if own := t.Source.Movie.Timescale; own != 0 && !t.IsCut() {
		return own
	}
	const finest = 1 << 20
	timescale := t.Source.Main.Timescale
	for _, s := range t.Streams {
		common := extension.LCM(int(min(timescale, math.MaxInt32)), int(min(s.Timescale, math.MaxInt32)))
		if common < finest {
			timescale = uint32(common)
		}
	}
	return timescale
}

// Edits returns the edits that show a stream's samples at their times, in a file
// that lays them end to end. first is the stream's first sample on this timeline.
func (t *Timeline) Edits(first *source.Sample, movieTimescale uint32) []media.Edit {
	s := first.Stream
	if !t.IsCut() && s.Times == source.StoredTimes {
		return s.Edits
	}
	wait := nearest(max(first.Time, 0), s.Timescale, movieTimescale)
	shown := media.Edit{MediaTime: max(-first.Time, 0), Rate: media.NormalRate}
	if s.IsCodedSound() && t.to != unknown {
		// Its last packet runs past the cut.
		shown.Duration = nearest(t.to-t.from, t.Source.Main.Timescale, movieTimescale) - wait
	}
	switch {
	case wait > 0:
		return []media.Edit{{Duration: wait, MediaTime: media.EmptyEdit, Rate: media.NormalRate}, shown}
	case shown.MediaTime != 0 || shown.Duration != 0:
		return []media.Edit{shown}
	default:
		return nil
	}
}

// StartOf returns when a stream's first sample is expected on this timeline, in its own ticks.
func (t *Timeline) StartOf(s *source.Stream) int64 {
	if t.IsCut() && s.IsMain {
		return 0
	}
	return s.Start - t.inTicksOf(s, t.from)
}

// Ticks returns a length of time in the main stream's ticks.
func (t *Timeline) Ticks(length time.Duration) int64 {
	return nearest(int64(length), uint32(time.Second), t.Source.Main.Timescale)
}
