package timeline

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/text"
)

// Selection picks frames of the main picture, and with them all that is shown at the same time.
type Selection struct {
	// Start is the first frame to take, and End, unless zero, the first to leave out.
	Start, End Position
	// Frames, unless zero, is the most to take.
	Frames int64
}

// Position names a frame in one of three ways. transcode.Position explains them.
type Position struct {
	Frame    int64
	Time     time.Duration
	Timecode string
}

func (p Position) String() string {
	switch {
	case p.Timecode != "":
		return "at the timecode " + p.Timecode
	case p.Time != 0:
		return fmt.Sprintf("at %g s", p.Time.Seconds())
	default:
		return fmt.Sprint(p.Frame)
	}
}

// Cuts reports whether the selection may leave anything out.
func (s Selection) Cuts() bool { return s != Selection{} }

// bounds are a selection in the main stream's frames and ticks. A frame must be within all of them.
type bounds struct {
	firstFrame, endFrame int64
	firstTime, endTime   int64
	mostFrames           int64
}

var noBounds = bounds{endFrame: unknown, firstTime: -unknown, endTime: unknown, mostFrames: unknown}

func (b bounds) hasEnd() bool { return min(b.endFrame, b.endTime, b.mostFrames) < unknown }

func (b bounds) hasStarted(frame, time int64) bool {
	return frame >= b.firstFrame && time >= b.firstTime
}

// hasEnded reports whether a frame is past the selection, after so many have been taken.
func (b bounds) hasEnded(frame, time, taken int64) bool {
	return frame >= b.endFrame || time >= b.endTime || taken >= b.mostFrames
}

func (t *Timeline) resolve(s Selection) (b bounds, err error) {
	b = noBounds
	b.firstFrame = s.Start.Frame
	b.endFrame = cmp.Or(s.End.Frame, unknown)
	b.mostFrames = cmp.Or(s.Frames, unknown)
	if s.Start != (Position{Frame: s.Start.Frame}) {
		if b.firstTime, err = t.timeOf(s.Start, false); err != nil {
			return b, err
		}
	}
	if s.End != (Position{Frame: s.End.Frame}) {
		b.endTime, err = t.timeOf(s.End, true)
	}
	return b, err
}

// leeway is in seconds. A frame that starts this little before a time counts as
// starting at it, because people and containers round times to milliseconds.
const leeway = 0.00055

// timeOf returns the earliest time, in the main stream's ticks, at which a position's frame can start.
func (t *Timeline) timeOf(p Position, isEnd bool) (int64, error) {
	at := p.Time.Seconds()
	switch {
	case p.Timecode != "":
		var err error
		if at, err = t.timeOfTimecode(p.Timecode, isEnd); err != nil {
			return 0, err
		}
	case t.options.Edits != ApplyEdits && t.main.editsMatter():
		at = t.main.placeOfShown(at, isEnd)
	}
	return ticks(math.Ceil((at-leeway)*float64(t.main.Timescale)), 1), nil
}

// placeOfShown returns where the timeline has the frame that a player shows at a time.
func (t *track) placeOfShown(shown float64, isEnd bool) float64 {
	// At a joint of two edits, an end belongs to the first and a start to the second.
	side := leeway
	if isEnd {
		side = -leeway
	}
	edited := t.edited.until(t.end)
	var stored float64
	switch rest := edited.after(shown + side); {
	case len(rest) > 0:
		stored = rest[0].storedAt(max(shown, rest[0].shown))
	case isEnd && len(edited) > 0:
		stored = edited[len(edited)-1].storedEnd()
	default:
		return forEver
	}
	delay := t.placed.delay()
	for _, s := range t.placed {
		if s.stored <= stored+side {
			delay = s.shown - s.stored
		}
	}
	return stored + delay
}

// framesWithin returns the first frame and the end of the indexed main stream's frames that are within bounds.
func (t *Timeline) framesWithin(b bounds) (first, end int64, err error) {
	if first, err = t.main.firstFrameFrom(b.firstTime); err != nil {
		return 0, 0, err
	}
	first = max(first, b.firstFrame)
	end, err = t.main.firstFrameFrom(b.endTime)
	return first, min(end, b.endFrame, first+b.mostFrames), err
}

// firstFrameFrom returns the first frame that starts no earlier than a time, or their number.
func (t *track) firstFrameFrom(time int64) (int64, error) {
	n := t.Index.SampleAt(max(time-t.shift, 0))
	start, err := t.shownAt(n)
	if start < time && n < t.Frames {
		n++
	}
	return n, err
}

// nothingSelected explains a selection without frames, of a picture that has so many.
func (t *Timeline) nothingSelected(frames int64, endsTooSoon bool) error {
	s := t.options.Selection
	count := text.Count(frames, "frame")
	switch {
	case endsTooSoon:
		return fault.WrongOptions("no frame comes between the start (frame %v) and the end (frame %v)", s.Start, s.End)
	case s.Start == Position{Frame: s.Start.Frame}:
		return fmt.Errorf("there is no frame %v: frames count from 0, and the picture has %s", s.Start, count)
	default:
		return fmt.Errorf("there is no frame %v: the picture ends before that, after %s", s.Start, count)
	}
}

// Total returns how many main frames are expected, or zero if that is not known.
func (t *Timeline) Total() int64 {
	b := t.bounds
	first := t.framesSeen - t.framesTaken
	total := min(b.mostFrames, b.endFrame-first)
	if all := t.main.expectedFrames(); all > first {
		total = min(total, all-first)
	}
	if b.endTime != unknown {
		total = min(total, t.main.framesIn(seconds(b.endTime-t.from, t.main.Timescale)))
	}
	if total >= unknown-first {
		return 0
	}
	return total
}

// expectedFrames returns how many frames the track gives, or an estimate, or zero.
func (t *track) expectedFrames() int64 {
	if t.editor == nil || t.Frames <= 1 {
		return t.Frames
	}
	var stored float64
	for _, s := range t.placed.until(t.end) {
		stored += s.length * s.rate
	}
	return t.framesIn(stored)
}

func (t *track) framesIn(length float64) int64 { return max(ticks(length*t.Rate.Float(), 1), 1) }

// IsOneFrame reports whether there is certainly just one main frame.
func (t *Timeline) IsOneFrame() bool {
	hasEndedAtOnce := t.framesTaken == 1 && t.finished[t.main.Stream]
	countIsExact := t.mainIsIndexed() || t.main.Frames == 1 && len(t.main.placed) == 1
	return t.bounds.mostFrames == 1 || hasEndedAtOnce || countIsExact && t.Total() == 1
}
