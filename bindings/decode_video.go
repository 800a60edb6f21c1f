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
	// packets counts those that went to the decoder, and flushed means that it has been told of the end.
	packets int64
	flushed bool
}

// defaultRate is the frame rate of an input that has none.
var defaultRate = media.Rational{Num: 25, Den: 1}

func newVideoIn(h *inHeader) (inTrack, error) {
	parameters := h.stream.CodecParameters()
	size := image.Pt(parameters.Width(), parameters.Height())
	if err := h.request.Limits.Check(media.LimitPixels, int64(size.X)*int64(size.Y)); err != nil {
		return nil, err
	}
	v := &videoIn{inHeader: h, checksums: newSliceChecksums(parameters)}
	h.leads = true
	h.info.Handler = media.HandlerVideo
	h.info.Rate = v.rate()
	h.info.Steady = h.isImage() || h.demuxer == formatY4M
	v.clock = newClock(av.Fraction(h.stream.TimeBase()), h.info.Rate, h.isBroadcast())
	h.info.Timescale = v.clock.timescale

	labels := av.OfStream(h.stream)
	v.describer.container = labels.Read(av.Unstated())
	v.describer.container.Aperture = parseAperture(h.private[apertureTag], size)
	if _, exact := labels.Transform().Orientation(); !exact && !h.request.PictureOnly {
		h.loss("the scaling or slant in the display matrix is dropped")
	}
	return v, h.openCodec(h.strictOptions())
}

// rate returns the nominal frames per second.
func (v *videoIn) rate() media.Rational {
	rate := av.Fraction(v.format.GuessFrameRate(v.stream, nil))
	if v.demuxer == formatMatroska {
		// It keeps a frame's duration in nanoseconds, from which FFmpeg finds only a near fraction.
		rate = snapToNTSC(cmp.Or(av.Fraction(v.stream.AvgFrameRate()), rate))
	}
	return cmp.Or(rate, v.request.Rate, defaultRate).Reduced()
}

// snapToNTSC replaces a rate by the multiple of 1000/1001 that is within a millionth of it, if there is one.
func snapToNTSC(rate media.Rational) media.Rational {
	// A decimal such as 29.97 is meant as it is.
	if rate.Den <= 0 || 1000%rate.Den == 0 {
		return rate
	}
	multiple := rate.Float() * 1.001
	whole := math.Round(multiple)
	if math.Abs(multiple/whole-1) < 1e-6 {
		return media.Rational{Num: int64(whole) * 1000, Den: 1001}
	}
	return rate
}

var errSliceCRC = errors.New("a slice's CRC does not match")

func (v *videoIn) put(p *astiav.Packet) error {
	switch {
	case p == nil:
		v.flushed = true
		return v.decode(nil)
	case p.Size() == 0:
		// A decoder would take it for the end.
		return nil
	case v.awaitsKeyFrame() && !p.Flags().Has(astiav.PacketFlagKey):
		v.loss("the frames before the first key frame cannot be decoded and are left out")
		return nil
	}
	if v.startsInOpenGroup(p) {
		if err := v.openCodec(v.lenientOptions()); err != nil {
			return err
		}
	}
	v.packets++
	if !v.checksums.hold(av.PacketData(p)) {
		// The frames before this one are good, and the decoder may still hold some.
		return cmp.Or(v.decode(nil), v.damaged(v.packets-1, media.ErrMalformed, errSliceCRC))
	}
	if err := v.decode(p); err != nil {
		return err
	}
	if v.request.FirstFrameOnly {
		v.exhausted = io.EOF
	}
	return nil
}

// awaitsKeyFrame reports whether a recording of a broadcast, which starts
// anywhere, has yet to reach a frame to decode from. VVC is decoded from its first packet.
func (v *videoIn) awaitsKeyFrame() bool {
	return v.packets == 0 && v.isBroadcast() && v.info.Coding != "vvc"
}

