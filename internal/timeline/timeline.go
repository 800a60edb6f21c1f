// Package timeline is the only code that moves time.
//
// Every track has one mapping from its stored samples to the movie's time, which
// follows from its edit list. The timeline applies them all, puts the samples on
// one line in the order in which they are shown, cuts out the part that the user
// asks for, and says what edits and timecode an output needs to show them at the same times.
package timeline

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Options say what a timeline is to give. The zero value is every stored sample.
type Options struct {
	Selection
	Edits EditMode
	// Untimed means that the output has no times, so that all sound must start with the first frame.
	Untimed bool
	// GetsEdits means that the output is given the timeline's edits, which can hide whole packets after a cut.
	GetsEdits bool
	// ShowsHiddenFrames means that the output cannot hide the coded frames that are stored only to be decoded from.
	ShowsHiddenFrames bool
	Limits            media.Limits
}

// EditMode says what becomes of the edit lists of an uncompressed master.
// Those of a coded picture are always applied: what they hide only gets its decoder going.
type EditMode uint8

// The modes.
const (
	// CarryEdits gives every stored sample, for an output that copies the edit lists. A cut cannot, and keeps frames.
	CarryEdits EditMode = iota
	// KeepFrames gives every stored frame, in order, and the other tracks in step with them.
	KeepFrames
	// ApplyEdits gives what the edits show.
	ApplyEdits
)

// modeFor returns the mode that the options come to for a source.
func (o Options) modeFor(src *source.Source) EditMode {
	switch {
	case !src.IsMaster():
		return ApplyEdits
	case o.Edits == CarryEdits && (o.Cuts() || o.Untimed):
		return KeepFrames
	default:
		return o.Edits
	}
}

// Timeline gives a source's samples with the times at which they are shown,
// counted from the start of the selection. Those of one stream lie end to end.
type Timeline struct {
	Source *source.Source
	// Streams are those of the source that are still wanted.
	Streams []*source.Stream

	options Options
	tracks  map[*source.Stream]*track
	main    *track
	merger  merger
	cut
	groups groups

	// failure is why the timeline could not be laid out.
	failure error
	// delayed is a sample that is handed out once the pause before it has been.
	delayed *source.Sample
	// ends are when each stream's last sample ends.
	ends map[*source.Stream]int64
}

// unknown is later than any time, and safe to subtract from.
const unknown = math.MaxInt64 / 4

// New returns the timeline of a source, none of whose samples has been read. It
// reads as far as the first selected frame.
func New(src *source.Source, options Options) (*Timeline, error) {
	t := layOut(src, options)
	if t.failure == nil && t.IsCut() {
		t.failure = t.findSelection()
	}
	return t, fault.WithPath(src.Name, t.failure)
}

// Whole returns the timeline of every stored sample of a master, or of all that a coded file shows.
func Whole(src *source.Source) *Timeline { return layOut(src, Options{}) }

func layOut(src *source.Source, options Options) *Timeline {
	options.Edits = options.modeFor(src)
	t := &Timeline{
		Source:  src,
		Streams: slices.Clone(src.Streams),
		options: options,
		tracks:  map[*source.Stream]*track{},
		cut:     newCut(),
		groups:  groups{lastShown: -unknown},
		ends:    map[*source.Stream]int64{},
	}
	tracks := placeTracks(src, options.Edits)
	for _, track := range tracks {
		t.tracks[track.Stream] = track
		track.showsHidden = options.ShowsHiddenFrames
		t.failure = cmp.Or(t.failure, t.checkCoded(track), t.prepare(track))
	}
	t.main = t.tracks[src.Main]
	if options.Untimed {
		t.failure = cmp.Or(t.failure, t.checkSilence())
	}
	t.merger = newMerger(src.Readers, tracks)
	// Media that is kept though an edit hides it comes before time zero, and all else waits for it.
	t.from = min(t.earliest(), 0)
	return t
}

// placeTracks gives each stream of a source its mapping.
func placeTracks(src *source.Source, mode EditMode) (tracks []*track) {
	main := newTrack(src.Main, src.Movie.Timescale)
	var order storedOrder
	if mode == KeepFrames {
		order = newStoredOrder(main)
	}
	for _, s := range src.Streams {
		t := newTrack(s, src.Movie.Timescale)
		switch {
		case mode == ApplyEdits:
			t.place(t.edited)
		case mode == CarryEdits:
			t.place(t.carried())
		case s.IsMain:
			t.place(order.picture)
		default:
			// Beside hidden frames, hidden sound is theirs and is kept with them.
			t.hidesRunIn = !main.editsMatter() && t.mayBeCutSound()
			t.place(order.follow(t))
		}
		tracks = append(tracks, t)
	}
	return tracks
}

