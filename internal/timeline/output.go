package timeline

import (
	"math"
	"time"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// MovieTimescale returns the timescale for an output's edits. It is the source's own if edits are
// copied. Else it counts every track's ticks or, if that is too fine, those of the finest track.
func (t *Timeline) MovieTimescale() uint32 {
	if own := t.Source.Movie.Timescale; own != 0 && t.CarriesEdits() {
		return own
	}
	const finest = 1 << 20
	timescale := t.main.Timescale
	for _, s := range t.Streams {
		common := extension.LCM(int(min(timescale, math.MaxInt32)), int(min(s.Timescale, math.MaxInt32)))
		timescale = max(timescale, s.Timescale)
		if common < finest {
			timescale = uint32(common)
		}
	}
	return timescale
}

// Edits returns the edits that show a stream's samples at their times, in a file
// that lays them end to end. start is the time of its first sample on this timeline.
func (t *Timeline) Edits(s *source.Stream, start int64, movieTimescale uint32) []media.Edit {
	if t.CarriesEdits() && s.Times == source.StoredTimes && s.Coded == nil {
		return s.Edits
	}
	track := t.tracks[s]
	zero := t.inTicksOf(s, t.from)
	from, to := t.window(track)
	firstShown := max(start, from-zero, 0)
	wait := Nearest(firstShown, s.Timescale, movieTimescale)
	shown := media.Edit{MediaTime: firstShown - start, Rate: media.NormalRate}
	if track.isPackets() && to != unknown {
		// Its last packet runs past the cut.
		shown.Duration = max(Nearest(to-zero, s.Timescale, movieTimescale)-wait, 0)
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

// Ticks returns a length of time in the main stream's ticks.
func (t *Timeline) Ticks(length time.Duration) int64 {
	return Nearest(int64(length), uint32(time.Second), t.main.Timescale)
}
