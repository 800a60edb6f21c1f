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
	started  bool
	now      int64
	data     []byte
}

func formatOf(s *media.Sound, reorders bool) (form av.SoundFormat, order []int) {
	form = av.SoundFormat{Samples: sampleFormatOf(s), Rate: max(int(math.Round(s.Rate)), 1), Channels: s.Channels}
	if form.Mask, order = maskOf(s); !reorders && !slices.IsSorted(order) {
		form.Mask = 0
		slices.Sort(order)
	}
	return form, order
}

func newSoundOut(h *outHeader) (outTrack, error) {
	sound := h.info.Descriptions[0].Sound
	codec := h.soundCodec(pcmNames(sound))
	if codec == nil {
		return nil, errNoPlace
	}
	s := &soundOut{outHeader: h, reorders: !strings.HasPrefix(codec.Name(), "pcm_")}
	form, _ := formatOf(sound, s.reorders)
	if float64(form.Rate) != sound.Rate {
		h.loss("the rate of sound track %d is rounded to %d Hz", h.info.ID, form.Rate)
	}
	speakers := ""
	if !s.reorders {
		speakers = formatSpeakers(sound.Speakers)
	}
	if !h.keepsAnyTag() && form.Mask == 0 && len(sound.Speakers) > 0 {
		h.loss("the speaker positions of sound track %d are dropped", h.info.ID)
	}
	return s, s.open(codec, form, sound.Bits, media.Tag{Key: speakersTag, Value: speakers})
}

// soundCodec returns the one asked for, else the first that the container holds, else its usual one.
func (h *outHeader) soundCodec(preferred []string) *astiav.Codec {
	if h.request.AudioCodec != "" {
		codec, _ := findEncoder(h.request.AudioCodec, astiav.MediaTypeAudio, h.muxer) // choose has checked it
		return codec
	}
	for _, name := range preferred {
		codec := av.FindEncoder(name)
		if holds, _ := h.muxer.Holds(codec.ID()); holds || name == "pcm_s24le" && h.muxer.Is("mxf") {
			return codec
		}
	}
	return astiav.FindEncoder(h.muxer.DefaultCodec("", astiav.MediaTypeAudio))
}

func (s *soundOut) open(codec *astiav.Codec, from av.SoundFormat, depth int, private ...media.Tag) (err error) {
	s.context, s.frame = astiav.AllocCodecContext(codec), astiav.AllocFrame()
	to := nearestFormat(codec, from)
	if to.Configure(s.context); to.SampleSize() == 4 && codec.Name() != "wavpack" || depth == 24 {
		av.SetSampleBits(s.context, min(depth, 24))
	}
	if s.muxer.WantsGlobalHeader() {
		s.context.SetFlags(s.context.Flags().Add(astiav.CodecContextFlagGlobalHeader))
	}
	s.context.SetStrictStdCompliance(astiav.StrictStdComplianceUnofficial)
	if err := s.context.Open(codec, nil); err != nil {
		return fmt.Errorf("%w: the %s encoder refuses sound track %d: %w", media.ErrUnsupported, codec.Name(), s.info.ID, explain(err, nil))
	}
	kept := cmp.Or(av.CodedBits(codec.ID()), av.SampleBits(s.context), 8*to.SampleSize())
	isFloat := func(f av.SoundFormat) bool { return strings.ContainsAny(f.Samples.Name()[:1], "fd") }
	if _, lossless := av.Fidelity(codec.ID()); !lossless || kept < depth || isFloat(from) && !isFloat(to) || isFloat(to) && !isFloat(from) && depth > 24 && kept < 64 ||
		to.Rate != from.Rate || to.Channels != from.Channels {
		s.loss("sound track %d changes in being encoded as %s (%d Hz, %s)", s.info.ID, codec.Name(), to.Rate, text.Count(to.Channels, "channel"))
	}
	if s.queue, err = av.NewSoundQueue(to); err != nil {
		return err
	}
	return s.addStream(s.context.TimeBase(), s.context.ToCodecParameters, private...)
}

