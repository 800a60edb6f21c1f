//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// soundOut encodes PCM, if only as PCM again.
type soundOut struct {
	*outHeader
	context *astiav.CodecContext
	queue   *av.SoundQueue
	frame   *astiav.Frame
	// reorders means that channels go in FFmpeg's order of speakers, which the codec records.
	reorders bool
	soundTimes
	data []byte
}

// formatOf returns the format of frames that hold some PCM, and which of its channels each of theirs is.
func formatOf(s *media.Sound, reorders bool) (format av.SoundFormat, order []int) {
	mask, order := maskOf(s)
	// A mask would be untrue of channels that stay in another order than FFmpeg's.
	if !reorders && !slices.IsSorted(order) {
		mask = 0
		slices.Sort(order)
	}
	return av.SoundFormat{
		Samples:  sampleFormatOf(s),
		Rate:     max(int(math.Round(s.Rate)), 1),
		Channels: s.Channels,
		Mask:     mask,
	}, order
}

func isPCM(codec *astiav.Codec) bool { return strings.HasPrefix(codec.Name(), "pcm_") }

func newSoundOut(h *outHeader) (outTrack, error) {
	sound := h.info.Descriptions[0].Sound
	codec := h.soundCodec(pcmNames(sound))
	if codec == nil {
		return nil, errNoPlace
	}
	s := &soundOut{outHeader: h, reorders: !isPCM(codec)}
	format, _ := formatOf(sound, s.reorders)
	if float64(format.Rate) != sound.Rate {
		h.lossOf(h.info.ID, media.SubjectValues,
			"the rate of sound track %d is rounded to %d Hz", h.info.ID, format.Rate)
	}
	speakers := media.Tag{Key: speakersTag}
	if !s.reorders {
		speakers.Value = formatSpeakers(sound.Speakers)
	}
	if !h.keepsAnyTag() && format.Mask == 0 && len(sound.Speakers) > 0 {
		h.lossOf(h.info.ID, media.SubjectSpeakers, "the speaker positions of sound track %d are dropped", h.info.ID)
	}
	return s, s.open(codec, format, sound.Bits, speakers)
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

// open starts the codec and adds its stream, for sound of which so many bits count.
func (s *soundOut) open(codec *astiav.Codec, from av.SoundFormat, depth int, private ...media.Tag) (err error) {
	s.encodesSound = true
	s.context = astiav.AllocCodecContext(codec)
	s.frame = astiav.AllocFrame()
	to := nearestFormat(codec, from)
	to.Configure(s.context)
	// Of 32-bit samples, only WavPack is relied on to keep more than 24 bits.
	keepsTop24 := to.SampleSize() == 4 && codec.Name() != "wavpack"
	if keepsTop24 || depth == 24 {
		av.SetSampleBits(s.context, min(depth, 24))
	}
	if s.muxer.WantsGlobalHeader() {
		s.context.SetFlags(s.context.Flags().Add(astiav.CodecContextFlagGlobalHeader))
	}
	s.context.SetStrictStdCompliance(astiav.StrictStdComplianceUnofficial)
	if err := s.context.Open(codec, nil); err != nil {
		return fmt.Errorf("%w: the %s encoder refuses sound track %d: %w",
			media.ErrUnsupported, codec.Name(), s.info.ID, explain(err, nil))
	}
	_, lossless := av.Fidelity(codec.ID())
	kept := cmp.Or(av.CodedBits(codec.ID()), av.SampleBits(s.context), 8*to.SampleSize())
	if !lossless || !convertsExactly(from, to, depth, kept) {
		s.lossOf(s.info.ID, media.SubjectValues, "sound track %d changes in being encoded as %s (%d Hz, %s)",
			s.info.ID, codec.Name(), to.Rate, text.Count(to.Channels, "channel"))
	}
	if s.queue, err = av.NewSoundQueue(to); err != nil {
		return err
	}
	return s.addStream(s.context.TimeBase(), s.context.ToCodecParameters, private...)
}

// convertsExactly reports whether samples of depth bits survive in a format of which kept bits are stored.
func convertsExactly(from, to av.SoundFormat, depth, kept int) bool {
	switch {
	case to.Rate != from.Rate, to.Channels != from.Channels, kept < depth:
		return false
	case isFloat(from):
		return isFloat(to)
	case isFloat(to):
		// A 32-bit float has 24 bits of precision.
		return depth <= 24 || kept >= 64
	default:
		return true
	}
}

// nearestFormat returns what an encoder takes that loses least.
func nearestFormat(codec *astiav.Codec, from av.SoundFormat) av.SoundFormat {
	to := from
	formats, rates, masks := av.SoundChoices(codec)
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
	// Only PCM does without names for its channels.
	if to.Mask == 0 && !isPCM(codec) {
		to.Mask = av.UsualMask(to.Channels)
	}
	if len(masks) > 0 && !slices.Contains(masks, to.Mask) {
		to.Mask = cheapest(masks, func(mask uint64) int { return costOf(bits.OnesCount64(mask), from.Channels) })
		to.Channels = bits.OnesCount64(to.Mask)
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
	if sound != first.Sound && sound.String() != first.Sound.String() {
		s.lossOf(s.info.ID, media.SubjectValues,
			"sound track %d changes its format, and is converted to the one that it starts with", s.info.ID)
	}
	count := int(p.Data.Size) / sound.FrameSize()
	if count == 0 {
		return nil
	}
	s.data = resized(s.data, count*sound.FrameSize())
	if _, err := p.Data.ReadAt(s.data, 0); err != nil {
		return err
	}
	format, order := formatOf(sound, s.reorders)
	if err := format.Allocate(s.frame, count); err != nil {
		return err
	}
	spread(s.frame, s.data, sound, order)
	return s.put(s.frame, p.Time)
}

func (s *soundOut) finish() error {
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
