//go:build cgo

package bindings

import (
	"fmt"
	"image"
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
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

	describer   describer
	bytes       frameBytes
	road        *road
	description *media.Description
	source      packedFrame
	buffer      native.Buffer

	// first is the first timestamp. start and duration are the last frame's, in ticks.
	first, start, duration int64
}

// packedFrame is a frame's bytes as values.
type packedFrame struct {
	plan *native.Plan
	data media.Data
}

func (f *packedFrame) ReadRegion(planes []native.Plane, r image.Rectangle) error {
	return f.plan.ReadRegion(planes, &f.data, r)
}

// NewFrameWriter returns a writer whose track is added with its first frame.
func NewFrameWriter(file *mux.Writer, options FrameWriterOptions) *FrameWriter {
	return &FrameWriter{file: file, options: options, warner: newWarner(options.Warn), describer: describer{container: av.Unstated()}}
}

// WriteFrame stores a frame, which stays the caller's. It lasts until the next
// one's timestamp; the last keeps its own duration, or that of the one before.
// The track starts with its first frame, and a frame without a timestamp follows on.
func (w *FrameWriter) WriteFrame(frame *astiav.Frame) (err error) {
	defer guard.Contain(&err)
	base := av.Fraction(w.options.TimeBase)
	if base.Num == 0 {
		return fmt.Errorf("%w: the time base is not a positive fraction", transcode.ErrOptions)
	}
	d, err := w.describer.describe(frame, w.warner)
	if err == nil && (w.road == nil || w.road.from != d.Picture) {
		err = w.prepare(d.Picture)
	}
	if err == nil {
		w.source.data, err = w.bytes.read(frame, d.Picture, w.describer.format)
	}
	if err == nil {
		err = w.place(frame, base)
	}
	if err != nil {
		return err
	}
	slot, err := w.track.Reserve(media.Sample{Description: w.description, Duration: uint32(w.duration), Size: w.road.plan.Size()})
	if err != nil {
		return err
	}
	return w.road.move(&slot, w.source.data, &w.source, &w.buffer)
}

func (w *FrameWriter) prepare(p *media.Picture) (err error) {
	c := convert.NewChain(p)
	if l := w.options.Layout; l != nil {
		if err := c.ToLayout(convert.Target{Layout: *l}); err != nil {
			return err
		}
	}
	layout := c.Picture.Layout
	c.Pad(extension.Period(&c.Picture.Extensions))
	c.Picture.Layout = layout
	road, err := newRoad(p, c, w.warner)
	if err != nil {
		return err
	}
	w.road, w.description = road, &media.Description{Picture: c.Picture}
	w.source.plan, err = native.NewPlan(p.Layout, p.Width, p.Height)
	return err
}

// place ends the frame before, and finds this one's start and duration.
func (w *FrameWriter) place(frame *astiav.Frame, base media.Rational) (err error) {
	start, duration := w.start+w.duration, base.Num
	if w.track == nil {
		if w.track, err = w.file.AddTrack(media.Track{Timescale: uint32(base.Den), Descriptions: []*media.Description{w.description}}); err != nil {
			return err
		}
		w.first = frame.Pts()
	} else {
		if frame.Pts() != astiav.NoPtsValue && w.first != astiav.NoPtsValue {
			start = (frame.Pts() - w.first) * base.Num
		}
		if duration = start - w.start; duration <= 0 {
			return fmt.Errorf("%w: the timestamp %d is not after the one before", media.ErrMalformed, frame.Pts())
		}
		if err := w.track.EndAt(start); err != nil {
			return err
		}
	}
	if stated := *av.Duration(frame); stated > 0 {
		duration = stated * base.Num
	}
	w.start, w.duration = start, min(duration, math.MaxUint32)
	return nil
}
