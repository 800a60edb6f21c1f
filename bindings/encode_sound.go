//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// soundOut encodes PCM, if only as PCM again.
type soundOut struct {
	*outHeader
	context *astiav.CodecContext
	queue   *av.SoundQueue
	frame   *astiav.Frame
	// route leads the channels that the track starts with to the codec's.
	route av.Route
	soundTimes
	data []byte
}

// formatOf returns the format of frames that hold some PCM.
func formatOf(s *media.Sound) av.SoundFormat {
	return av.SoundFormat{Samples: sampleFormatOf(s), Rate: max(int(math.Round(s.Rate)), 1), Channels: s.Channels}
}

// isLosslessSound reports whether an encoder keeps the values that it is given.
func isLosslessSound(codec *astiav.Codec) bool {
	lossy, lossless := av.Fidelity(codec.ID())
	// Of the codecs that can be either, only WavPack has an encoder that loses nothing.
	return lossless && (!lossy || codec.Name() == "wavpack")
}

func newSoundOut(h *outHeader) (outTrack, error) {
	sound := h.info.Descriptions[0].Sound
	codec := h.soundCodec(pcmNames(sound))
	if codec == nil {
		return nil, errNoPlace
	}
	format := formatOf(sound)
	if float64(format.Rate) != sound.Rate {
		h.lossOf(h.info.ID, media.SubjectValues,
			"the rate of sound track %d is rounded to %d Hz", h.info.ID, format.Rate)
	}
	s := &soundOut{outHeader: h}
	return s, s.open(codec, format, sound)
}

// soundCodec returns the one asked for, else the first that the container holds, else its usual one.
func (h *outHeader) soundCodec(preferred []string) *astiav.Codec {
	if h.request.AudioCodec != "" {
		codec, _ := findEncoder(h.request.AudioCodec, astiav.MediaTypeAudio, h.muxer) // choose has checked it
		return codec
	}
	for _, name := range preferred {
		codec := av.FindEncoder(name)
		holds, _ := h.muxer.Holds(codec.ID())
		// MXF takes 24 bits, but does not say so.
		if holds || name == "pcm_s24le" && h.muxer.Is(formatMXF) {
			return codec
		}
	}
	return astiav.FindEncoder(h.muxer.DefaultCodec("", astiav.MediaTypeAudio))
}

// open starts the codec and adds its stream, for frames of a format that hold some sound.
func (s *soundOut) open(codec *astiav.Codec, from av.SoundFormat, sound *media.Sound) (err error) {
	s.encodesSound = true
	s.context = astiav.AllocCodecContext(codec)
	s.frame = astiav.AllocFrame()
	placed := s.place(codec, sound)
	to := nearestFormat(codec, from, placed.mask)
	if s.muxer.Is(formatMXF, "mxf_d10", "gxf") {
		// They take no other rate, and do not say so.
		to.Rate = 48000
	}
	if err := s.startCodec(codec, to, sound.Bits); err != nil {
		return err
	}
	kept := min(cmp.Or(av.CodedBits(codec.ID()), av.SampleBits(s.context), math.MaxInt), 8*to.SampleSize())
	if !isLosslessSound(codec) || placed.mixes() || !convertsExactly(from, to, sound.Bits, kept) {
		s.lossOf(s.info.ID, media.SubjectValues, "sound track %d changes in being encoded as %s (%d Hz, %s)",
			s.info.ID, codec.Name(), to.Rate, text.Count(to.Channels, "channel"))
	}
	if s.queue, err = av.NewSoundQueue(to); err != nil {
		return err
	}
	s.route = placed.route
	s.queue.Expect(from, s.route)
	describe := func(parameters *astiav.CodecParameters) error {
		if err := s.context.ToCodecParameters(parameters); err != nil || placed.named == nil {
			return err
		}
		return av.SetChannels(parameters, placed.named)
	}
	return s.addStream(s.context.TimeBase(), describe, s.reportPlacement(codec, sound, placed))
}

// startCodec opens the encoder for a format, of whose samples so many bits count.
func (s *soundOut) startCodec(codec *astiav.Codec, format av.SoundFormat, depth int) error {
	format.Configure(s.context)
	// Of 32-bit samples, only WavPack is relied on to keep more than 24 bits.
	keepsTop24 := format.SampleSize() == 4 && codec.Name() != "wavpack"
	// PCM has the bits that its name says, and some muxers would take these for its size.
	if av.CodedBits(codec.ID()) == 0 && (keepsTop24 || depth == 24) {
		av.SetSampleBits(s.context, min(depth, 24))
	}
	if s.muxer.WantsGlobalHeader() {
		s.context.SetFlags(s.context.Flags().Add(astiav.CodecContextFlagGlobalHeader))
	}
	s.context.SetStrictStdCompliance(astiav.StrictStdComplianceUnofficial)
	open := func(options *astiav.Dictionary) error { return s.context.Open(codec, options) }
	if _, err := withOptions(layoutOptions(codec, format.Channels), open); err != nil {
		return fmt.Errorf("%w: the %s encoder refuses sound track %d: %w",
			media.ErrUnsupported, codec.Name(), s.info.ID, explain(err, nil))
	}
	return nil
}

