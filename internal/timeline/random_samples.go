package timeline

import (
	"fmt"
	"sort"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Samples finds any of the frames, coded packets or texts that a timeline shows of a
// stream, without going through those before. Times are in the stream's ticks.
// Many goroutines may use it.
type Samples struct {
	track *track
	// origin is the track's time at the timeline's zero.
	origin int64
	// scale is how many of the stream's ticks make one of its index's.
	scale int64
	// step, unless zero, is the stored duration of every sample but the last.
	step   int64
	groups []group
	count  int64
}

// group is the stored samples that one span shows.
type group struct {
	span
	// before counts the samples of the earlier groups.
	before int64
	// first and last are stored samples. They are shown from start until end.
	first, last int64
	start, end  int64
}

// Samples indexes a stream that is not PCM. The timeline must not be cut.
func (t *Timeline) Samples(s *source.Stream) (*Samples, error) {
	if s.Index == nil && s.Frames != 1 {
		return nil, fmt.Errorf("%w: %v can only be read in order", media.ErrUnsupported, s)
	}
	track := t.tracks[s]
	all := &Samples{track: track, origin: t.inTicksOf(s, t.from), scale: int64(s.Timescale / track.ownTimescale)}
	if s.Steady {
		all.step = all.storedStart(1)
	}
	if track.editor == nil {
		all.addUnedited()
	} else {
		all.addEdited()
	}
	return all, nil
}

// storedStart returns when stored sample n starts. The number of samples stands for their end.
func (s *Samples) storedStart(n int64) int64 {
	index := s.track.Index
	switch {
	case index == nil:
		return n * s.track.Rate.Den
	case n >= s.track.Frames:
		return index.Duration() * s.scale
	case s.step != 0:
		return n * s.step
	default:
		// An error is about the sample's data, and whoever reads that meets it again.
		p, _ := index.Packet(n)
		return p.Time * s.scale
	}
}

// storedAt returns the stored sample that is under way at a stored time, or their number if all have ended.
func (s *Samples) storedAt(time int64) int64 { return s.track.Index.SampleAt(max(time, 0) / s.scale) }

func (s *Samples) add(g group) {
	g.before = s.count
	g.start = g.shownAt(s.storedStart(g.first))
	// Frames lie end to end. Text has pauses of its own.
	if len(s.groups) > 0 && !s.track.IsText() {
		g.start = s.groups[len(s.groups)-1].end
	}
	g.end = max(g.end, g.start+1)
	s.groups = append(s.groups, g)
	s.count += g.last - g.first + 1
}

// addUnedited takes all the samples or, of coded packets, those that are heard and those that their decoder needs.
func (s *Samples) addUnedited() {
	t := s.track
	g := group{span: span{shownFrom: t.shift, shownTo: unknown, storedTo: unknown, rate: 1}, last: t.Frames - 1}
	if from, to := t.window(); t.isPackets() {
		g.first = s.storedAt(from - t.preroll() - t.shift)
		g.last = min(s.storedAt(to-1-t.shift), g.last)
	}
	g.end = g.shownAt(s.storedStart(g.last + 1))
	if g.first <= g.last {
		s.add(g)
	}
}

// addEdited finds the samples that the track's editor would give.
func (s *Samples) addEdited() {
	e := s.track.editor
	for i, in := range e.spans {
		g := group{span: in, first: s.storedAt(in.storedFrom)}
		if e.isSliver(s.storedStart(g.first), s.storedStart(g.first+1), in) {
			g.first++
		}
		if g.first >= s.track.Frames || s.storedStart(g.first) >= in.storedTo {
			continue
		}
		g.last = min(max(s.storedAt(in.storedTo-e.sliver-1), g.first), s.track.Frames-1)
		g.end = e.endOfSpan(i, s.storedStart(g.last), s.storedStart(g.last+1))
		s.add(g)
	}
}

// Len returns how many samples are shown.
func (s *Samples) Len() int64 { return s.count }

func (s *Samples) groupOf(n int64) *group {
	next := sort.Search(len(s.groups), func(i int) bool { return s.groups[i].before > n })
	return &s.groups[next-1]
}

// Stored returns the stored sample that is the nth to be shown.
func (s *Samples) Stored(n int64) int64 {
	g := s.groupOf(n)
	return g.first + n - g.before
}

// Start returns when the nth sample is shown. Coded packets may start before zero.
func (s *Samples) Start(n int64) int64 {
	g := s.groupOf(n)
	if n == g.before {
		return g.start - s.origin
	}
	return g.shownAt(s.storedStart(g.first+n-g.before)) - s.origin
}

// Hidden returns how much of the first coded packets, and of the last, the edits do not show.
func (s *Samples) Hidden() (before, after int64) {
	from, to := s.track.window()
	return max(from-s.origin-s.Start(0), 0), max(s.End(s.count-1)-(to-s.origin), 0)
}

// End returns until when the nth sample is shown.
func (s *Samples) End(n int64) int64 {
	if g := s.groupOf(n); g.first+n-g.before == g.last {
		return g.end - s.origin
	}
	return s.Start(n + 1)
}
