//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// FrameWriterOptions describe the track that a [FrameWriter] adds.
type FrameWriterOptions struct {
	// TimeBase is the unit of the frames' timestamps.
	TimeBase astiav.Rational
	// Layout is that of the track. Nil means the one that holds the pixel format exactly.
	Layout *pixfmt.Layout
	// Warn, which may be nil, hears once of each thing that a frame loses.
	Warn func(media.Warning)
}

// FrameWriter stores FFmpeg's frames, with their labels, as a track of a file.
// It is for one goroutine at a time, and needs no closing: close the file's writer.
type FrameWriter struct {
	liveTrack
	options FrameWriterOptions

	describer describer
	bytes     frameBytes
	unpacker  frame.Unpacker
	worker    plan.Worker
	// plan is that of the latest frame, and description that of its result.
	plan        *plan.Plan
	description *media.Description

	// start and duration are the last frame's, in ticks.
	start, duration int64
}

// NewFrameWriter returns a writer whose track is added with its first frame. Until then, the file's Flush waits.
func NewFrameWriter(file *mux.Writer, options FrameWriterOptions) *FrameWriter {
	return &FrameWriter{
		liveTrack: newLiveTrack(file, options.Warn),
		options:   options,
		describer: describer{container: undeclared()},
	}
}

// WriteFrame stores a frame, which stays the caller's, at its timestamp. It lasts until the next
// one's; the last keeps its own duration, or that of the one before. A frame without a timestamp follows on.
//
// Timestamps are on the clock that all tracks share, so a first one above zero starts the track late, unless
// [mux.Writer.SetOrigin] has moved the zero. A negative one moves the zero, with a note.
func (w *FrameWriter) WriteFrame(frame *astiav.Frame) (err error) {
	defer guard.Contain(&err)
	base := av.Fraction(w.options.TimeBase)
	if base.Num == 0 {
		return fault.WrongOptions("the time base is not a positive fraction")
	}
	from, err := w.take(frame)
	if err != nil {
		return err
	}
	if err := w.place(frame, base); err != nil {
		return err
	}
	sample := media.Sample{Description: w.description, Duration: uint32(w.duration), Size: w.plan.Size}
	slot, err := w.track.Reserve(sample)
	if err != nil {
		return err
	}
	return w.worker.Write(w.plan, &from, plan.Destination{Slot: slot, Size: w.plan.Size})
}

// take returns an FFmpeg frame as one of ours, and sees to its plan.
func (w *FrameWriter) take(from *astiav.Frame) (frame.Frame, error) {
	d, err := w.describer.describe(from, w.warner)
	if err != nil {
		return frame.Frame{}, err
	}
	if w.plan == nil || w.plan.Input != d.Picture {
		if err := w.planFor(d.Picture); err != nil {
			return frame.Frame{}, err
		}
	}
	data, err := w.bytes.read(from, d.Picture, w.describer.format)
	if err != nil {
		return frame.Frame{}, err
	}
	return w.unpacker.Frame(d.Picture, data)
}

func (w *FrameWriter) planFor(p *media.Picture) error {
	d, err := plan.NewDraft(p, plan.Request{Layout: w.options.Layout}, plan.Target{})
	if err := cmp.Or(err, d.FitLayout()); err != nil {
		return err
	}
	d.PadToPatterns()
	for _, warning := range d.Warnings {
		w.warner.say(warning)
	}
	made, err := d.Finish()
	if err != nil {
		return err
	}
	w.plan = made
	w.description = &media.Description{Picture: made.Output}
	return nil
}

// EndAt says when the next frame will start. Before [mux.Writer.Rotate] or Close, it gives the last frame its true end.
func (w *FrameWriter) EndAt(timestamp int64) error {
	if !w.hasStarted || w.isUntimed {
		return nil
	}
	end, err := ticksOf(timestamp, av.Fraction(w.options.TimeBase))
	if err != nil {
		return err
	}
	return w.endAt(end)
}

func (w *FrameWriter) endAt(end int64) error {
	if err := w.track.EndAt(end); err != nil {
		return err
	}
	w.duration = end - w.start
	return nil
}

// place ends the frame before, and finds this one's start and duration.
func (w *FrameWriter) place(frame *astiav.Frame, base media.Rational) error {
	if w.track == nil {
		if err := w.add(uint32(base.Den), w.description); err != nil {
			return err
		}
		w.duration = base.Num
	}
	if err := w.moveTo(frame.Pts(), base); err != nil {
		return err
	}
	if stated := *av.Duration(frame); stated > 0 {
		w.duration = min(stated, math.MaxUint32) * base.Num
	}
	w.duration = min(w.duration, math.MaxUint32)
	return nil
}

// moveTo makes a timestamp the start of the present frame.
func (w *FrameWriter) moveTo(timestamp int64, base media.Rational) error {
	if timestamp == astiav.NoPtsValue || w.isUntimed {
		w.followOn()
		w.start += w.duration
		return nil
	}
	start, err := ticksOf(timestamp, base)
	switch {
	case err != nil:
	case !w.hasStarted:
		err = w.startAt(start)
	case start <= w.start:
		err = fmt.Errorf("%w: the timestamp %d is not after the one before", media.ErrMalformed, timestamp)
	default:
		err = w.endAt(start)
	}
	if err == nil {
		w.start = start
	}
	return err
}
