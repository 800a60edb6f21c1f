package mux

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/uncv-go/uncv/media"
)

// latestTime bounds the times in a file, as readers do.
const latestTime = 1<<60 - 1

// timing is where a track is on the caller's clock, in the track's timescale.
type timing struct {
	// base is the time of the table's first sample, or of the next one if the table is empty.
	base int64
	// hasSamples means that there has been a sample, in any segment. lastStart is when the latest starts.
	hasSamples bool
	lastStart  int64
	// isOpen means that the latest sample's duration is only a guess.
	isOpen bool
	// isPlaced means that EndAt has said when the next sample starts.
	isPlaced bool
	// isTimed means that a sample's own time has counted, and isPastFirst that one after the first has.
	isTimed, isPastFirst bool
	// relayedTime is the time in its stream of the latest sample, if isRelayed.
	relayedTime int64
	isRelayed   bool
}

// kind says what a sample's time means.
type kind uint8

const (
	// fresh samples lie at their time, or follow on if that is zero.
	fresh kind = iota
	// copied samples look like those from a reader, whose time is that of another file.
	copied
	// relayed samples come from a stream, where a fragment's last duration is a guess. They keep their distances.
	relayed
	// following samples have no time.
	following
)

// kindIf returns copied or fresh.
func kindIf(isCopy bool) kind {
	if isCopy {
		return copied
	}
	return fresh
}

// SetOrigin makes a time on the caller's clock the zero of the file, for all tracks alike and to
// the nearest tick. So a recording can be given the wall clock, or negative timestamps. Call
// it before the first fragment is flushed. No sample may lie before it.
func (w *Writer) SetOrigin(origin time.Duration) error {
	if w.fragments != nil && w.fragments.count > 0 {
		return fmt.Errorf("%w: the origin cannot move once a fragment is written", media.ErrUnsupported)
	}
	for _, t := range w.tracks {
		if t.hasSamples || t.isPlaced {
			if err := t.checkTime(t.base, origin); err != nil {
				return err
			}
		}
	}
	w.origin = origin
	return nil
}

// ticks returns the tick of the track that is nearest to a time.
func (t *Track) ticks(d time.Duration) int64 {
	seconds := int64(d / time.Second)
	rest := media.Rescale(2*int64(d%time.Second), uint32(time.Second), t.info.Timescale) / 2
	return media.Rescale(seconds, 1, t.info.Timescale) + rest
}

// start returns the time in the file of the table's first sample.
func (t *Track) start() int64 { return t.base - t.ticks(t.writer.origin) }

// next returns when the next sample starts, unless it says otherwise.
func (t *Track) next() int64 {
	if !t.hasSamples && !t.isPlaced {
		return max(t.ticks(t.writer.origin), 0)
	}
	return t.base + t.table.Duration()
}

// checkTime returns an error if a file with some origin cannot state a time.
func (t *Track) checkTime(at int64, origin time.Duration) error {
	const advice = "see Writer.SetOrigin"
	zero := t.ticks(origin)
	if at < zero {
		return fmt.Errorf("%w: the time %d of track %d is before the file's zero; %s",
			media.ErrMalformed, at, t.info.ID, advice)
	}
	// An edit states the time again, in the movie's timescale.
	if at > zero+latestTime || media.Rescale(at-zero, t.info.Timescale, t.writer.givenTimescale()) > latestTime {
		return fmt.Errorf("%w: the time %d of track %d is too late for a file; %s",
			media.ErrUnsupported, at, t.info.ID, advice)
	}
	return nil
}

// EndAt says when the next sample starts, and so how long the last one lasts. A live source
// knows that only once the next one comes. Before the first sample it starts the track late.
//
// The time must be after the last sample's start. It may be before the end that the sample
// was flushed with: readers go by the time of the next fragment. Without fragments, a
// sample cannot last more than 32 bits of ticks. After an error the track is as it was.
func (t *Track) EndAt(time int64) error {
	if t.writer.err != nil {
		return t.writer.err
	}
	if t.hasSamples && time <= t.lastStart {
		return fmt.Errorf("%w: a sample of track %d starts at %d, so the next cannot start at %d",
			media.ErrMalformed, t.info.ID, t.lastStart, time)
	}
	if err := t.checkTime(time, t.writer.origin); err != nil {
		return err
	}
	if t.table.Len() > 0 && time-t.lastStart > math.MaxUint32 {
		if t.writer.fragments == nil {
			return fmt.Errorf("%w: a sample of track %d cannot last from %d to %d, unless the file is fragmented",
				media.ErrUnsupported, t.info.ID, t.lastStart, time)
		}
		// Only the start of a fragment can state such a time.
		if err := t.writer.flush(); err != nil {
			return err
		}
	}
	if t.table.Len() > 0 {
		t.table.SetLastDuration(uint32(time - t.lastStart))
	} else {
		t.base = time
	}
	t.isOpen = false
	t.isPlaced = true
	return nil
}

