package compare

import (
	"fmt"
	"image"
)

// Kind is a respect in which two files can differ.
type Kind string

// The kinds of difference. Package transcode exports them with the same values.
const (
	Picture  Kind = "picture"
	Frames   Kind = "frames"
	Label    Kind = "label"
	Timing   Kind = "timing"
	Sound    Kind = "sound"
	Timecode Kind = "timecode"
	Tracks   Kind = "tracks"
	Metadata Kind = "metadata"
	Playback Kind = "playback"
	SideData Kind = "side-data"
)

// Kinds returns all the kinds, in the order in which results list them.
func Kinds() []Kind {
	return []Kind{Picture, Frames, Sound, Timing, Timecode, Label, Tracks, Metadata, Playback, SideData}
}

// noFrame is the frame of a difference that is not in any one.
const noFrame = -1

// Difference is the first way in which two files differ.
type Difference struct {
	Kind Kind
	// Frame is the frame, or the sample of another track, counted from 0; -1 if none is meant.
	Frame int64
	// Component and Position place a differing value, in pixels.
	Component string
	Position  image.Point
	Message   string
}

func (d *Difference) Error() string { return d.Message }

func differ(kind Kind, frame int64, format string, args ...any) error {
	return &Difference{Kind: kind, Frame: frame, Message: fmt.Sprintf(format, args...)}
}

// firstDifference returns where two slices of one length differ, or -1.
func firstDifference(a, b []byte) int {
	for i := range a {
		if a[i] != b[i] {
			return i
		}
	}
	return -1
}
