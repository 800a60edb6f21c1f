// Package timeline is the only code that moves time.
//
// It puts the samples of all a source's streams on one line, in the order in
// which they are shown, cuts out the part that the user asks for, and says what
// edits and timecode an output needs to show them at the same times.
package timeline

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Selection picks frames of the main picture, and with them all that is shown at the same time.
type Selection struct {
	// Start counts from 0. Zero Frames means all the rest.
	Start, Frames int64
}

func (s Selection) cuts() bool { return s.Start > 0 || s.Frames > 0 }

func (s Selection) has(frame int64) bool {
	return frame >= s.Start && (s.Frames == 0 || frame-s.Start < s.Frames)
}

// Timeline gives a source's samples with the times at which they are shown,
// counted from the start of the selection.
type Timeline struct {
	Source *source.Source
	// Streams are those of the source that are still wanted.
	Streams []*source.Stream

	selection Selection
	merger    merger
	// from and to bound the selection, in the main stream's ticks, as shown.
	// Without an index they are unknown until their frames are reached.
	from, to int64
	// framesSeen counts the main frames so far, and seenUntil is when the last of them ends.
	framesSeen, seenUntil int64

	// waiting are samples that came before the frames that decide whether they are selected.
	waiting []source.Sample
	// released is the one of them that was last handed out.
	released source.Sample
	// finished are the streams that have passed the end of the selection.
	finished map[*source.Stream]bool
	// exhausted means that the source has no more samples.
	exhausted bool
}

// unknown is later than any time, and safe to subtract from.
const unknown = math.MaxInt64 / 4

// New returns the timeline of a part of a source, none of whose samples has been read.
func New(src *source.Source, selection Selection) (*Timeline, error) {
	t := Whole(src)
	if !selection.cuts() {
		return t, nil
	}
	t.selection = selection
	t.from = unknown
	if src.Main.Index == nil {
		return t, nil
	}
	return t, fault.WithPath(src.Name, t.skipToSelection())
}

// Whole returns the timeline of all of a source.
func Whole(src *source.Source) *Timeline {
	t := &Timeline{
		Source:   src,
		Streams:  slices.Clone(src.Streams),
		to:       unknown,
		finished: map[*source.Stream]bool{},
	}
	for _, s := range t.Streams {
		if s.Times == source.StoredTimes {
			s.Start = delayOf(&s.Track, src.Movie.Timescale)
		}
	}
	t.merger = newMerger(src.Readers, t.Streams)
	// Media that an edit hides at the start is kept, and all else waits for it.
	t.from = min(t.earliest(), 0)
	return t
}

// earliest returns when the first picture or PCM is shown, in the main stream's ticks.
func (t *Timeline) earliest() int64 {
	main := t.Source.Main
	time := main.Start
	for _, s := range t.Streams {
		if s.IsPicture() || s.IsPCM() {
			time = min(time, nearest(s.Start, s.Timescale, main.Timescale))
		}
	}
	return time
}

// Align makes two timelines count from the same moment, so that their times can
// be compared. The second is whole; the first may be the cut that it was made from.
func Align(first, second *Timeline) {
	switch {
	case first.IsCut():
		// The output's times count from the cut, whatever an edit hides before it.
		second.from = 0
	case first.Source.Main.Times == source.ShownTimes || second.Source.Main.Times == source.ShownTimes:
		// One side counts from its earliest track, so both must.
		first.from = first.earliest()
		second.from = second.earliest()
	}
}

// IsCut reports whether the timeline is only a part of its source.
func (t *Timeline) IsCut() bool { return t.selection.cuts() }

// Total returns how many main frames are expected, or zero if that is not known.
func (t *Timeline) Total() int64 {
	left := max(t.Source.Main.Frames-t.selection.Start, 0)
	if asked := t.selection.Frames; asked > 0 && (left == 0 || asked < left) {
		return asked
	}
	return left
}

// IsOneFrame reports whether there is certainly just one main frame.
func (t *Timeline) IsOneFrame() bool {
	main := t.Source.Main
	countIsExact := main.Index != nil || main.Frames == 1
	return t.selection.Frames == 1 || countIsExact && t.Total() == 1
}

// Keep leaves out the streams for which wanted is false. The main one always stays.
func (t *Timeline) Keep(wanted func(*source.Stream) bool) {
	t.Streams = slices.DeleteFunc(t.Streams, func(s *source.Stream) bool {
		if s.IsMain || wanted(s) {
			return false
		}
		t.merger.stop(s)
		return true
	})
}

// LeaveOutDropped leaves out the streams that an account has as dropped.
func (t *Timeline) LeaveOutDropped(a *account.Account) {
	t.Keep(func(s *source.Stream) bool { return a.Fate(account.TrackKey(s.ID)) != account.Dropped })
}

// Next returns the next sample, which is valid until the next call, or [io.EOF].
func (t *Timeline) Next() (*source.Sample, error) {
	for {
		s, selected, err := t.step()
		if errors.Is(err, io.EOF) {
			return nil, io.EOF
		}
		if err != nil {
			return nil, fault.WithPath(t.Source.Name, err)
		}
		if selected {
			return s, nil
		}
	}
}

// step deals with one sample, and reports whether it is to be handed out.
func (t *Timeline) step() (s *source.Sample, selected bool, err error) {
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
		if t.framesSeen <= t.selection.Start {
			return nil, false, t.startsPastEnd(t.framesSeen)
		}
		return nil, false, nil
	case err != nil:
		return nil, false, err
	case s.Stream.IsMain:
		return s, t.admitFrame(s), nil
	case t.mustWait(s):
		return nil, false, t.hold(s)
	default:
		selected, err = t.trim(s)
		return s, selected, err
	}
}

func (t *Timeline) startsPastEnd(frames int64) error {
	return fmt.Errorf("there is no frame %d: frames count from 0, and the picture has %s",
		t.selection.Start, text.Count(frames, "frame"))
}

// inTicksOf converts a time of the main stream to the ticks of another.
func (t *Timeline) inTicksOf(s *source.Stream, time int64) int64 {
	if time == unknown {
		return unknown
	}
	return nearest(time, t.Source.Main.Timescale, s.Timescale)
}

// nearest converts a time between timescales, to within half a tick.
func nearest(time int64, from, to uint32) int64 { return media.Rescale(2*time, from, to) / 2 }
