package source

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
)

// headerlessFormat is frames and nothing else, described by [Options.Headerless].
type headerlessFormat struct{}

func (headerlessFormat) open(_ context.Context, o *opening) error {
	if o.options.Headerless == nil || o.Input.numbered {
		return errOtherFormat
	}
	r, err := newHeaderlessReader(o.options.Headerless, &o.options)
	if err != nil {
		return err
	}
	head, err := o.Input.Head(1)
	switch {
	case err != nil:
		return err
	case len(head) == 0:
		return r.notWhole(0)
	case o.Input.pipe != nil:
		r.pipe = o.Input.pipe
	}
	return r.addTo(o.Source, o.Input.Data, &o.options)
}

// NewByHeaderFirst is [New] for options that serve several inputs: one is taken
// as headerless only if it is named so, or is nothing else.
func NewByHeaderFirst(
	ctx context.Context, in *Input, options Options, request Request, a *account.Account,
) (*Source, error) {
	if options.Headerless != nil && !in.hasHeaderlessName() {
		byHeader := options
		byHeader.Headerless = nil
		if src, err := New(ctx, in, byHeader, request, account.Unheard()); err == nil {
			return src, nil
		}
	}
	return New(ctx, in, options, request, a)
}

// FromFrames returns a source whose frames lie one after the other in data,
// padding included. They come from an input whose own format is of no help.
func FromFrames(in *Input, data media.Data, p *media.Picture, options Options) (*Source, error) {
	stored := *p
	stored.Padding = image.Point{}
	r, err := newHeaderlessReader(&stored, &options)
	if err != nil {
		return nil, err
	}
	r.stream.Descriptions[0].Picture = p
	s := &Source{Name: in.Name, Input: in}
	if err := r.addTo(s, data, &options); err != nil {
		return nil, err
	}
	return s, nil
}

// headerlessReader cuts a run of bytes into frames. It is its stream's [Index] too.
type headerlessReader struct {
	stream *Stream
	// The frames come from pipe if that is set, else from data.
	pipe io.Reader
	data media.Data
	// frameSize is the bytes of a frame in the input.
	frameSize int64
	// unpadded is set for a size that the subsampling does not divide. Such
	// frames are stored as FFmpeg does it, without padding.
	unpadded *strided.Frame
	memory   []byte
	next     int64
}

func newHeaderlessReader(p *media.Picture, options *Options) (*headerlessReader, error) {
	geometry, err := p.Layout.Geometry(p.Width, p.Height)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", fault.ErrOptions, err)
	}
	r := &headerlessReader{frameSize: geometry.Size}
	if p.Padding != (image.Point{}) {
		if r.unpadded, err = strided.New(p); err != nil {
			return nil, err
		}
		r.frameSize = r.unpadded.TightSize()
	}
	r.stream = timelessStream(&media.Description{Picture: p}, "headerless", options.rate())
	r.stream.Timeless = options.Rate.Num == 0
	r.stream.Unlabelled = true
	return r, options.Limits.Check(media.LimitPixels, int64(p.Width)*int64(p.Height))
}

// addTo makes the reader's stream the main one of a source. data is not used for a pipe.
func (r *headerlessReader) addTo(s *Source, data media.Data, options *Options) error {
	if r.pipe == nil {
		if data.Size%r.frameSize != 0 {
			return r.notWhole(data.Size)
		}
		r.data = data
		r.stream.Frames = data.Size / r.frameSize
		r.stream.Index = r
	}
	if r.pipe != nil || r.unpadded != nil {
		if err := options.Limits.Check(media.LimitMemoryBytes, r.frameSize); err != nil {
			return err
		}
		r.stream.Transient = true
		r.stream.Padding = AddedPadding
	}
	s.add(r, r.stream)
	s.Main = r.stream
	s.Main.IsMain = true
	return nil
}

func (r *headerlessReader) notWhole(size int64) error {
	p := r.stream.Picture()
	return fmt.Errorf(
		"%w: %d bytes are not a whole number of frames of %d bytes (%dx%d, %v): %d frames and %d bytes over",
		media.ErrMalformed, size, r.frameSize, p.Unpadded().Dx(), p.Unpadded().Dy(), p.Layout,
		size/r.frameSize, size%r.frameSize)
}

func (r *headerlessReader) Read(s *Sample) error {
	p, err := r.Packet(r.next)
	if err != nil {
		return err
	}
	r.next++
	return s.fill(r.stream, p)
}

func (r *headerlessReader) Packet(n int64) (media.Packet, error) {
	data, err := r.frameData(n)
	sample := media.Sample{
		Description: r.stream.Descriptions[0],
		Time:        n * r.stream.Rate.Den,
		Duration:    uint32(r.stream.Rate.Den),
		Size:        data.Size,
	}
	return media.Packet{Sample: sample, Count: 1, Data: data}, err
}

func (r *headerlessReader) frameData(n int64) (media.Data, error) {
	switch {
	case r.pipe != nil:
		return r.load(r.pipe, n)
	case n >= r.stream.Frames:
		return media.Data{}, io.EOF
	case r.unpadded != nil:
		return r.load(io.NewSectionReader(&r.data, n*r.frameSize, r.frameSize), n)
	default:
		return r.data.Slice(n*r.frameSize, r.frameSize), nil
	}
}

// load reads frame n into memory.
func (r *headerlessReader) load(from io.Reader, n int64) (media.Data, error) {
	if r.memory == nil {
		r.memory = make([]byte, r.frameSize)
	}
	got, err := io.ReadFull(from, r.memory)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = r.notWhole(n*r.frameSize + int64(got))
	}
	if r.unpadded == nil {
		return media.DataOf(r.memory), err
	}
	r.unpadded.UseTight(r.memory)
	return media.Data{Source: r.unpadded, Size: r.unpadded.Size}, err
}

func (r *headerlessReader) SampleAt(time int64) int64 {
	return min(time/r.stream.Rate.Den, r.stream.Frames)
}

func (r *headerlessReader) Duration() int64 { return r.stream.Frames * r.stream.Rate.Den }

func (r *headerlessReader) SkipTo(n int64) { r.next = n }
