//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
)

// videoOut encodes frames.
type videoOut struct {
	*outHeader
	context *astiav.CodecContext
	lanes   []*lane
	turn    int
	// opened is the picture that the codec was told of, and latest the last frame's.
	opened, latest *media.Picture
	bytes          frameBytes
	frame, scaled  *astiav.Frame
	scaler         *astiav.SoftwareScaleContext
	timeBase       astiav.Rational
	// next is the earliest time left for a frame. Not every encoder passes durations on.
	next      int64
	durations map[int64]int64
}

func newVideoOut(h *outHeader) (outTrack, error) {
	v := &videoOut{outHeader: h, frame: astiav.AllocFrame(), scaled: astiav.AllocFrame(), durations: map[int64]int64{}, next: math.MinInt64}
	v.timeBase = v.chooseTimeBase()
	p := h.info.Picture()
	if err := v.openCodec(p); err != nil || h.format == nil {
		return v, err
	}
	err := h.addStream(v.timeBase, v.context.ToCodecParameters, media.Tag{Key: apertureTag, Value: formatAperture(p)})
	if err == nil {
		av.OfStream(h.stream).Write(p)
		h.stream.SetAvgFrameRate(av.Ratio(h.info.Rate))
	}
	return v, err
}

// chooseTimeBase counts in frames wherever that is exact, or is all that the codec or container can do.
func (v *videoOut) chooseTimeBase() astiav.Rational {
	const mostForMPEG4 = 1<<16 - 1
	rate, timescale := v.info.Rate, int64(v.info.Timescale)
	exact := v.info.Steady && v.info.Start*rate.Num%(timescale*max(rate.Den, 1)) == 0
	fixed := v.muxer.Is("avi", "yuv4mpegpipe", "mxf", "mxf_opatom", "mxf_d10", "dv", "gxf", "ogg", "ogv") ||
		slices.Contains([]string{"mpeg1video", "mpeg2video", "dvvideo", "theora"}, v.codec.ID().Name())
	switch {
	case rate.Num > 0 && (exact || fixed):
		return av.Ratio(media.Rational{Num: rate.Den, Den: rate.Num})
	case v.codec.ID().Name() == "mpeg4" && timescale > mostForMPEG4:
		return perSecond(60000)
	default:
		return perSecond(v.info.Timescale)
	}
}

func (v *videoOut) openCodec(p *media.Picture) (err error) {
	v.freeCodec()
	v.context, v.opened, v.latest = astiav.AllocCodecContext(v.codec), p, p
	options, asked := v.options(p)
	err = v.configure(v.context, options, asked)
	for n := v.laneCount(options); n > 0 && err == nil; n-- {
		l := &lane{context: astiav.AllocCodecContext(v.codec), frame: astiav.AllocFrame(), packet: astiav.AllocPacket()}
		v.lanes, err = append(v.lanes, l), v.configure(l.context, options, asked)
	}
	if err == nil {
		v.warnOfLoss(options)
	}
	return err
}

func (v *videoOut) freeCodec() {
	for _, l := range v.lanes {
		l.free()
	}
	if v.lanes, v.turn = nil, 0; v.context != nil {
		v.context.Free()
	}
}

func (v *videoOut) configure(c *astiav.CodecContext, options map[string]string, asked []string) error {
	p := v.opened
	size := p.Unpadded().Size()
	c.SetWidth(size.X)
	c.SetHeight(size.Y)
	c.SetPixelFormat(astiav.FindPixelFormatByName(v.info.PixelFormat.Name))
	c.SetTimeBase(v.timeBase)
	c.SetFramerate(av.Ratio(v.info.Rate))
	v.frame.Unref()
	av.OfFrame(v.frame).Write(p)
	if err := av.LabelEncoder(c, p, v.frame); err != nil {
		return err
	}
	if v.muxer.WantsGlobalHeader() {
		c.SetFlags(c.Flags().Add(astiav.CodecContextFlagGlobalHeader))
	}
	unused, err := withOptions(options, func(o *astiav.Dictionary) error { return c.Open(v.codec, o) })
	if err != nil {
		return fmt.Errorf("%w: the %s encoder refuses %dx%d %s with these options: %w", media.ErrUnsupported, v.codec.Name(), size.X, size.Y, v.info.PixelFormat.Name, explain(err, nil))
	}
	if i := slices.IndexFunc(unused, func(key string) bool { return slices.Contains(asked, key) }); i >= 0 {
		return wrong("the %s encoder has no option %q", v.codec.Name(), unused[i])
	}
	// The options can say anything, and frames of another size or format would be read out of bounds.
	if c.Width() != size.X || c.Height() != size.Y || c.PixelFormat().Name() != v.info.PixelFormat.Name {
		return wrong("codec options cannot set the size or the pixel format; the layout does that")
	}
	return nil
}

