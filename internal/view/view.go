// Package view presents an uncompressed source as a file that FFmpeg's own demuxers
// read. The file is never written: every offset follows from the source's index,
// and bytes are worked out when they are asked for.
//
// Each track is a lane of packets. A schedule puts the lanes' packets in order, and
// Matroska frames them. Only pictures too large for Matroska are framed by NUT.
package view

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync/atomic"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// ErrCoded reports a source that needs no view, or has none.
var ErrCoded = fmt.Errorf("%w: only an uncompressed picture in MP4, HEIF or QuickTime has a view", media.ErrUnsupported)

// Options say what a view shows.
type Options struct {
	// Source needs no codecs. With at most one thread, the input is only read by the goroutine that reads the view.
	Source  source.Options
	Picture plan.Request
	// IgnoreEdits shows every stored frame, and not what the edit lists choose.
	IgnoreEdits bool
	// Amended means that the reader takes from [View.Tracks] what the container cannot
	// say: exact rates, speaker positions, orientation and ICC profiles. They then count as kept.
	Amended bool

	// largestInMatroska, unless zero, is a smaller limit on its packets, for tests.
	largestInMatroska int64
}

// Format is a container, by the name of FFmpeg's demuxer.
type Format string

// The containers.
const (
	Matroska Format = "matroska"
	NUT      Format = "nut"
)

// Track is what a view knows of one of its tracks.
type Track struct {
	// ID is that of the source's track.
	ID media.TrackID
	// Picture describes the frames as they are shown, with all their labels. It is nil for any other track.
	Picture *media.Picture
	// Rate is the nominal frames in a second, and Frames how many there are.
	Rate   media.Rational
	Frames int64
	// Steady means that all frames come at that rate.
	Steady bool
	// Start is when the track is first seen or heard, and Duration how long it goes on. Both are in seconds.
	Start, Duration media.Rational
	// Sound describes PCM as the source has it.
	Sound *media.Sound
}

// View is an [io.ReaderAt]. Many goroutines may read it.
type View struct {
	source  *source.Source
	format  Format
	tracks  []Track
	content media.Data
	closed  atomic.Bool
}

// New reads the headers of an input, which must stay open as long as the view. The
// account hears of all that is not shown exactly. It may hear more while the view is read.
func New(ctx context.Context, in *source.Input, options Options, a *account.Account) (v *View, err error) {
	v = &View{}
	defer func() {
		if err != nil {
			v.source.Close()
			v = nil
			err = fault.WithPath(in.Name, err)
		}
	}()
	defer guard.Contain(&err)
	if v.source, err = openSource(ctx, in, options.Source, a); err != nil {
		return v, err
	}
	timing := timeline.Options{Edits: timeline.ApplyEdits, Limits: options.Source.Limits}
	if options.IgnoreEdits {
		timing.Edits = timeline.KeepFrames
	}
	line, err := timeline.New(v.source, timing)
	if err != nil {
		return v, err
	}
	return v, newBuilder(line, options, a).build(v)
}

func openSource(ctx context.Context, in *source.Input, o source.Options, a *account.Account) (*source.Source, error) {
	if !in.CanSeek() {
		return nil, fmt.Errorf("%w: a view needs a file that can seek, not a pipe or a pattern", media.ErrUnsupported)
	}
	o.Codecs = nil
	src, err := source.New(ctx, in, o, source.Request{Picture: source.ComposedWithAlpha, Sound: source.SoundCoded}, a)
	if errors.Is(err, fault.ErrNeedsCodecs) || err == nil && src.ImageFile != nil {
		return src, ErrCoded
	}
	return src, err
}

// Format returns the container.
func (v *View) Format() Format { return v.format }

// Tracks returns them in the container's order.
func (v *View) Tracks() []Track { return v.tracks }

// Size returns the bytes of the file.
func (v *View) Size() int64 { return v.content.Size }

// ReadAt implements [io.ReaderAt].
func (v *View) ReadAt(p []byte, offset int64) (n int, err error) {
	defer func() {
		if !errors.Is(err, io.EOF) {
			err = fault.WithPath(v.source.Name, err)
		}
	}()
	defer guard.Contain(&err)
	switch {
	case v.closed.Load():
		return 0, fs.ErrClosed
	case offset < 0:
		return 0, fmt.Errorf("%w: a negative offset", fs.ErrInvalid)
	default:
		return v.content.ReadAt(p, offset)
	}
}

// Close frees the view, and leaves its input open.
func (v *View) Close() {
	if !v.closed.Swap(true) {
		v.source.Close()
	}
}
