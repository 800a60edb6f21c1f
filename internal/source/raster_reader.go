package source

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"reflect"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// rasterReader gives the frames of an image file or of a sequence. It is its stream's [Index] too.
type rasterReader struct {
	stream *Stream
	frame  func(n int64) (raster.Frame, error)
	// beforeRead, unless nil, hears of each frame that is read in its turn. It may end the stream with [io.EOF].
	beforeRead func(n int64) error
	limits     media.Limits
	// Frames share a description for as long as their pictures are equal, so that they share a plan too.
	first, latest *media.Description
	next          int64
}

func (r *rasterReader) Read(s *Sample) error {
	if r.beforeRead != nil && r.next < r.stream.Frames {
		if err := r.beforeRead(r.next); err != nil {
			return err
		}
	}
	p, values, err := r.packet(r.next)
	if err != nil {
		return err
	}
	r.next++
	if values == nil {
		return s.fill(r.stream, p)
	}
	*s = Sample{Stream: r.stream, Packet: p, Frame: frame.OfValues(p.Description.Picture, values)}
	return nil
}

func (r *rasterReader) Packet(n int64) (media.Packet, error) {
	p, _, err := r.packet(n)
	return p, err
}

// packet also returns the values of a frame that has no bytes.
func (r *rasterReader) packet(n int64) (media.Packet, native.Raster, error) {
	if n < 0 || n >= r.stream.Frames {
		return media.Packet{}, nil, io.EOF
	}
	description, f, err := r.describe(n)
	sample := media.Sample{
		Description: description,
		Time:        n * r.stream.Rate.Den,
		Duration:    uint32(r.stream.Rate.Den),
		Size:        f.Data.Size,
	}
	return media.Packet{Sample: sample, Count: 1, Data: f.Data}, f.Values, err
}

// describe returns a frame and its description.
func (r *rasterReader) describe(n int64) (*media.Description, raster.Frame, error) {
	f, err := r.frame(n)
	if err != nil {
		return nil, f, err
	}
	for _, known := range []*media.Description{r.latest, r.first} {
		if known != nil && reflect.DeepEqual(known.Picture, f.Picture) {
			return known, f, nil
		}
	}
	if err := checkPicture(f.Picture, r.limits); err != nil {
		return nil, f, err
	}
	r.latest = &media.Description{Picture: f.Picture}
	r.first = cmp.Or(r.first, r.latest)
	return r.latest, f, nil
}

// checkPicture applies the limits that are the same for every format.
func checkPicture(p *media.Picture, limits media.Limits) error {
	columns, rows := p.Layout.Tiles()
	err := cmp.Or(
		limits.Check(media.LimitPixels, int64(p.Width)*int64(p.Height)),
		limits.Check(media.LimitComponents, int64(len(p.Layout.Components))),
		limits.Check(media.LimitTiles, int64(columns)*int64(rows)),
	)
	if err != nil {
		return err
	}
	if _, err := p.Layout.Geometry(p.Width, p.Height); err != nil {
		return fmt.Errorf("%w: %w", media.ErrUnsupported, err)
	}
	oneRow := image.Rect(0, 0, p.Width, 1)
	return limits.Check(media.LimitMemoryBytes, native.PlanesSize(p.Layout.Planes(), oneRow))
}

func (r *rasterReader) SampleAt(time int64) int64 {
	return min(time/r.stream.Rate.Den, r.stream.Frames)
}

func (r *rasterReader) Duration() int64 { return r.stream.Frames * r.stream.Rate.Den }

func (r *rasterReader) SkipTo(n int64) { r.next = n }
