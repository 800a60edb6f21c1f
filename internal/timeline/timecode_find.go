package timeline

import (
	"strings"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/media"
)

// timeOfTimecode returns when the first frame with a timecode is shown, in seconds.
func (t *Timeline) timeOfTimecode(text string, isEnd bool) (float64, error) {
	all, err := t.wholeTimecodes()
	if err != nil {
		return 0, err
	}
	if len(all) == 0 {
		return 0, fault.WrongOptions("there is no timecode to find %s in; give a time or a frame", text)
	}
	runs := runsBetween(all[0].Runs, t.main.firstShown(), forEver)
	for i, run := range runs {
		after, err := run.secondsUntil(text)
		if err != nil {
			return 0, fault.WrongOptions("%v", err)
		}
		// An end is the first frame that is left out, which may be just past the run.
		length := forEver
		if i+1 < len(runs) {
			length = runs[i+1].Start - run.Start
		}
		isInRun := after < length-leeway || isEnd && after < length+leeway
		if after >= 0 && isInRun {
			return t.main.firstShown() + run.Start + after, nil
		}
	}
	return 0, fault.WrongOptions("no frame has the timecode %s; the first has %v", text, runs[0].Timecode)
}

// secondsUntil returns how long the run has to count on to reach a timecode. It is negative for one that is past.
func (r TimecodeRun) secondsUntil(text string) (float64, error) {
	format := r.Format
	// Whether frames are dropped is the file's to say, however the timecode is typed.
	separator := ":"
	if format.DropFrame {
		separator = ";"
	}
	if i := strings.LastIndexAny(text, ":;."); i >= 0 {
		text = strings.ReplaceAll(text[:i], ";", ":") + separator + text[i+1:]
	}
	_, frame, err := media.ParseTimecode(text, media.Rational{Num: int64(format.FramesPerSecond), Den: 1})
	frames := frame - r.Frame
	// A timecode that seems far in the past is one after midnight.
	if day := framesInADay(format); frames < -day/2 {
		frames += day
	}
	return seconds(frames*int64(format.FrameDuration), format.Timescale), err
}
