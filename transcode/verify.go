package transcode

import (
	"context"
	"errors"
	"image"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/compare"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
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
)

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

// Verify compares two files: frame values whatever the layout or codec, labels,
// timing, sound, timecode and other tracks. It returns the frames compared, and
// a [*Difference] as its error if the files differ. A headerless description
// applies to whichever file has no header.
func Verify(ctx context.Context, a, b string, input Input) (frames int64, err error) {
	defer guard.Contain(&err)
	warnings := account.New(input.Warn, false)
	var openers [2]compare.Opener
	for i, path := range []string{a, b} {
		in, err := openInput(ctx, path, input.Stdin, true)
		if err != nil {
			return 0, err
		}
		defer in.Close()
		openers[i] = func(sound source.SoundForm) (*source.Source, error) {
			request := source.Request{Picture: source.ComposedWithAlpha, Sound: sound}
			return source.NewByHeaderFirst(ctx, in, input.forSource(), request, warnings)
		}
	}
	sources, err := compare.Open(openers)
	if err != nil {
		return 0, err
	}
	var sides [2]compare.Side
	for i, src := range sources {
		defer src.Close()
		sides[i].Timeline = timeline.Whole(src)
	}
	frames, err = compare.Run(ctx, sides, compare.Job{})
	return frames, publicDifference(err)
}