// convertsExactly reports whether samples of depth bits survive in a format of which kept bits are stored.
func convertsExactly(from, to av.SoundFormat, depth, kept int) bool {
	switch {
	case to.Rate != from.Rate, to.Channels != from.Channels, kept < depth:
		return false
	case isFloat(from):
		return isFloat(to)
	case isFloat(to):
		// A 32-bit float has 24 bits of precision, and a 64-bit one 53.
		return depth <= 24 || depth <= 53 && kept >= 64
	default:
		return true
	}
}

// nearestFormat returns what an encoder takes that loses least, with the speakers of a mask unless that is zero.
func nearestFormat(codec *astiav.Codec, from av.SoundFormat, mask uint64) av.SoundFormat {
	to := from
	to.Mask = mask
	to.Channels = cmp.Or(bits.OnesCount64(mask), from.Channels)
	formats, rates, _ := av.SoundChoices(codec)
	if len(formats) > 0 {
		to.Samples = cheapest(formats, func(f astiav.SampleFormat) int {
			offered := av.SoundFormat{Samples: f}
			// The same values, planar or packed, beat others of the same size.
			if offered.Packed().Samples == from.Packed().Samples {
				return -1
			}
			return costOf(offered.SampleSize(), from.SampleSize())
		})
	}
	if len(rates) > 0 {
		to.Rate = cheapest(rates, func(rate int) int { return costOf(rate, from.Rate) })
	}
	return to
}

// cheapest returns the first choice of the least cost.
func cheapest[T any](choices []T, cost func(T) int) T {
	return slices.MinFunc(choices, func(a, b T) int { return cmp.Compare(cost(a), cost(b)) })
}

// costOf prefers the least value that is not below the wanted one, else the greatest.
func costOf(value, wanted int) int {
	if value >= wanted {
		return value - wanted
	}
	return math.MaxInt32 - value
}

func (s *soundOut) write(p media.Packet) error {
	first := s.info.Descriptions[0]
	sound := cmp.Or(p.Description, first).Sound
	if sound == nil {
		return fmt.Errorf("%w: sound track %d changes its coding", media.ErrUnsupported, s.info.ID)
	}
	if sound != first.Sound {
		s.reportChange(first.Sound, sound)
	}
	count := int(p.Data.Size) / sound.FrameSize()
	if count == 0 {
		return nil
	}
	s.data = resized(s.data, count*sound.FrameSize())
	if _, err := p.Data.ReadAt(s.data, 0); err != nil {
		return err
	}
	format := formatOf(sound)
	s.queue.Expect(format, s.routeOf(sound))
	if err := format.Allocate(s.frame, count); err != nil {
		return err
	}
	spread(s.frame, s.data, sound)
	return s.put(s.frame, p.Time)
}

// reportChange warns of a later description that the output cannot follow.
func (s *soundOut) reportChange(first, later *media.Sound) {
	if later.String() != first.String() {
		s.reportConversion()
	} else if !speaker.Same(later.Speakers, first.Speakers) {
		s.lossOf(s.info.ID, media.SubjectSpeakers,
			"the speakers of sound track %d change, and the output states only the first", s.info.ID)
	}
}

func (s *soundOut) reportConversion() {
	s.lossOf(s.info.ID, media.SubjectValues,
		"sound track %d changes its format, and is converted to the one that it starts with", s.info.ID)
}

// routeOf returns the way into the queue for any of the track's descriptions.
func (s *soundOut) routeOf(sound *media.Sound) av.Route {
	if sound.Channels == s.info.Descriptions[0].Sound.Channels {
		return s.route
	}
	if routes := routesOf(sound.Speakers); len(routes) > 0 {
		return routes[0]
	}
	return av.Route{}
}

func (s *soundOut) finish() error {
	if s.queue.Surprised() {
		s.reportConversion()
	}
	if err := cmp.Or(s.queue.Drain(), s.endWithPicture(), s.drain(1)); err != nil {
		return err
	}
	return s.encode(s.context, nil, nil)
}

func (s *soundOut) free() {
	s.context.Free()
	s.frame.Free()
	if s.queue != nil {
		s.queue.Free()
	}
}