// prepare readies a track to give its samples where they are placed.
func (t *Timeline) prepare(track *track) error {
	if t.CarriesEdits() && track.Coded == nil {
		return nil
	}
	if t.options.Edits == ApplyEdits {
		if err := track.checkEdits(); err != nil {
			return err
		}
	}
	track.prepareEditor(t.Source.Movie.Timescale)
	return track.checkWork(t.options.Limits)
}

// checkSilence keeps sound that starts late from asking for endless silence first.
func (t *Timeline) checkSilence() error {
	for _, s := range t.Streams {
		wait := ticks(t.tracks[s].firstShown()-t.main.firstShown(), 1)
		if err := t.options.Limits.Check(media.LimitReuse, wait); err != nil && s.IsPCM() {
			return fmt.Errorf("the seconds of silence before %v: %w", s, err)
		}
	}
	return nil
}

// earliest returns when the first picture or PCM is shown, in the main stream's ticks.
func (t *Timeline) earliest() int64 {
	time := t.main.firstShown()
	for _, s := range t.Streams {
		if s.IsPicture() || s.IsPCM() {
			time = min(time, t.tracks[s].firstShown())
		}
	}
	return ticks(time, t.main.Timescale)
}

// Align makes two timelines count from the same moment, so that their times can
// be compared. The second is whole; the first may be the cut that it was made from.
func Align(first, second *Timeline) {
	eitherIsForeign := first.main.Times == source.ShownTimes || second.main.Times == source.ShownTimes
	switch {
	case first.IsCut():
		// A cut starts with its first frame, whatever the output has put before that.
		second.from = ticks(second.main.firstShown(), second.main.Timescale)
	case eitherIsForeign:
		// Such a file has no time zero of its own.
		first.from = ticks(first.main.firstShown(), first.main.Timescale)
		second.from = ticks(second.main.firstShown(), second.main.Timescale)
	}
}

// IsUntimed reports whether the timeline is laid out for an output that has no times.
func (t *Timeline) IsUntimed() bool { return t.options.Untimed }

// Keep leaves out the streams for which wanted is false. The main one always stays.
func (t *Timeline) Keep(wanted func(*source.Stream) bool) {
	t.Streams = slices.DeleteFunc(t.Streams, func(s *source.Stream) bool {
		if s.IsMain || wanted(s) {
			return false
		}
		t.merger.stop(s)
		t.forget(s)
		return true
	})
}

// LeaveOutDropped leaves out the streams that an account has as dropped.
func (t *Timeline) LeaveOutDropped(a *account.Account) {
	t.Keep(func(s *source.Stream) bool { return a.Fate(account.TrackKey(s.ID)) != account.Dropped })
}

// Next returns the next sample, which is valid until the next call, or [io.EOF].
func (t *Timeline) Next() (s *source.Sample, err error) {
	s = t.delayed
	if s == nil {
		if s, err = t.nextSelected(); err != nil {
			return nil, err
		}
	}
	t.delayed = nil
	end, started := t.ends[s.Stream]
	if started || t.options.Untimed {
		if pause := pauseBefore(s, end); pause != nil {
			t.delayed = s
			s = pause
		}
	}
	t.ends[s.Stream] = s.End()
	return s, nil
}

func (t *Timeline) nextSelected() (*source.Sample, error) {
	for t.failure == nil {
		s, selected, err := t.step()
		if errors.Is(err, io.EOF) {
			return nil, io.EOF
		}
		if err == nil && selected {
			return s, nil
		}
		t.failure = err
	}
	return nil, fault.WithPath(t.Source.Name, t.failure)
}

// StartOf returns when a stream's first sample is expected on this timeline, in its own ticks.
func (t *Timeline) StartOf(s *source.Stream) int64 {
	track := t.tracks[s]
	start := ticks(track.firstShown(), s.Timescale) - t.inTicksOf(s, t.from)
	switch {
	case t.options.Untimed:
		return 0
	case t.IsCut() && s.IsCodedVideo():
		return 0
	case t.IsCut():
		return max(start, -track.preroll())
	default:
		return start
	}
}

// inTicksOf converts a time of the main stream to the ticks of another.
func (t *Timeline) inTicksOf(s *source.Stream, time int64) int64 {
	if time == unknown {
		return unknown
	}
	return Nearest(time, t.main.Timescale, s.Timescale)
}

// Nearest converts a time between timescales, to within half a tick.
func Nearest(time int64, from, to uint32) int64 { return media.Rescale(2*time, from, to) / 2 }
