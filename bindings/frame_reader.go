//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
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
	// road is that of the latest frame, and first that of frame 0.
	road, first *road
	bytes       frameBytes
	buffer      native.Buffer
}

// NewFrameReader returns a reader at the first frame. warn, which may be nil,
// hears once of each thing that a frame loses.
func NewFrameReader(video *demux.Video, warn func(media.Warning)) (r *FrameReader, err error) {
	r = &FrameReader{video: video, offered: available(), warner: newWarner(warn)}
	if r.first, err = r.roadOf(video.Picture); err != nil {
		return nil, err
	}
	r.road = r.first
	return r, nil
}

func (r *FrameReader) roadOf(p *media.Picture) (*road, error) {
	c := convert.NewChain(p)
	if err := c.Crop(p.Unpadded()); err != nil {
		return nil, err
	}
	format, special := pixelchoice.Special(r.offered, c.Picture)
	if !special {
		if !c.Plain() || !pixelchoice.Holds(r.offered, c.Picture.Layout) {
			if err := c.Render(); err != nil {
				return nil, err
			}
		}
		format, _ = pixelchoice.Nearest(r.offered, c.Picture) // some RGB format takes anything
	}
	if err := cmp.Or(c.ToLayout(convert.Target{Layout: format.Layout}), c.Crop(c.Picture.Unpadded())); err != nil {
		return nil, err
	}
	c.Picture.Layout = format.Layout
	road, err := newRoad(p, c, r.warner)
	road.format = format
	return road, err
}

// TimeBase returns the unit of the frames' timestamps.
func (r *FrameReader) TimeBase() astiav.Rational { return perSecond(r.video.Timescale()) }

// FillParameters describes the first frame as raw video.
func (r *FrameReader) FillParameters(to *astiav.CodecParameters) {
	p, format := r.first.chain.Picture, astiav.FindPixelFormatByName(r.first.format.Name)
	to.SetMediaType(astiav.MediaTypeVideo)
	to.SetCodecID(astiav.CodecIDRawvideo)
	to.SetPixelFormat(format)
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
	if r.next = 0; len(r.video.Tracks) > 0 {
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
	if stored.Picture != r.road.from {
		road, err := r.roadOf(stored.Picture)
		if err != nil {
			return err
		}
		r.road = road
	}
	err = r.bytes.write(frame, r.road.chain.Picture, r.road.format, func(to io.WriterAt) error { return r.road.move(to, stored.Data, &stored, &r.buffer) })
	if err != nil {
		frame.Unref()
		return err
	}
	frame.SetPts(stored.Time)
	*av.Duration(frame) = int64(stored.Duration)
	r.next++
	return nil
}

// Close frees the reader's spare memory. It leaves the video's file open.
func (r *FrameReader) Close() { r.bytes.pool.Free() }
