//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
)

// videoOut encodes frames.
type videoOut struct {
	*outHeader
	context *astiav.CodecContext
	// lanes, if there are any, encode the frames in the context's place. turn is the one to get the next.
	lanes []*lane
	turn  int
	// opened is the picture that the codec was told of, and latest the last frame's.
	opened, latest *media.Picture
	bytes          frameBytes
	frame, scaled  *astiav.Frame
	scaler         *astiav.SoftwareScaleContext
	timeBase       astiav.Rational
	// next is the earliest time left for a frame.
	next int64
	// durations are those of the frames in the codec, by their times. Not every encoder passes them on.
	durations map[int64]int64
	// placed counts the frames so far, and isFlushing means that there are no more.
	placed     int64
	isFlushing bool
}

func newVideoOut(h *outHeader) (outTrack, error) {
	v := &videoOut{
		outHeader: h,
		frame:     astiav.AllocFrame(),
		scaled:    astiav.AllocFrame(),
		next:      math.MinInt64,
		durations: map[int64]int64{},
	}
	v.timeBase = v.chooseTimeBase()
	p := h.info.Picture()
	if err := v.openCodec(p); err != nil {
		return v, err
	}
	if h.writesImages() {
		return v, nil
	}
	aperture := media.Tag{Key: apertureTag, Value: formatAperture(p)}
	if err := h.addStream(v.streamTimeBase(), v.context.ToCodecParameters, aperture); err != nil {
		return v, err
	}
	if v.codec.Name() == codecRaw {
		tag, _ := rawTag(v.muxer, v.info.PixelFormat)
		h.stream.CodecParameters().SetCodecTag(tag)
	}
	av.OfStream(h.stream).Write(p)
	h.stream.SetAvgFrameRate(av.Ratio(h.info.Rate))
	return v, nil
}

// openCodec starts the encoder and any lanes for a picture, in place of those that the track has.
func (v *videoOut) openCodec(p *media.Picture) error {
	v.freeCodec()
	v.context = astiav.AllocCodecContext(v.codec)
	v.opened = p
	v.latest = p
	options, asked := v.options(p)
	if err := v.configure(v.context, options, asked); err != nil {
		return err
	}
	for range v.laneCount(options) {
		l := newLane(v.codec)
		v.lanes = append(v.lanes, l)
		if err := v.configure(l.context, options, asked); err != nil {
			return err
		}
	}
	v.warnOfLoss(options)
	return nil
}

func (v *videoOut) freeCodec() {
	for _, l := range v.lanes {
		l.free()
	}
	v.lanes = nil
	v.turn = 0
	if v.context != nil {
		v.context.Free()
	}
}

// configure opens a codec context. Of its options, those that the caller asked for must be known.
func (v *videoOut) configure(c *astiav.CodecContext, options map[string]string, asked []string) error {
	p := v.opened
	size := p.Unpadded().Size()
	pixelFormat := v.info.PixelFormat.Name
	c.SetWidth(size.X)
	c.SetHeight(size.Y)
	c.SetPixelFormat(astiav.FindPixelFormatByName(pixelFormat))
	c.SetTimeBase(v.timeBase)
	c.SetFramerate(av.Ratio(v.info.Rate))
	// An empty frame carries the side data to the encoder.
	v.frame.Unref()
	av.OfFrame(v.frame).Write(p)
	if err := av.LabelEncoder(c, p, v.frame); err != nil {
		return err
	}
	if v.muxer.WantsGlobalHeader() {
		c.SetFlags(c.Flags().Add(astiav.CodecContextFlagGlobalHeader))
	}
	var unused []string
	err := v.calls.run(func() (err error) {
		unused, err = withOptions(options, func(o *astiav.Dictionary) error { return c.Open(v.codec, o) })
		return err
	})
	if err := v.calls.cancelled(); err != nil {
		return err
	}
	if err != nil {
		return fmt.Errorf("%w: the %s encoder refuses %dx%d %s with these options: %w",
			media.ErrUnsupported, v.codec.Name(), size.X, size.Y, pixelFormat, explain(err, nil))
	}
	for _, key := range unused {
		if slices.Contains(asked, key) {
			return fault.WrongOptions("the %s encoder has no option %q", v.codec.Name(), key)
		}
	}
	// The options can say anything, and frames of another size or format would be read out of bounds.
	if c.Width() != size.X || c.Height() != size.Y || c.PixelFormat().Name() != pixelFormat {
		return fault.WrongOptions("codec options cannot set the size or the pixel format; the layout does that")
	}
	return nil
}

func (v *videoOut) write(p media.Packet) error {
	return v.writeFrame(p.Sample, func(to io.WriterAt) error { return fileio.Copy(to, 0, p.Data) })
}

func (v *videoOut) writeFrame(s media.Sample, fill func(io.WriterAt) error) error {
	if err := v.calls.cancelled(); err != nil {
		return err
	}
	p := cmp.Or(s.Description, v.info.Descriptions[0]).Picture
	if p != v.latest {
		if err := v.change(p); err != nil {
			return err
		}
	}
	if err := v.bytes.write(v.frame, p, v.info.PixelFormat, fill); err != nil {
		return err
	}
	defer func() {
		// The codec of a cancelled job may still be reading it.
		if v.calls.cancelled() == nil {
			v.frame.Unref()
		}
	}()
	if v.bytes.blendedChroma {
		v.lossOf(v.info.ID, media.SubjectValues, "chroma resolution is reduced to that of %s", v.info.PixelFormat.Name)
	}
	frame := v.frame
	if p.Unpadded() != v.opened.Unpadded() {
		if err := v.scale(); err != nil {
			return fmt.Errorf("%w: the frames change size, and %s cannot be scaled",
				media.ErrUnsupported, v.info.PixelFormat.Name)
		}
		frame = v.scaled
	}
	v.place(frame, s)
	av.PassQuality(v.context, frame)
	if v.lanes == nil {
		return v.encode(v.context, frame, v.restoreTimes)
	}
	l, err := v.collect()
	if err != nil {
		return err
	}
	l.start(frame)
	return nil
}

// change meets a picture that is not the last one. Each still image can have its own.
func (v *videoOut) change(p *media.Picture) error {
	v.latest = p
	if v.writesImages() {
		if err := v.finish(); err != nil {
			return err
		}
		return v.openCodec(p)
	}
	v.freeScaler()
	if p.Unpadded() != v.opened.Unpadded() {
		size := v.opened.Unpadded().Size()
		v.lossOf(v.info.ID, media.SubjectValues,
			"the frames change size, and are scaled to the %dx%d of the first", size.X, size.Y)
	}
	// QuickTime has the palette of raw video in its header.
	hasOnePalette := v.codec.Name() == codecRaw && v.muxer.Is(formatMOV)
	if hasOnePalette && !reflect.DeepEqual(p.Palette, v.opened.Palette) {
		v.lossOf(v.info.ID, media.SubjectValues, "the palette changes within the track, and the output has only one")
	}
	if p.Palette == nil {
		for _, label := range labels.Compare(v.opened, p) {
			v.lossOf(v.info.ID, string(label.Name),
				"the %s changes within the track, and the output states only the first", label.Name)
		}
	}
	return nil
}

func (v *videoOut) finish() error {
	v.isFlushing = true
	for range v.lanes {
		if _, err := v.collect(); err != nil {
			return err
		}
	}
	return v.encode(v.context, nil, v.restoreTimes)
}

func (v *videoOut) free() {
	v.freeScaler()
	v.freeCodec()
	v.frame.Free()
	v.scaled.Free()
	v.bytes.pool.Free()
}
