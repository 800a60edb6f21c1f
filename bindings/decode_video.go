//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"math"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// videoIn gives frames. It stays one ahead, because a frame lasts until the next one starts.
type videoIn struct {
	*inHeader
	describer describer
	bytes     frameBytes
	clock     clock
	checksums sliceChecksums
	packets   int64
	flushed   bool
}

func newVideoIn(h *inHeader) (inTrack, error) {
	v, parameters := &videoIn{inHeader: h}, h.stream.CodecParameters()
	if err := h.request.Limits.Check(media.LimitPixels, int64(parameters.Width())*int64(parameters.Height())); err != nil {
		return nil, err
	}
	h.info.Handler, h.info.Rate, h.leads = media.HandlerVideo, v.rate(), true
	v.clock = newClock(av.Fraction(h.stream.TimeBase()), h.info.Rate, h.isBroadcast())
	h.info.Timescale, h.info.Steady = v.clock.timescale, h.isImage() || h.demuxer == "yuv4mpegpipe"
	v.describer.container = av.OfStream(h.stream).Read(av.Unstated())
	v.describer.container.Aperture = parseAperture(h.private[apertureTag], image.Pt(parameters.Width(), parameters.Height()))
	if _, exact := av.OfStream(h.stream).Transform().Orientation(); !exact && !h.request.PictureOnly {
		h.loss("the scaling or slant in the display matrix is dropped")
	}
	v.checksums = newSliceChecksums(parameters)
	return v, h.openCodec(false)
}

func (v *videoIn) rate() media.Rational {
	rate := av.Fraction(v.format.GuessFrameRate(v.stream, nil))
	if v.demuxer == "matroska" {
		rate = cmp.Or(av.Fraction(v.stream.AvgFrameRate()), rate)
		// It keeps a frame's duration in nanoseconds, from which FFmpeg finds only a near fraction.
		if ntsc := rate.Float() * 1.001; rate.Den > 0 && 1000%rate.Den != 0 && math.Abs(ntsc/math.Round(ntsc)-1) < 1e-6 {
			rate = media.Rational{Num: int64(math.Round(ntsc)) * 1000, Den: 1001}
		}
	}
	return cmp.Or(rate, v.request.Rate, media.Rational{Num: 25, Den: 1}).Reduced()
}

func (v *videoIn) put(p *astiav.Packet) error {
	switch {
	case p == nil:
		v.flushed = true
	case p.Size() == 0:
		return nil
	case v.packets == 0 && v.isBroadcast() && !p.Flags().Has(astiav.PacketFlagKey) && v.info.Coding != "vvc":
		v.loss("the frames before the first key frame cannot be decoded and are left out")
		return nil
	default:
		// The first frames of an open group of pictures refer to some that are not there.
		if v.packets == 0 && v.info.Coding == "h264" && !hasIDR(av.PacketData(p), v.stream.CodecParameters().ExtraData()) {
			if err := v.openCodec(true); err != nil {
				return err
			}
		}
		if v.packets++; !v.checksums.hold(av.PacketData(p)) {
			return cmp.Or(v.decode(nil), v.damaged(v.packets-1, media.ErrMalformed, errors.New("a slice's CRC does not match")))
		}
	}
	err := v.decode(p)
	if err == nil && p != nil && v.request.FirstFrameOnly {
		v.exhausted = io.EOF
	}
	return err
}

func (v *videoIn) ready() bool {
	return len(v.frames) > 1 || len(v.frames) == 1 && (v.flushed || v.end != nil)
}

func (v *videoIn) describe() error {
	if len(v.frames) == 0 {
		return fmt.Errorf("%w: the %s video has no frame that can be decoded", media.ErrMalformed, v.info.Coding)
	}
	d, err := v.describer.describe(v.frames[0], v.warner)
	v.info.Descriptions, v.first = []*media.Description{d}, av.Time(v.frames[0])
	if v.clock.first = v.first; v.isImage() && !v.request.PictureOnly {
		v.describeImage()
	}
	estimate := float64(max(v.format.Duration(), 0)) / float64(astiav.TimeBase) * v.info.Rate.Float()
	if v.demuxer == "image2" {
		estimate = float64(max(v.stream.Duration(), 0))
	}
	if v.info.Frames = cmp.Or(v.stream.NbFrames(), int64(math.Round(estimate))); v.info.Frames <= 1 {
		v.info.Frames = 0
	}
	if v.flushed && errors.Is(v.exhausted, io.EOF) {
		v.info.Frames = v.decoded
	}
	return err
}

// describeImage makes an image's texts the movie's, so that an output either keeps them or says that it does not.
func (v *videoIn) describeImage() {
	const usualGamma = "45455/100000"
	for _, t := range av.FrameTags(v.frames[0]) {
		if !ofTheOldImage.MatchString(t.Key) && (t.Key != "gamma" || t.Value != usualGamma) {
			v.movie.Tags = append(v.movie.Tags, t)
		}
	}
	if file, ok := v.request.Reader.(io.ReaderAt); ok && v.info.Coding == "tiff" && hasMorePages(file) {
		v.loss("only the first page of the TIFF file is read")
	}
}

func (v *videoIn) take() (p media.Packet, err error) {
	frame := v.advance()
	if p.Description, err = v.describer.describe(frame, v.warner); err != nil {
		return p, err
	}
	picture := p.Description.Picture
	if p.Data, err = v.bytes.read(frame, picture, v.describer.format); err != nil {
		return p, err
	}
	next := astiav.NoPtsValue
	if len(v.frames) > 0 {
		next = av.Time(v.frames[0])
	}
	var repaired bool
	if p.Time, p.Duration, repaired = v.clock.advance(*av.Duration(frame), next); repaired {
		v.note("the video's timestamps jump or repeat; its frames are laid end to end there")
	}
	if !v.request.PictureOnly && av.HasCaptions(frame) {
		v.loss("the closed captions inside the video's bitstream are dropped")
	}
	if !v.request.PictureOnly && av.HasDynamicHDR(frame) {
		v.loss("the dynamic HDR metadata (HDR10+ or Dolby Vision) is dropped")
	}
	p.Size, p.Count = p.Data.Size, 1
	return p, cmp.Or(v.request.Limits.Check(media.LimitPixels, int64(frame.Width())*int64(frame.Height())), v.request.Limits.Check(media.LimitMemoryBytes, p.Size))
}
