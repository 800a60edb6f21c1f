//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// FrameReader gives the frames of an uncompressed video as FFmpeg's. They hold
// the stored values if some pixel format can, pal8 and Bayer among them, and
// otherwise a rendered picture. Padding is left out; all else is a label.
//
// A reader is for one goroutine at a time. Many may share a video.
type FrameReader struct {
	video   *demux.Video
	offered []pixfmt.PixelFormat
	warner  warner
	next    int64
	// first is the plan of frame 0, and latest that of the last frame read.
	first, latest framePlan
	unpacker      frame.Unpacker
	worker        plan.Worker
	bytes         frameBytes
}

// framePlan is a plan whose output is a pixel format.
type framePlan struct {
	*plan.Plan
	format pixfmt.PixelFormat
}

// NewFrameReader returns a reader at the first frame. warn, which may be nil,
// hears once of each thing that a frame loses.
func NewFrameReader(video *demux.Video, warn func(media.Warning)) (r *FrameReader, err error) {
	r = &FrameReader{video: video, offered: available(), warner: newWarner(warn)}
	if r.first, err = r.planFor(video.Picture); err != nil {
		return nil, err
	}
	r.latest = r.first
	return r, nil
}

func (r *FrameReader) planFor(p *media.Picture) (framePlan, error) {
	d, err := plan.NewDraft(p, plan.Request{}, plan.Target{})
	if err := cmp.Or(err, d.Unpad()); err != nil {
		return framePlan{}, err
	}
	format, isSpecial := pixelchoice.Special(r.offered, d.Picture)
	if !isSpecial {
		if err := d.RenderFor(r.offered); err != nil {
			return framePlan{}, err
		}
		format, _ = pixelchoice.Nearest(r.offered, d.Picture) // some RGB format takes anything
	}
	if err := d.FitPixelFormat(format); err != nil {
		return framePlan{}, err
	}
	for _, warning := range d.Warnings {
		r.warner.say(warning)
	}
	made, err := d.Finish()
	return framePlan{Plan: made, format: format}, err
}

// TimeBase returns the unit of the frames' timestamps.
func (r *FrameReader) TimeBase() astiav.Rational { return perSecond(r.video.Timescale()) }

// FillParameters describes the first frame as raw video.
func (r *FrameReader) FillParameters(to *astiav.CodecParameters) {
	p := r.first.Output
	to.SetMediaType(astiav.MediaTypeVideo)
	to.SetCodecID(astiav.CodecIDRawvideo)
	to.SetPixelFormat(astiav.FindPixelFormatByName(r.first.format.Name))
	to.SetWidth(p.Unpadded().Dx())
	to.SetHeight(p.Unpadded().Dy())
	av.OfParameters(to).Write(p)
}

// SeekFrame makes frame n the next. The number of frames stands for the end.
func (r *FrameReader) SeekFrame(n int64) error {
	if n < 0 || n > r.video.Len() {
		return fmt.Errorf("%w: frame %d of %d", demux.ErrOutOfRange, n, r.video.Len())
	}
	r.next = n
	return nil
}

// SeekTime makes the frame that is under way at a timestamp the next.
func (r *FrameReader) SeekTime(timestamp int64) {
	r.next = 0
	if len(r.video.Tracks) > 0 {
		r.next = r.video.Tracks[0].SampleAt(max(timestamp, 0))
	}
}

// ReadFrame replaces the content of frame by the next one, or returns [io.EOF].
// The memory is counted by reference and may outlive the reader. The file's
// bytes go straight into it if the layout is the pixel format's.
func (r *FrameReader) ReadFrame(frame *astiav.Frame) (err error) {
	defer guard.Contain(&err)
	if r.next >= r.video.Len() {
		return io.EOF
	}
	stored, err := r.video.Frame(r.next)
	if err != nil {
		return err
	}
	if err := r.fill(frame, stored); err != nil {
		frame.Unref()
		return err
	}
	frame.SetPts(stored.Time)
	*av.Duration(frame) = int64(stored.Duration)
	r.next++
	return nil
}

// fill makes an FFmpeg frame of a stored one.
func (r *FrameReader) fill(to *astiav.Frame, stored demux.Frame) error {
	if stored.Picture != r.latest.Input {
		made, err := r.planFor(stored.Picture)
		if err != nil {
			return err
		}
		r.latest = made
	}
	from, err := r.unpacker.Stored(stored)
	if err != nil {
		return err
	}
	return r.bytes.write(to, r.latest.Output, r.latest.format, func(memory io.WriterAt) error {
		return r.worker.Write(r.latest.Plan, &from, plan.Destination{To: memory, Size: r.latest.Size})
	})
}

// Close frees the reader's spare memory. It leaves the video's file open.
func (r *FrameReader) Close() { r.bytes.pool.Free() }
