package media

import (
	"fmt"
	"regexp"
	"strconv"
)

// Timecode describes a timecode track. Each sample is a big-endian 32-bit frame
// number, which counts on from the sample's start.
type Timecode struct {
	// Timescale over FrameDuration is the true frame rate.
	Timescale, FrameDuration uint32
	// FramesPerSecond is the rate as it is counted: 30 for 30000/1001.
	FramesPerSecond uint8

	DropFrame      bool
	WrapsAt24Hours bool
	AllowsNegative bool
	// Counter means that the numbers are a tape counter's, not times.
	Counter bool

	// Reel is the name of the source tape.
	Reel string
	// Boxes are the sample entry's boxes that have no field here.
	Boxes []Box
}

// dropped returns how many numbers each minute but every tenth leaves out.
func (t *Timecode) dropped() int64 {
	if !t.DropFrame {
		return 0
	}
	return int64(t.FramesPerSecond) / 15
}

// Format returns a frame number as "01:00:00:02", with a semicolon before the
// frames if it is drop-frame.
func (t *Timecode) Format(frame int64) string {
	fps := int64(t.FramesPerSecond)
	if fps == 0 || t.Counter {
		return strconv.FormatInt(frame, 10)
	}
	if frame < 0 {
		return "-" + t.Format(-frame)
	}
	separator := ':'
	if t.DropFrame {
		separator = ';'
		drop := t.dropped()
		// These count frames. The first minute of every ten is longer by drop.
		minute := fps*60 - drop
		tenMinutes := minute*10 + drop
		// Putting back the numbers left out so far gives a count that divides evenly.
		shortMinutes := frame/tenMinutes*9 + max(frame%tenMinutes-drop, 0)/minute
		frame += drop * shortMinutes
	}
	hours := frame / fps / 3600
	if t.WrapsAt24Hours {
		hours %= 24
	}
	return fmt.Sprintf("%02d:%02d:%02d%c%02d", hours, frame/fps/60%60, frame/fps%60, separator, frame%fps)
}

// timecodeSyntax matches a sign, hours, minutes, seconds, a separator and frames.
var timecodeSyntax = regexp.MustCompile(`^(-?)(\d{1,4}):(\d\d):(\d\d)([:;.])(\d{2,3})$`)

// ParseTimecode reads what [Timecode.Format] writes, for video at a frame rate.
func ParseTimecode(text string, rate Rational) (format *Timecode, frame int64, err error) {
	match := timecodeSyntax.FindStringSubmatch(text)
	fps := rate.Float()
	// The rate as it is counted must be at least one, and fit a byte.
	if match == nil || fps < 0.5 || fps > 255 {
		return nil, 0, fmt.Errorf("%w: %q is not a timecode at %v frames a second", ErrMalformed, text, rate)
	}
	format = &Timecode{
		Timescale:       uint32(rate.Num),
		FrameDuration:   uint32(rate.Den),
		FramesPerSecond: uint8(fps + 0.5),
		DropFrame:       match[5] != ":",
		AllowsNegative:  match[1] != "",
	}
	number := func(i int) int64 {
		n, _ := strconv.ParseInt(match[i], 10, 64) // the syntax allows digits only
		return n
	}
	minutes := number(2)*60 + number(3)
	isDropped := minutes%10 != 0 && number(4) == 0 && number(6) < format.dropped()
	if number(3) > 59 || number(4) > 59 || number(6) >= int64(format.FramesPerSecond) || isDropped {
		return nil, 0, fmt.Errorf("%w: no frame has the timecode %s at %v frames a second", ErrMalformed, text, rate)
	}
	seconds := minutes*60 + number(4)
	leftOut := format.dropped() * (minutes - minutes/10)
	frame = seconds*int64(format.FramesPerSecond) + number(6) - leftOut
	if format.AllowsNegative {
		frame = -frame
	}
	return format, frame, nil
}