// place ends the last sample where count new ones start. It returns whether their duration is a guess.
func (t *Track) place(s *media.Sample, k kind, count int64) (isGuess bool, err error) {
	if t.writer.options.IgnoreTimes {
		return false, nil
	}
	if k == relayed {
		if err := t.keepDistance(s, count); err != nil {
			return false, err
		}
		k = copied
	} else {
		t.isRelayed = false
	}
	if t.goesByTime(s, k) {
		if err := t.goTo(s.Time, k); err != nil {
			return false, err
		}
	}
	if t.isOpen {
		return false, fmt.Errorf("%w: a sample of track %d has no duration, and the next has no later time",
			media.ErrMalformed, t.info.ID)
	}
	// Among samples that only have durations, zero is one like any other.
	if s.Duration > 0 || t.hasSamples && !t.isPlaced {
		return false, nil
	}
	if count > 1 {
		return false, fmt.Errorf("%w: a packet of %d samples needs a duration", media.ErrMalformed, count)
	}
	// A sample is taken to last as long as the one before.
	s.Duration = 1
	if t.hasSamples {
		s.Duration = uint32(min(t.next()-t.lastStart, math.MaxUint32))
	}
	return true, nil
}

// keepDistance starts count samples of a stream as long after the last one as they do there.
// The first follows on, and so does one that is earlier, which is of another stream.
func (t *Track) keepDistance(s *media.Sample, count int64) error {
	if t.isRelayed && !t.isPlaced && s.Time > t.relayedTime {
		if err := t.EndAt(t.lastStart + s.Time - t.relayedTime); err != nil {
			return err
		}
	}
	t.relayedTime = s.Time + (count-1)*int64(s.Duration)
	t.isRelayed = true
	return nil
}

// goesByTime reports whether a sample's time says where it lies.
func (t *Track) goesByTime(s *media.Sample, k kind) bool {
	switch {
	case k == following:
		return false
	case k == copied && t.isOpen:
		return true
	case s.Time == 0:
		// After times that count on, zero is a step back and not the lack of a time.
		return t.isPastFirst && !t.isPlaced && k == fresh
	case k == copied:
		// Without a duration, only its time can place the next.
		return s.Duration == 0 && (t.isTimed || !t.hasSamples)
	default:
		return true
	}
}

// goTo is EndAt for the time of a sample.
func (t *Track) goTo(time int64, k kind) error {
	// Another file may well have a sample that lasts no time.
	if k == copied && t.isOpen && time == t.lastStart && t.table.Len() > 0 {
		t.table.SetLastDuration(0)
		t.isOpen = false
		return nil
	}
	if err := t.EndAt(time); err != nil {
		return err
	}
	t.isTimed = true
	t.isPastFirst = t.hasSamples
	return nil
}

// advance notes that count samples are about to be added to the table.
func (t *Track) advance(duration uint32, count int64, isGuess bool) {
	start := t.next()
	if t.table.Len() == 0 {
		t.base = start
	}
	t.lastStart = start + (count-1)*int64(duration)
	t.hasSamples = true
	t.isOpen = isGuess
	t.isPlaced = false
}

// givenTimescale returns the movie's timescale that the caller's edits count in.
func (w *Writer) givenTimescale() uint32 {
	return cmp.Or(w.options.Movie.Timescale, w.tracks[0].info.Timescale)
}

// movieTimescale returns a multiple of the given one in which an edit can state each track's start exactly.
func (w *Writer) movieTimescale() uint32 {
	timescale := w.givenTimescale()
	for _, t := range w.tracks {
		if !t.needsOwnTicks(timescale) {
			continue
		}
		perTick := media.Rational{Num: int64(timescale), Den: int64(t.info.Timescale)}.Reduced()
		// Failing that, as fine a one as there is.
		factor := min(perTick.Den, max(math.MaxInt32/int64(timescale), 1))
		if finer := timescale * uint32(factor); w.fitsEdits(finer) {
			timescale = finer
		}
	}
	return timescale
}

// needsOwnTicks reports whether the track starts, or still may, between two ticks of a timescale.
func (t *Track) needsOwnTicks(timescale uint32) bool {
	w := t.writer
	if t.table.Len() == 0 {
		return w.fragments != nil && w.options.Movie.Timescale == 0 && len(t.info.Edits) == 0
	}
	own := uint64(t.info.Timescale)
	return uint64(t.start())%own*uint64(timescale)%own != 0
}

// fitsEdits reports whether all times so far can be stated in a movie's timescale.
func (w *Writer) fitsEdits(timescale uint32) bool {
	for _, t := range w.tracks {
		if media.Rescale(t.next()-t.ticks(w.origin), t.info.Timescale, timescale) > latestTime {
			return false
		}
	}
	return true
}
