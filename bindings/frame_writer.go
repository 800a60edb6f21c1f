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
	file    *mux.Writer
	options FrameWriterOptions
	warner  warner
	track   *mux.Track

	describer describer
	bytes     frameBytes
	unpacker  frame.Unpacker
	worker    plan.Worker
	// plan is that of the latest frame, and description that of its result.
	plan        *plan.Plan
	description *media.Description

	// first is the first timestamp. start and duration are the last frame's, in ticks.
	first, start, duration int64
}

// NewFrameWriter returns a writer whose track is added with its first frame.
func NewFrameWriter(file *mux.Writer, options FrameWriterOptions) *FrameWriter {
	return &FrameWriter{
		file:      file,
		options:   options,
		warner:    newWarner(options.Warn),
		describer: describer{container: undeclared()},
	}
}

// WriteFrame stores a frame, which stays the caller's. It lasts until the next
// one's timestamp; the last keeps its own duration, or that of the one before.
// The track starts with its first frame, and a frame without a timestamp follows on.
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

// place ends the frame before, and finds this one's start and duration.
func (w *FrameWriter) place(frame *astiav.Frame, base media.Rational) (err error) {
	start := w.start + w.duration
	duration := base.Num
	if w.track == nil {
		header := media.Track{Timescale: uint32(base.Den), Descriptions: []*media.Description{w.description}}
		if w.track, err = w.file.AddTrack(header); err != nil {
			return err
		}
		w.first = frame.Pts()
	} else {
		if frame.Pts() != astiav.NoPtsValue && w.first != astiav.NoPtsValue {
			start = (frame.Pts() - w.first) * base.Num
		}
		duration = start - w.start
		if duration <= 0 {
			return fmt.Errorf("%w: the timestamp %d is not after the one before", media.ErrMalformed, frame.Pts())
		}
		if err := w.track.EndAt(start); err != nil {
			return err
		}
	}
	if stated := *av.Duration(frame); stated > 0 {
		duration = stated * base.Num
	}
	w.start = start
	w.duration = min(duration, math.MaxUint32)
	return nil
}
