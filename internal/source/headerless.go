package source

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
)

// HeaderlessCoding is the coding of a stream that is frames and nothing else.
const HeaderlessCoding = "headerless"

// headerlessFormat is frames and nothing else, described by [Options.Headerless].
type headerlessFormat struct{}

func (headerlessFormat) open(_ context.Context, o *opening) error {
	offset := o.options.HeaderlessOffset
	isHeaderless := o.options.Headerless != nil && !o.Input.numbered
	switch {
	case offset < 0:
		return fault.WrongOptions("the offset of the first frame cannot be negative")
	case offset > 0 && !isHeaderless:
		return fault.WrongOptions("an offset is for one headerless file or pipe, with a layout and a size")
	case !isHeaderless:
		return errOtherFormat
	}
	r, err := newHeaderlessReader(o.options.Headerless, &o.options)
	if err != nil {
		return err
	}
	r.skipped = offset
	data, err := r.skipToFrames(o.Input)
	if err != nil {
		return err
	}
	if o.options.Salvage {
		data = o.wholeFrames(data, r.frameSize)
	}
	o.noteBrokenPatterns(o.options.Headerless)
	return r.addTo(o.Source, data, &o.options)
}

// noteBrokenPatterns tells of a filter pattern that is cut at an edge where no padding can complete it.
func (o *opening) noteBrokenPatterns(p *media.Picture) {
	columns, rows := p.Layout.Tiles()
	canBePadded := !o.options.Referenced && columns*rows == 1
	if p.Pattern == nil || canBePadded {
		return
	}
	period := extension.Period(&p.Extensions)
	tile := image.Pt(p.Width/columns, p.Height/rows)
	if tile.X%period.X != 0 || tile.Y%period.Y != 0 {
		o.account.Note("the pattern of %dx%d does not divide %dx%d pixels, as the standard says that it must",
			period.X, period.Y, tile.X, tile.Y)
	}
}

// wholeFrames leaves out the last frame if it is cut off, unless it is the only one.
func (o *opening) wholeFrames(data media.Data, frameSize int64) media.Data {
	rest := data.Size % frameSize
	if rest == 0 || rest == data.Size {
		return data
	}
	o.account.Warn(PartOfAFrame(rest))
	return data.Slice(0, data.Size-rest)
}

// PartOfAFrame is the warning that so many bytes at the end of a file cannot be saved.
func PartOfAFrame(size int64) media.Warning {
	message := fmt.Sprintf("the last %d bytes are not a whole frame and are left out", size)
	return media.Warning{Loss: true, Message: message}
}

// NewByHeaderFirst is [New] for options that serve several inputs: one is taken
// as headerless only if it is named so, or is nothing else.
func NewByHeaderFirst(
	ctx context.Context, in *Input, options Options, request Request, a *account.Account,
) (*Source, error) {
	if options.Headerless != nil && !in.hasHeaderlessName() {
		byHeader := options
		byHeader.Headerless = nil
		byHeader.HeaderlessOffset = 0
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
	// skipped is the bytes of the input before them.
	skipped int64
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
	r.stream = timelessStream(&media.Description{Picture: p}, HeaderlessCoding, options.rate())
	r.stream.Timeless = options.Rate.Num == 0
	r.stream.Unlabelled = true
	return r, options.Limits.Check(media.LimitPixels, int64(p.Width)*int64(p.Height))
}

// skipToFrames passes over what comes before the frames. It returns them, unless they come from a pipe.
func (r *headerlessReader) skipToFrames(in *Input) (media.Data, error) {
	if in.pipe == nil {
		if in.Data.Size <= r.skipped {
			return media.Data{}, r.noFrames(in.Data.Size)
		}
		return in.Data.Slice(r.skipped, in.Data.Size-r.skipped), nil
	}
	size, err := io.CopyN(io.Discard, in.pipe, r.skipped)
	if err == nil {
		_, err = in.pipe.Peek(1)
	}
	if errors.Is(err, io.EOF) {
		err = r.noFrames(size)
	}
	r.pipe = in.pipe
	return media.Data{}, err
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
	// The standard wants whole patterns, so an output may add to what the file has.
	if r.stream.Picture().Pattern != nil && !options.Referenced {
		r.stream.Padding = AddedPadding
	}
	s.add(r, r.stream)
	s.Main = r.stream
	s.Main.IsMain = true
	return nil
}

// noFrames is the error of an input that has so many bytes, and none past those that are skipped.
func (r *headerlessReader) noFrames(size int64) error {
	if r.skipped == 0 {
		return r.notWhole(0)
	}
	return fmt.Errorf("%w: it has %d bytes, so no frame starts at offset %d", media.ErrTruncated, size, r.skipped)
}

func (r *headerlessReader) notWhole(size int64) error {
	p := r.stream.Picture()
	bytes := fmt.Sprintf("%d bytes", size)
	if r.skipped > 0 {
		bytes = fmt.Sprintf("the %d bytes from offset %d on", size, r.skipped)
	}
	return fmt.Errorf(
		"%w: %s are not a whole number of frames of %d bytes (%dx%d, %v): %d frames and %d bytes over",
		media.ErrMalformed, bytes, r.frameSize, p.Unpadded().Dx(), p.Unpadded().Dy(), p.Layout,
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
