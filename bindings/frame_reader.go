//go:build cgo

package bindings

import (
	"fmt"
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
)

// FrameReader gives the frames of an uncompressed video as FFmpeg's. They hold
// the stored values if some pixel format can, pal8 and Bayer among them, and
// otherwise a rendered picture. Padding is left out; all else is a label.
// It gives the frames as they are stored. A [MovieReader] applies edit lists, and gives sound too.
//
// A reader is for one goroutine at a time. Many may share a video.
type FrameReader struct {
	video    *demux.Video
	next     int64
	unpacker frame.Unpacker
	pictures *pictureMaker
}

// NewFrameReader returns a reader at the first frame. warn, which may be nil,
// hears once of each thing that a frame loses.
func NewFrameReader(video *demux.Video, warn func(media.Warning)) (r *FrameReader, err error) {
	return NewFrameReaderAs(video, "", warn)
}

// NewFrameReaderAs is [NewFrameReader] for frames of one pixel format, given by
// FFmpeg's name, such as "yuv420p" or "nv12". The values are those that a
// conversion to that format gives, so an image item is cropped and turned upright.
// The frames' labels describe the result. A format that cannot be made is a
// [media.ErrUnsupported]. With an empty name it is the same as NewFrameReader.
func NewFrameReaderAs(video *demux.Video, pixelFormat string, warn func(media.Warning)) (_ *FrameReader, err error) {
	defer guard.Contain(&err)
	request := pictureRequest{pixelFormat: pixelFormat, asConverted: pixelFormat != ""}
	pictures, err := newPictureMaker(video, request, newWarner(warn))
	if err != nil {
		return nil, err
	}
	return &FrameReader{video: video, pictures: pictures}, nil
}

// TimeBase returns the unit of the frames' timestamps.
func (r *FrameReader) TimeBase() astiav.Rational { return perSecond(r.video.Timescale()) }

// FillParameters describes the first frame as raw video.
func (r *FrameReader) FillParameters(to *astiav.CodecParameters) { r.pictures.describe(to) }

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
	from, err := r.unpacker.Stored(stored)
	if err != nil {
		return err
	}
	return r.pictures.fill(to, &from)
}

// Close frees the reader's spare memory. It leaves the video's file open.
func (r *FrameReader) Close() { r.pictures.free() }
