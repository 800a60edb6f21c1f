package demux

import (
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// Decode returns the image of a HEIF file, or the first frame of a movie, with any alpha and
// as [Frame.ImageWith] renders it. To have [image.Decode] do so, import package register.
//
// A reader that is also an [io.ReaderAt] and an [io.Seeker] is read only where needed. Any
// other is kept in memory as far as the index and the picture, up to [media.LimitMemoryBytes].
func Decode(r io.Reader) (image.Image, error) {
	render := func(f *Frame) (image.Image, error) { return f.ImageWith(convert.ImageOptions{}) }
	return withFirstFrame(&gathered{from: r}, render)
}

// DecodeConfig returns the size and the colour model of what [Decode] gives, without rendering it.
//
// If a reader cannot seek and the index comes last, the pixels are passed over and not kept. Only
// the last 16 MiB of a HEIF file's data are, since the description of a grid lies among them.
func DecodeConfig(r io.Reader) (image.Config, error) {
	describe := func(f *Frame) (image.Config, error) { return convert.ImageConfig(f.Picture) }
	return withFirstFrame(&gathered{from: r, dropsPixels: true}, describe)
}

func withFirstFrame[T any](stream *gathered, use func(*Frame) (T, error)) (result T, err error) {
	defer guard.Contain(&err)
	var frame Frame
	if data, canSeek := restOf(stream.from); canSeek {
		frame, err = firstFrame(&data, data.Size)
	} else {
		frame, err = stream.firstFrame()
	}
	if err != nil {
		return result, err
	}
	return use(&frame)
}

// restOf returns what a reader has yet to give, if that can be read at any offset.
func restOf(r io.Reader) (rest media.Data, canSeek bool) {
	file, canSeek := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !canSeek {
		return rest, false
	}
	// A pipe has both methods, and fails here.
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return rest, false
	}
	end, err := file.Seek(0, io.SeekEnd)
	return media.Data{Source: file, Offset: start, Size: max(end-start, 0)}, err == nil
}

func firstFrame(r io.ReaderAt, size int64) (Frame, error) {
	file, err := NewReader(r, size, Options{})
	if err != nil {
		return Frame{}, err
	}
	video, err := file.Video()
	if err != nil {
		return Frame{}, err
	}
	if video, err = video.WithAlpha(); err != nil {
		return Frame{}, err
	}
	return video.Frame(0)
}
