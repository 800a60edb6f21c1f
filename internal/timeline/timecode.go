package timeline

import (
	"math"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// TimecodeRun is a stretch in which a timecode counts on without a jump.
type TimecodeRun struct {
	source.Timecode
	// Start is in seconds.
	Start float64
}

// at returns the timecode that is shown at a time, before or after the run's start.
func (r TimecodeRun) at(time float64) source.Timecode { return advance(r.Timecode, time-r.Start) }

// Timecodes is all that one timecode track, or a start timecode, says of the selected frames.
type Timecodes struct {
	// Stream is nil for a start timecode.
	Stream *source.Stream
	// Runs count their times from the first frame, with which the first of them starts.
	Runs []TimecodeRun
}

// At returns the timecode that is shown so many seconds after the first frame. There must be a run.
func (t Timecodes) At(time float64) source.Timecode {
	return runsBetween(t.Runs, time, time)[0].Timecode
}

// Timecode returns the timecode of the first selected frame, or nil.
func (t *Timeline) Timecode() (*source.Timecode, error) {
	all, err := t.Timecodes()
	if len(all) == 0 {
		return nil, err
	}
	return &all[0].Runs[0].Timecode, nil
}

// BeforeFirstFrame returns the timecode at time zero, given that of the first frame, which may be shown later.
func (t *Timeline) BeforeFirstFrame(first source.Timecode) source.Timecode {
	counted := advance(source.Timecode{Format: first.Format}, seconds(t.StartOf(t.main.Stream), t.main.Timescale))
	return advance(first, -seconds(counted.Frame*int64(first.Format.FrameDuration), first.Format.Timescale))
}

// Timecodes returns what each timecode says of the selection.
func (t *Timeline) Timecodes() ([]Timecodes, error) {
	all, err := t.wholeTimecodes()
	if err != nil {
		return nil, fault.WithPath(t.Source.Name, err)
	}
	from, to := t.main.firstShown(), forEver
	if t.IsCut() {
		from = seconds(t.from, t.main.Timescale)
		to = t.expectedEnd()
	}
	for i := range all {
		all[i].Runs = runsBetween(all[i].Runs, from, to)
	}
	return all, nil
}

// expectedEnd returns when the selection ends, in seconds. Until that frame is reached it goes by the nominal rate.
func (t *Timeline) expectedEnd() float64 {
	if t.to != unknown || !t.bounds.hasEnd() {
		return seconds(t.to, t.main.Timescale)
	}
	return seconds(t.from, t.main.Timescale) + float64(t.Total())/t.main.Rate.Float()
}

func runsBetween(runs []TimecodeRun, from, to float64) []TimecodeRun {
	first := runs[0]
	var later []TimecodeRun
	for _, r := range runs[1:] {
		if r.Start <= from+leeway {
			first = r
		} else if r.Start < to-leeway {
			later = append(later, TimecodeRun{Timecode: r.Timecode, Start: r.Start - from})
		}
	}
	return append([]TimecodeRun{{Timecode: first.at(from)}}, later...)
}

// wholeTimecodes returns the runs of all the source, at the times at which its tracks are placed.
func (t *Timeline) wholeTimecodes() (all []Timecodes, err error) {
	for _, s := range t.Streams {
		if !s.IsTimecode() || s.Index == nil {
			continue
		}
		runs, err := t.tracks[s].timecodeRuns()
		if err != nil {
			return nil, err
		}
		if len(runs) > 0 {
			all = append(all, Timecodes{Stream: s, Runs: runs})
		}
	}
	if runs := t.main.runsFrom(t.Source.Timecode); runs != nil {
		all = append(all, Timecodes{Runs: runs})
	}
	return all, nil
}

// runsFrom returns what becomes of a timecode, which may be nil, that counts the picture's stored frames.
func (t *track) runsFrom(start *source.Timecode) (runs []TimecodeRun) {
	if start == nil {
		return nil
	}
	for _, s := range t.placed {
		// The run starts with the frame that is under way.
		frames := advance(source.Timecode{Format: start.Format}, s.stored-t.start).Frame
		counted := seconds(frames*int64(start.Format.FrameDuration), start.Format.Timescale)
		runs = appendRun(runs, TimecodeRun{
			Timecode: advance(*start, counted),
			Start:    s.shown - (s.stored - t.start - counted),
		})
	}
	return runs
}

// appendRun adds a run, unless the last one leads to it.
func appendRun(runs []TimecodeRun, next TimecodeRun) []TimecodeRun {
	if len(runs) > 0 && runs[len(runs)-1].continuesAs(next) {
		return runs
	}
	return append(runs, next)
}

// inWholeTimecodes splits each segment that starts inside a timecode's frame at
// the next one, because a sample can only count whole frames. Of the first, that part is left out, as the picture's is.
func (t *track) inWholeTimecodes(m mapping) (split mapping) {
	format := t.Descriptions[0].Timecode
	frame := seconds(int64(format.FrameDuration), format.Timescale)
	for i, s := range m {
		rest := math.Ceil((s.stored-leeway)/frame)*frame - s.stored
		if s.rate == 1 && rest > leeway && rest < s.length {
			if i > 0 {
				split = append(split, segment{shown: s.shown, stored: s.stored, length: rest, rate: 1})
			}
			s = s.from(s.shown + rest)
		}
		split = append(split, s)
	}
	return split
}

// timecodeRuns reads a timecode track. A sample that only restates the count starts no run.
func (t *track) timecodeRuns() (runs []TimecodeRun, err error) {
	for _, shown := range t.placed {
		for n := t.Index.SampleAt(ticks(shown.stored, t.ownTimescale)); n < t.Frames; n++ {
			p, err := t.Index.Packet(n)
			if err != nil {
				return nil, err
			}
			stored := seconds(p.Time, t.ownTimescale)
			if stored > shown.stored && stored >= shown.storedEnd()-leeway {
				break
			}
			code, err := readTimecode(&p)
			if err != nil {
				return nil, err
			}
			run := TimecodeRun{Timecode: advance(code, max(shown.stored-stored, 0)), Start: shown.shown}
			if stored > shown.stored {
				run.Start += (stored - shown.stored) / shown.rate
			}
			runs = appendRun(runs, run)
		}
	}
	return runs, nil
}

func (r TimecodeRun) continuesAs(next TimecodeRun) bool {
	return r.at(next.Start).String() == next.String() && r.Format.Reel == next.Format.Reel
}

func framesInADay(format *media.Timecode) int64 {
	frames := int64(format.FramesPerSecond) * 24 * 3600
	if format.DropFrame {
		// One number in a thousand is left out.
		frames -= frames / 1000
	}
	return frames
}

// advance returns the timecode that is shown so many seconds later, or earlier.
func advance(code source.Timecode, later float64) source.Timecode {
	format := code.Format
	if format.FrameDuration == 0 {
		return code
	}
	// Two roundings to a millisecond must not make it the frame before.
	frames := (later + 2*leeway) * float64(format.Timescale) / float64(format.FrameDuration)
	wasNegative := code.Frame < 0
	code.Frame += ticks(math.Floor(frames), 1)
	if code.Frame < 0 && !wasNegative && !format.AllowsNegative {
		code.Frame += framesInADay(format)
	}
	return code
}
