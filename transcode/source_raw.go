package transcode

import (
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
)

const headerlessCoding = "headerless"

// headerless cuts a run of bytes into frames.
type headerless struct {
	picture *media.Picture
	// size is the bytes of a frame in the input.
	size int64
	// odd is set for a size that the subsampling does not divide, stored as FFmpeg does.
	odd    *strided.Frame
	memory []byte
}

func (s *session) newHeaderless(p *media.Picture) (*headerless, error) {
	g, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrOptions, err)
	}
	h := &headerless{picture: p, size: g.Size}
	if p.Padding != (image.Point{}) {
		if h.odd, err = strided.New(p); err != nil {
			return nil, err
		}
		h.size = h.odd.TightSize()
	}
	return h, s.Limits.Check(media.LimitPixels, int64(p.Width)*int64(p.Height))
}

func (h *headerless) notWhole(size int64) error {
	return fmt.Errorf("%w: %d bytes are not a whole number of frames of %d bytes (%dx%d, %v): %d frames and %d bytes over",
		media.ErrMalformed, size, h.size, h.picture.Unpadded().Dx(), h.picture.Unpadded().Dy(), h.picture.Layout, size/h.size, size%h.size)
}

// load reads frame n into memory.
func (h *headerless) load(r io.Reader, n int64) (media.Data, error) {
	if h.memory == nil {
		h.memory = make([]byte, h.size)
	}
	got, err := io.ReadFull(r, h.memory)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = h.notWhole(n*h.size + int64(got))
	}
	if h.odd == nil {
		return media.DataOf(h.memory), err
	}
	h.odd.UseTight(h.memory)
	return media.Data{Source: h.odd, Size: h.odd.Size}, err
}

// addHeaderless reads from the pipe if there is one, else from the source's data.
func (s *session) addHeaderless(src *source, pipe io.Reader) error {
	h, err := s.newHeaderless(s.Headerless)
	switch {
	case err != nil:
		return err
	case pipe == nil && (src.data.Size%h.size != 0 || src.data.Size == 0):
		return h.notWhole(src.data.Size)
	case pipe != nil || h.odd != nil:
		if err := s.Limits.Check(media.LimitMemoryBytes, h.size); err != nil {
			return err
		}
	}
	d := &media.Description{Picture: h.picture}
	main := s.timelessStream(d, src.data.Size/h.size)
	main.ID, main.Coding, main.timeless, main.transient = 1, headerlessCoding, s.Rate.Num == 0, pipe != nil || h.odd != nil
	var n int64
	f := &feed{stream: main, read: func(u *unit) (err error) {
		data := src.data.Slice(n*h.size, h.size)
		switch {
		case pipe != nil:
			data, err = h.load(pipe, n)
		case n >= main.Frames:
			return io.EOF
		case h.odd != nil:
			data, err = h.load(io.NewSectionReader(&src.data, n*h.size, h.size), n)
		}
		sample := media.Sample{Description: d, Time: n * main.Rate.Den, Duration: uint32(main.Rate.Den), Size: data.Size}
		*u = unit{stream: main, Packet: media.Packet{Sample: sample, Count: 1, Data: data}}
		n++
		return err
	}}
	if pipe == nil {
		f.seek = func(time int64) { n = time / main.Rate.Den }
		f.timeOf = func(frame int64) (int64, error) { return min(frame, main.Frames) * main.Rate.Den, nil }
	}
	src.main, src.streams, src.feeds = main, []*stream{main}, []*feed{f}
	return nil
}