// nearestFormat returns what an encoder takes that loses least.
func nearestFormat(codec *astiav.Codec, from av.SoundFormat) av.SoundFormat {
	// above prefers the least value that is not below the wanted one, else the greatest.
	above := func(value, wanted int) int {
		if value >= wanted {
			return value - wanted
		}
		return math.MaxInt32 - value
	}
	to := from
	formats, rates, masks := av.SoundChoices(codec)
	if len(formats) > 0 {
		cost := func(f astiav.SampleFormat) int {
			if form := (av.SoundFormat{Samples: f}); form.Packed().Samples != from.Packed().Samples {
				return above(form.SampleSize(), from.SampleSize())
			}
			return -1
		}
		to.Samples = slices.MinFunc(formats, func(a, b astiav.SampleFormat) int { return cost(a) - cost(b) })
	}
	if len(rates) > 0 {
		to.Rate = slices.MinFunc(rates, func(a, b int) int { return above(a, from.Rate) - above(b, from.Rate) })
	}
	if to.Mask == 0 && !strings.HasPrefix(codec.Name(), "pcm_") {
		to.Mask = av.UsualMask(to.Channels)
	}
	if len(masks) > 0 && !slices.Contains(masks, to.Mask) {
		to.Mask = slices.MinFunc(masks, func(a, b uint64) int {
			return above(bits.OnesCount64(a), from.Channels) - above(bits.OnesCount64(b), from.Channels)
		})
		to.Channels = bits.OnesCount64(to.Mask)
	}
	return to
}

func (s *soundOut) write(p media.Packet) error {
	sound := cmp.Or(p.Description, s.info.Descriptions[0]).Sound
	if first := s.info.Descriptions[0].Sound; sound == nil {
		return fmt.Errorf("%w: sound track %d changes its coding", media.ErrUnsupported, s.info.ID)
	} else if sound != first && sound.String() != first.String() {
		s.loss("sound track %d changes its format, and is converted to the one that it starts with", s.info.ID)
	}
	form, order := formatOf(sound, s.reorders)
	count := int(p.Data.Size) / sound.FrameSize()
	if s.data = slices.Grow(s.data[:0], count*sound.FrameSize())[:count*sound.FrameSize()]; count == 0 {
		return nil
	}
	if _, err := p.Data.ReadAt(s.data, 0); err != nil {
		return err
	}
	if err := form.Allocate(s.frame, count); err != nil {
		return err
	}
	spread(s.frame, s.data, sound, order)
	return s.put(s.frame, p.Time)
}

// put queues a frame that is shown at a time of the track.
func (s *soundOut) put(frame *astiav.Frame, time int64) error {
	if !s.started {
		s.started, s.now = true, astiav.RescaleQ(time, perSecond(s.info.Timescale), s.context.TimeBase())
	}
	if err := s.queue.Put(frame); err != nil {
		return err
	}
	return s.drain(cmp.Or(s.context.FrameSize(), 1))
}

// drain encodes for as long as so many instants wait.
func (s *soundOut) drain(least int) error {
	for s.queue.Len() >= least {
		count := min(s.queue.Len(), cmp.Or(s.context.FrameSize(), max(s.queue.Format.Rate/10, 1)))
		if err := s.queue.Take(s.frame, count); err != nil {
			return err
		}
		s.frame.SetPts(s.now)
		s.now += int64(count)
		if err := s.encode(s.context, s.frame, func(*astiav.Packet) {}); err != nil {
			return err
		}
	}
	return nil
}

func (s *soundOut) finish() error {
	if err := cmp.Or(s.queue.Drain(), s.drain(1)); err != nil {
		return err
	}
	return s.encode(s.context, nil, func(*astiav.Packet) {})
}

func (s *soundOut) free() {
	s.context.Free()
	if s.frame.Free(); s.queue != nil {
		s.queue.Free()
	}
}