func (v *videoOut) write(p media.Packet) error {
	return v.writeFrame(p.Sample, func(to io.WriterAt) error { return fileio.Copy(to, 0, p.Data) })
}

func (v *videoOut) writeFrame(s media.Sample, fill func(io.WriterAt) error) error {
	p := cmp.Or(s.Description, v.info.Descriptions[0]).Picture
	if p != v.latest {
		if err := v.change(p); err != nil {
			return err
		}
	}
	if err := v.bytes.write(v.frame, p, v.info.PixelFormat, fill); err != nil {
		return err
	}
	frame := v.frame
	defer frame.Unref()
	if p.Unpadded() != v.opened.Unpadded() {
		if frame = v.scaled; v.scale() != nil {
			return fmt.Errorf("%w: the frames change size, and %s cannot be scaled", media.ErrUnsupported, v.info.PixelFormat.Name)
		}
	}
	ticks := perSecond(v.info.Timescale)
	time := max(astiav.RescaleQ(s.Time, ticks, v.timeBase), v.next)
	duration := max(astiav.RescaleQ(int64(s.Duration), ticks, v.timeBase), 1)
	if off := float64(time)*v.timeBase.Float64() - float64(s.Time)/float64(v.info.Timescale); math.Abs(off) > 0.0011 && v.format != nil {
		v.loss("frames are moved in time: %s in %s has a steady rate", v.codec.Name(), v.muxer.Name())
	}
	frame.SetPts(time)
	av.PassQuality(v.context, frame)
	*av.Duration(frame), v.durations[time], v.next = duration, duration, time+1
	if v.lanes == nil {
		return v.encode(v.context, frame, v.restoreDuration)
	}
	l, err := v.collect()
	if err == nil {
		l.start(frame)
	}
	return err
}

func (v *videoOut) restoreDuration(p *astiav.Packet) {
	p.SetDuration(cmp.Or(v.durations[p.Pts()], p.Duration()))
	delete(v.durations, p.Pts())
}

// change meets a picture that is not the last one. Each still image can have its own.
func (v *videoOut) change(p *media.Picture) error {
	if v.latest = p; v.format == nil {
		if err := v.finish(); err != nil {
			return err
		}
		return v.openCodec(p)
	}
	if v.freeScaler(); p.Unpadded() != v.opened.Unpadded() {
		v.loss("the frames change size, and are scaled to the %dx%d of the first", v.context.Width(), v.context.Height())
	}
	first := labels.Meaning(v.opened)
	for i, label := range labels.Meaning(p) {
		if label != first[i] && p.Palette == nil {
			v.loss("the %s changes within the track, and the output states only the first", label.Name)
		}
	}
	return nil
}

func (v *videoOut) scale() (err error) {
	c, flags := v.context, astiav.NewSoftwareScaleContextFlags(astiav.SoftwareScaleContextFlagLanczos)
	if v.scaler == nil {
		if v.scaler, err = astiav.CreateSoftwareScaleContext(v.frame.Width(), v.frame.Height(), c.PixelFormat(), c.Width(), c.Height(), c.PixelFormat(), flags); err != nil {
			return err
		}
	}
	v.scaled.Unref()
	err = v.scaler.ScaleFrame(v.frame, v.scaled)
	av.OfFrame(v.scaled).Write(v.opened)
	return err
}

func (v *videoOut) freeScaler() {
	if v.scaler != nil {
		v.scaler.Free()
	}
	v.scaler = nil
}

func (v *videoOut) finish() error {
	for range v.lanes {
		if _, err := v.collect(); err != nil {
			return err
		}
	}
	return v.encode(v.context, nil, v.restoreDuration)
}

func (v *videoOut) free() {
	v.freeScaler()
	v.freeCodec()
	v.frame.Free()
	v.scaled.Free()
	v.bytes.pool.Free()
}
