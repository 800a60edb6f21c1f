package timeline

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Arriving applies a track's edits to frames or PCM that come in stored order, with no index and no known end.
type Arriving struct {
	// Timescale is that of the frames' shown times.
	Timescale uint32

	stream         source.Stream
	movieTimescale uint32
	edits          mapping
	// editor counts in the timescale of the frames, or at the rate of the latest sound.
	editor *editor
	// stored is the instant after the latest sound, at that rate.
	stored int64
}

// NewArriving refuses edits that cannot be followed in one pass.
func NewArriving(info media.Track, movieTimescale uint32) (*Arriving, error) {
	a := &Arriving{movieTimescale: movieTimescale}
	a.stream.Track = info
	if err := a.SetEdits(info.Edits); err != nil {
		return nil, err
	}
	refined := a.trackIn(info.Timescale)
	refined.refineTimescale(a.edits, movieTimescale)
	a.Timescale = refined.Timescale
	return a, nil
}

// SetEdits replaces the edits, before the first sample. A track's first fragment can add a delay to them.
func (a *Arriving) SetEdits(edits []media.Edit) error {
	a.stream.Edits = edits
	a.edits = mappingOf(&a.stream, a.movieTimescale)
	if a.edits == nil {
		a.edits = delayedBy(0, 0)
	}
	if a.goesBack() {
		return fmt.Errorf("%w: its edit list goes back in time, which needs seeking", media.ErrUnsupported)
	}
	changesSpeed := func(s segment) bool { return s.rate != 0 && s.rate != 1 }
	if a.stream.IsPCM() && slices.ContainsFunc(a.edits, changesSpeed) {
		return fmt.Errorf("%w: its edit list changes the speed of sound that is read in one pass", media.ErrUnsupported)
	}
	return nil
}

// goesBack reports whether an edit shows media that has passed, by more than its length can be rounded.
func (a *Arriving) goesBack() bool {
	for i := 1; i < len(a.edits); i++ {
		if a.edits[i].stored < a.edits[i-1].storedEnd()-seconds(1, a.movieTimescale) {
			return true
		}
	}
	return slices.ContainsFunc(a.stream.Edits, playsBackwards)
}

// trackIn returns the track for samples that are counted in a timescale.
func (a *Arriving) trackIn(timescale uint32) *track {
	stream := a.stream
	stream.Timescale = timescale
	return &track{Stream: &stream, stored: &a.stream, ownTimescale: timescale, rounding: seconds(1, a.movieTimescale)}
}

// Frame returns each showing of the next stored frame. There is none if the edits hide it.
func (a *Arriving) Frame(p media.Packet) ([]media.Packet, error) {
	if a.editor == nil {
		t := a.trackIn(a.stream.Timescale)
		t.Rate = media.Rational{Num: int64(t.Timescale), Den: int64(max(p.Duration, 1))}
		t.Timescale = a.Timescale
		a.editor = newEditor(t, a.edits)
	}
	// A frame keeps its own time, whatever duration the one before has claimed.
	a.editor.started = false
	return a.pieces(p)
}

// Sound returns the parts of the next stored PCM that are heard. Their times and counts are in instants.
func (a *Arriving) Sound(p media.Packet) ([]media.Packet, error) {
	format := p.Description.Sound
	rate, err := RateOf(format)
	if err != nil {
		return nil, err
	}
	if a.editor == nil {
		a.editor = newEditor(a.trackIn(rate), a.edits)
	}
	if before := a.editor.track.Timescale; before != rate {
		a.stored = Nearest(a.stored, before, rate)
		a.editor = newEditor(a.trackIn(rate), a.edits)
	}
	p.Time = afterPause(a.stored, p.Time, a.stream.Timescale, rate)
	p.Duration = 1
	p.Size = int64(format.FrameSize())
	p.Count = p.Data.Size / p.Size
	a.stored = p.End()
	if p.Count == 0 {
		return nil, nil
	}
	return a.pieces(p)
}

func (a *Arriving) pieces(p media.Packet) (pieces []media.Packet, err error) {
	e := a.editor
	if err := e.put(&source.Sample{Stream: e.track.Stream, Packet: p}); err != nil {
		return nil, err
	}
	// Whole spans may lie in a pause between two samples.
	for !e.isDone() && e.spans[e.current].storedTo <= e.held.Time {
		e.skipSpan()
	}
	for {
		var piece source.Sample
		found, err := e.next(&piece)
		if !found || err != nil {
			return pieces, err
		}
		pieces = append(pieces, piece.Packet)
	}
}

// IsOver reports whether the edits show nothing more, whatever arrives.
func (a *Arriving) IsOver() bool { return a.editor != nil && a.editor.isDone() }
