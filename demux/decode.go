package demux

import (
	"errors"
	"image"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// Decode returns the image of a HEIF file, or the first frame of a movie, with any alpha and
// as [Frame.ImageWith] renders it. To have [image.Decode] do so, import package register.
//
// A reader that is also an [io.ReaderAt] and an [io.Seeker] is read only where needed. Any
// other is kept in memory as far as the index and the picture, up to [media.LimitMemoryBytes].
func Decode(r io.Reader) (image.Image, error) {
	return withFirstFrame(r, func(f *Frame) (image.Image, error) { return f.ImageWith(convert.ImageOptions{}) })
}

// DecodeConfig returns the size and the colour model of what [Decode] gives, without rendering it.
func DecodeConfig(r io.Reader) (image.Config, error) {
	return withFirstFrame(r, func(f *Frame) (image.Config, error) { return convert.ImageConfig(f.Picture) })
}

func withFirstFrame[T any](r io.Reader, use func(*Frame) (T, error)) (result T, err error) {
	defer guard.Contain(&err)
	var frame Frame
	if data, canSeek := restOf(r); canSeek {
		frame, err = firstFrame(&data, data.Size)
	} else {
		frame, err = (&gathered{from: r}).firstFrame()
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

// gathered is a stream that is kept in memory, and read only as far as it is asked for.
type gathered struct {
	from  io.Reader
	bytes []byte
	// err is what the stream has ended with.
	err error
}

// firstFrame goes from box to box until the file can be opened.
func (g *gathered) firstFrame() (Frame, error) {
	root := box.Root(media.Data{Source: g, Size: unbounded}, 0, &box.Report{})
	hasIndex := false
	for n, ok := root.ChildAt(0); ok && n.End() < unbounded; n, ok = root.ChildAt(n.End()) {
		if n.Start == 0 && !slices.Contains(topLevel, n.Type) {
			return Frame{}, ErrFormat
		}
		hasIndex = hasIndex || n.Type == "moov" || n.Type == "meta" || n.Type == "mini"
		if hasIndex && n.Type == "mdat" {
			// Mostly the picture is here, and nothing that follows is needed.
			if frame, err := firstFrame(g, n.End()); err == nil {
				return frame, nil
			}
			break
		}
	}
	if err := g.gather(unbounded); !errors.Is(err, io.EOF) {
		return Frame{}, err
	}
	return firstFrame(g, int64(len(g.bytes)))
}

// gather reads until there are so many bytes. Memory grows with those that come, not with those that a box claims.
func (g *gathered) gather(size int64) error {
	const step = 32 << 10
	for int64(len(g.bytes)) < size && g.err == nil {
		have := len(g.bytes)
		if g.err = media.Limits(nil).Check(media.LimitMemoryBytes, int64(have)); g.err != nil {
			break
		}
		g.bytes = slices.Grow(g.bytes, step)
		var n int
		n, g.err = g.from.Read(g.bytes[have:][:min(size-int64(have), int64(cap(g.bytes)-have))])
		g.bytes = g.bytes[:have+n]
	}
	if int64(len(g.bytes)) < size {
		return g.err
	}
	return nil
}

// ReadAt implements [io.ReaderAt], for one goroutine.
func (g *gathered) ReadAt(p []byte, offset int64) (int, error) {
	err := g.gather(offset + int64(len(p)))
	return copy(p, g.View(offset)), err
}

// View lends the bytes from an offset on. Having it tells [NewReader] that reads are cheap.
func (g *gathered) View(offset int64) []byte { return g.bytes[min(offset, int64(len(g.bytes))):] }