// startsInOpenGroup reports whether H.264 starts with frames that may refer to some that are not there.
func (v *videoIn) startsInOpenGroup(p *astiav.Packet) bool {
	if v.packets > 0 || v.info.Coding != "h264" {
		return false
	}
	return !hasIDR(av.PacketData(p), v.stream.CodecParameters().ExtraData())
}

func (v *videoIn) ready() bool {
	noMoreCome := v.flushed || v.end != nil
	return len(v.frames) > 1 || len(v.frames) == 1 && noMoreCome
}

func (v *videoIn) describe() error {
	if len(v.frames) == 0 {
		return fmt.Errorf("%w: the %s video has no frame that can be decoded", media.ErrMalformed, v.info.Coding)
	}
	d, err := v.describer.describe(v.frames[0], v.warner)
	v.info.Descriptions = []*media.Description{d}
	v.info.Frames = v.frameCount()
	v.first = av.Time(v.frames[0])
	v.clock.first = v.first
	if v.isImage() && !v.request.PictureOnly {
		v.describeImage()
	}
	return err
}

// frameCount returns the number of frames, or an estimate, or zero. It is 1 only if that is certain.
func (v *videoIn) frameCount() int64 {
	if v.flushed && errors.Is(v.exhausted, io.EOF) {
		return v.decoded
	}
	seconds := float64(max(v.format.Duration(), 0)) / float64(astiav.TimeBase)
	estimate := seconds * v.info.Rate.Float()
	if v.demuxer == formatImages {
		// A sequence's time base is one image.
		estimate = float64(max(v.stream.Duration(), 0))
	}
	count := cmp.Or(v.stream.NbFrames(), int64(math.Round(estimate)))
	if count <= 1 {
		return 0
	}
	return count
}

// describeImage makes an image's texts the movie's, so that an output either keeps them or says that it does not.
func (v *videoIn) describeImage() {
	usualGamma := media.Tag{Key: "gamma", Value: "45455/100000"}
	for _, t := range av.FrameTags(v.frames[0]) {
		if !ofTheOldImage.MatchString(t.Key) && t != usualGamma {
			v.movie.Tags = append(v.movie.Tags, t)
		}
	}
	file, canLook := v.request.Reader.(io.ReaderAt)
	if canLook && v.info.Coding == codecTIFF && hasMorePages(file) {
		v.loss("only the first page of the TIFF file is read")
	}
}

func (v *videoIn) take() (p media.Packet, err error) {
	frame := v.advance()
	if p.Description, err = v.describer.describe(frame, v.warner); err != nil {
		return p, err
	}
	if p.Data, err = v.bytes.read(frame, p.Description.Picture, v.describer.format); err != nil {
		return p, err
	}
	p.Size = p.Data.Size
	p.Count = 1
	p.Time, p.Duration = v.place(frame)
	if !v.request.PictureOnly {
		v.warnOfSideData(frame)
	}
	// A frame may be larger than the stream's header said.
	pixels := int64(frame.Width()) * int64(frame.Height())
	if err := v.request.Limits.Check(media.LimitPixels, pixels); err != nil {
		return p, err
	}
	return p, v.request.Limits.Check(media.LimitMemoryBytes, p.Size)
}

// place finds when the given frame starts and how long it lasts.
func (v *videoIn) place(frame *astiav.Frame) (time int64, duration uint32) {
	next := astiav.NoPtsValue
	if len(v.frames) > 0 {
		next = av.Time(v.frames[0])
	}
	time, duration, repaired := v.clock.advance(*av.Duration(frame), next)
	if repaired {
		v.note("the video's timestamps jump or repeat; its frames are laid end to end there")
	}
	return time, duration
}

func (v *videoIn) warnOfSideData(frame *astiav.Frame) {
	if av.HasCaptions(frame) {
		v.loss("the closed captions inside the video's bitstream are dropped")
	}
	if av.HasDynamicHDR(frame) {
		v.loss("the dynamic HDR metadata (HDR10+ or Dolby Vision) is dropped")
	}
}
