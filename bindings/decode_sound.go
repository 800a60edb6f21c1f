//go:build cgo

package bindings

import (
	"errors"
	"fmt"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// soundIn gives little-endian PCM, with silence where the stream pauses.
type soundIn struct {
	*inHeader
	soundFormat av.SoundFormat
	// queue converts the frames of a stream that changes its format.
	queue *av.SoundQueue
	clock soundClock
	// now counts the instants given.
	now int64
	// pause counts the instants of silence still to give, and excess those of sound still to drop.
	pause, excess int64
	// flushed means that the decoder has given all its frames.
	flushed bool
	data    []byte
}

func newSoundIn(h *inHeader) (inTrack, error) {
	h.info.Handler = media.HandlerSound
	parameters := h.stream.CodecParameters()
	_, lossless := av.Fidelity(parameters.CodecID())
	h.leads = true
	if h.request.KeepCodedSound && !lossless && parameters.SampleRate() > 0 {
		return &codedSoundIn{inHeader: h}, nil
	}
	return &soundIn{inHeader: h}, h.openCodec(h.strictOptions())
}

func (s *soundIn) put(p *astiav.Packet) error {
	// A decoder would take an empty packet for the end.
	if p != nil && p.Size() == 0 {
		return nil
	}
	s.flushed = p == nil
	err := s.decode(p)
	// A recording of a broadcast starts anywhere.
	if err != nil && s.decoded == 0 && p != nil && s.isBroadcast() {
		s.loss("the start of sound track %d cannot be decoded and is left out", s.info.ID)
		return nil
	}
	return err
}

func (s *soundIn) ready() bool {
	isDescribed := s.info.Descriptions != nil
	noMoreCome := s.flushed || s.end != nil
	if len(s.frames) == 0 || !isDescribed || noMoreCome {
		return len(s.frames) > 0
	}
	// A resampler is emptied after the last frame of its format, so the next one must be known.
	awaitsNext := len(s.frames) == 1 && s.changesFormat(s.frames[0])
	return !awaitsNext && !s.needsLookahead()
}

func (s *soundIn) describe() error {
	if s.ready() {
		s.soundFormat = av.SoundOf(s.frames[0])
		s.first = av.Time(s.frames[0])
	} else {
		// The sound starts later than the search went, so the container's word has to do.
		coded := av.ReadCodedSound(s.stream.CodecParameters())
		s.soundFormat = decodedFormat(coded, astiav.SampleFormat(coded.Format))
	}
	format := s.soundFormat
	incomplete := format.Rate < 1 || format.Channels < 1 || format.SampleSize() < 1
	empty := !s.ready() && s.exhausted != nil
	if incomplete || empty {
		return fmt.Errorf("it has no %s sound that can be decoded", s.info.Coding)
	}
	sound := pcmOf(format, av.SampleBits(s.codec))
	sound.Speakers = s.frameSpeakers(sound.Channels)
	s.info.Timescale = uint32(format.Rate)
	s.info.Descriptions = []*media.Description{{Sound: sound}}
	return nil
}

// decodedFormat returns the format of coded sound once it is decoded to some samples.
func decodedFormat(coded av.CodedSound, samples astiav.SampleFormat) av.SoundFormat {
	return av.SoundFormat{Samples: samples, Rate: coded.Rate, Channels: coded.Channels, Mask: coded.Mask}
}

// errNothing means that a track had nothing to give after all.
var errNothing = errors.New("nothing")

func (s *soundIn) take() (media.Packet, error) {
	sound := s.info.Descriptions[0].Sound
	if s.pause == 0 {
		s.keepInSync()
	}
	if s.pause > 0 {
		// A second at a time, so that a long pause needs little memory.
		count := min(s.pause, int64(s.soundFormat.Rate))
		s.pause -= count
		s.data = resized(s.data, int(count)*sound.FrameSize())
		clear(s.data)
		return s.give(count), nil
	}
	s.clock.given += lengthOf(s.frames[0])
	frame, err := s.conform(s.advance())
	if err != nil {
		return media.Packet{}, err
	}
	if frame == nil {
		return media.Packet{}, errNothing
	}
	s.data = interleave(s.data, frame, sound)
	count := int64(frame.NbSamples())
	dropped := min(s.excess, count)
	s.excess -= dropped
	if dropped == count {
		return media.Packet{}, errNothing
	}
	s.data = slices.Delete(s.data, 0, int(dropped)*sound.FrameSize())
	return s.give(count - dropped), nil
}

// give makes a packet of the data, which is so many instants.
func (s *soundIn) give(count int64) media.Packet {
	d := s.info.Descriptions[0]
	sample := media.Sample{Description: d, Time: s.now, Duration: 1, Size: int64(d.Sound.FrameSize())}
	s.now += count
	return media.Packet{Sample: sample, Count: count, Data: media.DataOf(s.data)}
}

func (s *soundIn) changesFormat(frame *astiav.Frame) bool {
	format := av.SoundOf(frame)
	// Other names for the same channels are no change.
	format.Mask = s.soundFormat.Mask
	return format != s.soundFormat
}

// conform returns a frame in the track's format, or nil if there is too little yet.
func (s *soundIn) conform(frame *astiav.Frame) (_ *astiav.Frame, err error) {
	if s.changesFormat(frame) {
		s.lossOf(s.info.ID, media.SubjectValues,
			"sound track %d changes its format, and is converted to the one that it starts with", s.info.ID)
	} else if frame.NbSamples() > 0 {
		return frame, nil
	}
	if s.queue == nil {
		if s.queue, err = av.NewSoundQueue(s.soundFormat); err != nil {
			return nil, err
		}
	}
	if err := s.queue.Put(frame); err != nil {
		return nil, err
	}
	isLastOfFormat := len(s.frames) == 0 || av.SoundOf(s.frames[0]) != av.SoundOf(frame)
	if isLastOfFormat {
		if err := s.queue.Drain(); err != nil {
			return nil, err
		}
	}
	if s.queue.Len() == 0 {
		return nil, nil
	}
	return frame, s.queue.Take(frame, s.queue.Len())
}

func (s *soundIn) free() {
	s.inHeader.free()
	if s.queue != nil {
		s.queue.Free()
	}
}
