package transcode

import (
	"errors"
	"image"

	"github.com/uncv-go/uncv/internal/compare"
)

// DifferenceKind is a respect in which two files can differ.
type DifferenceKind string

// The kinds of difference.
const (
	DifferentPicture  DifferenceKind = "picture"
	DifferentFrames   DifferenceKind = "frames"
	DifferentLabel    DifferenceKind = "label"
	DifferentTiming   DifferenceKind = "timing"
	DifferentSound    DifferenceKind = "sound"
	DifferentTimecode DifferenceKind = "timecode"
	DifferentTracks   DifferenceKind = "tracks"
	// DifferentMetadata is in tags, languages, names, the reel, chapters, attachments, items or unknown boxes.
	DifferentMetadata DifferenceKind = "metadata"
	// DifferentPlayback is in how tracks are played: disabled, muted, at another size.
	DifferentPlayback DifferenceKind = "playback"
	// DifferentSideData is in what single frames or packets carry, such as captions.
	DifferentSideData DifferenceKind = "side-data"
)

// DifferenceKinds returns all the kinds.
func DifferenceKinds() []DifferenceKind { return convertKinds[DifferenceKind](compare.Kinds()) }

func convertKinds[To, From ~string](kinds []From) []To {
	var converted []To
	for _, kind := range kinds {
		converted = append(converted, To(kind))
	}
	return converted
}

// Difference is the first way in which two files differ.
type Difference struct {
	Kind DifferenceKind
	// Frame is the frame, or the sample of another track, counted from 0; -1 if none is meant.
	Frame int64
	// Component and Position place a differing value, in pixels.
	Component string
	Position  image.Point
	// Message says all of it in words.
	Message string
}

func (d *Difference) Error() string { return d.Message }

// publicDifference turns a difference into the type that callers know. Any other error stays as it is.
func publicDifference(err error) error {
	d, differs := errors.AsType[*compare.Difference](err)
	if !differs {
		return err
	}
	return &Difference{
		Kind:      DifferenceKind(d.Kind),
		Frame:     d.Frame,
		Component: d.Component,
		Position:  d.Position,
		Message:   d.Message,
	}
}
