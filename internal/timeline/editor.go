package timeline

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// span is a [segment] in the ticks of its stream.
type span struct {
	shownFrom, shownTo   int64
	storedFrom, storedTo int64
	rate                 float64
}

func (s span) shownAt(stored int64) int64 {
	switch {
	case stored <= s.storedFrom:
		return s.shownFrom
	case stored >= s.storedTo:
		return s.shownTo
	default:
		return s.shownFrom + int64(math.Round(float64(stored-s.storedFrom)/s.rate))
	}
}

// editor turns a stream's stored samples into the pieces that a mapping shows.
// It takes one with put, and gives its pieces with next.
type editor struct {
	track *track
	spans []span
	// current is the span that is being shown.
	current int
	// sliver is the longest part of a frame that only rounding can have put in a span.
	sliver int64

	// held is what is left of the latest stored sample, if holds is set.
	held  source.Sample
	holds bool
	// wantsSeek means that the current span does not start with the samples that come next.
	wantsSeek bool
	// shownUntil is the end of the last piece, if there has been one.
	shownUntil int64
	started    bool
}

func newEditor(t *track, m mapping) *editor {
	e := &editor{track: t, wantsSeek: true}
	for _, s := range m {
		in := span{
			shownFrom:  ticks(s.shown, t.Timescale),
			shownTo:    ticks(s.shownEnd(), t.Timescale),
			storedFrom: ticks(s.stored, t.Timescale),
			rate:       s.rate,
		}
		storedLength := ticks(float64(in.shownTo-in.shownFrom)*s.rate, 1)
		in.storedTo = in.storedFrom + max(storedLength, 1)
		// Sound that stands still is silence.
		isSilent := s.rate == 0 && t.IsPCM()
		if in.shownTo > in.shownFrom && !isSilent {
			e.spans = append(e.spans, in)
		}
	}
	if t.IsPicture() {
		rounding := max(t.rounding, seconds(1, t.stored.Timescale))
		e.sliver = ticks(min(rounding, 0.25/t.Rate.Float()), t.Timescale)
	}
	return e
}

func (e *editor) isDone() bool { return e.current >= len(e.spans) }

// wanted returns the stored time at which the current span starts, as the stream's reader counts it.
func (e *editor) wanted() int64 { return e.spans[e.current].storedFrom/e.scale() - e.track.Start }

// scale is how many of the stream's ticks make one of its reader's.
func (e *editor) scale() int64 { return int64(e.track.Timescale / e.track.ownTimescale) }

func (e *editor) put(s *source.Sample) (err error) {
	e.held = *s
	e.held.Time = (s.Time + e.track.Start) * e.scale()
	e.held.Duration, err = e.duration(int64(s.Duration) * e.scale())
	e.held.Count = max(s.Count, 1)
	e.holds = true
	return err
}

func (e *editor) duration(ticks int64) (uint32, error) {
	if ticks > math.MaxUint32 {
		return 0, fmt.Errorf("%w: the edit list of %v shows one sample for too long",
			media.ErrUnsupported, e.track.Stream)
	}
	return uint32(ticks), nil
}

// skipSpan goes on to the next span, when the stored samples have ended inside this one.
func (e *editor) skipSpan() {
	e.current++
	e.wantsSeek = true
}

// endSpan goes on to the next span, which may start in the held sample.
func (e *editor) endSpan() {
	e.current++
	if e.isDone() {
		return
	}
	start := e.spans[e.current].storedFrom
	e.holds = e.held.Time <= start && start < e.held.End()
	e.wantsSeek = !e.holds
}

// next fills in the next piece of the held sample, and reports whether there is one.
func (e *editor) next(piece *source.Sample) (found bool, err error) {
	for e.holds && !e.isDone() && !found && err == nil {
		if e.track.IsPCM() && e.held.Duration > 0 {
			found, err = e.nextRun(piece)
		} else {
			found, err = e.nextSample(piece)
		}
	}
	return found, err
}

// nextRun deals with the instants of PCM that lie in the current span.
func (e *editor) nextRun(piece *source.Sample) (found bool, err error) {
	in := e.spans[e.current]
	*piece = e.held
	found = piece.Time < in.storedTo && piece.End() > in.storedFrom
	if found {
		dropEnds(&piece.Packet, max(in.storedFrom-piece.Time, 0), max(piece.End()-in.storedTo, 0))
		from, to := in.shownAt(piece.Time), in.shownAt(piece.End())
		if in.rate != 1 {
			err = stretchSound(&piece.Packet, to-from)
		}
		piece.Time = from
	}
	if e.held.End() >= in.storedTo {
		e.endSpan()
	} else {
		e.holds = false
	}
	return found && piece.Count > 0, err
}

// nextSample deals with the first held sample, which is shown whole or not at all.
func (e *editor) nextSample(piece *source.Sample) (found bool, err error) {
	in := e.spans[e.current]
	from := e.held.Time
	to := from + max(int64(e.held.Duration), 1)
	if to <= in.storedFrom || e.isSliver(from, to, in) {
		e.dropSample()
		return false, nil
	}
	isLast := to+e.sliver >= in.storedTo
	found = from < in.storedTo
	if found {
		end := in.shownAt(to)
		if isLast {
			end = e.endOfSpan(e.current, from, to)
		}
		err = e.makePiece(piece, in.shownAt(from), end, max(in.storedFrom-from, 0))
	}
	if isLast {
		e.endSpan()
	} else {
		e.dropSample()
	}
	return found, err
}

// isSliver reports whether a span starts so late in a sample, given by its stored times, that it does not show it.
func (e *editor) isSliver(from, to int64, in span) bool {
	return from < in.storedFrom && in.rate > 0 && to-in.storedFrom <= e.sliver
}

func (e *editor) dropSample() {
	e.holds = e.held.Count > 1
	if e.holds {
		e.held.Count--
		e.held.Time += int64(e.held.Duration)
		e.held.Data = e.held.Data.Slice(e.held.Size, e.held.Count*e.held.Size)
	}
}

// endOfSpan returns until when span i shows its last sample, which is given by its stored times.
func (e *editor) endOfSpan(i int, from, to int64) int64 {
	in := e.spans[i]
	switch {
	case e.track.IsText():
		return in.shownAt(to)
	case i+1 < len(e.spans):
		// It stays through any pause.
		return e.spans[i+1].shownFrom
	case in.rate == 1 && e.track.isOrdinaryFrame(seconds(to-from, e.track.Timescale)):
		// The last frame is left whole, so that a constant rate stays constant.
		return in.shownFrom + to - in.storedFrom
	default:
		return in.shownAt(to)
	}
}

// makePiece shows the first held sample between two times, without so many ticks of its start.
func (e *editor) makePiece(piece *source.Sample, from, to, hidden int64) (err error) {
	*piece = e.held
	if piece.Count > 1 {
		piece.Count = 1
		piece.Data = piece.Data.Slice(0, piece.Size)
	}
	// Files lay samples end to end, so rounding must leave no gap. Text has pauses of its own.
	if e.started && !e.track.IsText() {
		from = e.shownUntil
	}
	e.started = true
	e.shownUntil = max(to, from+1)
	piece.Time = from
	if piece.Duration, err = e.duration(e.shownUntil - from); err != nil {
		return err
	}
	return countOn(&piece.Packet, hidden, e.track.Timescale)
}
