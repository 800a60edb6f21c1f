//go:build cgo

package bindings

import (
	"encoding/json"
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
	form av.SoundFormat
	// queue converts the frames of a stream that changes its format.
	queue *av.SoundQueue
	// now counts the instants given, shift those that jumps left out, and pause those of silence still to give.
	now, shift, pause int64
	data              []byte
}

func newSoundIn(h *inHeader) (inTrack, error) {
	h.info.Handler = media.HandlerSound
	parameters := h.stream.CodecParameters()
	if _, lossless := av.Fidelity(parameters.CodecID()); h.request.KeepCodedSound && !lossless && parameters.SampleRate() > 0 {
		return &codedSoundIn{inHeader: h}, nil
	}
	h.leads = true
	return &soundIn{inHeader: h}, h.openCodec(false)
}

func (s *soundIn) put(p *astiav.Packet) error {
	if p != nil && p.Size() == 0 {
		return nil
	}
	err := s.decode(p)
	// A recording of a broadcast starts anywhere.
	if err != nil && s.decoded == 0 && p != nil && s.isBroadcast() {
		s.loss("the start of sound track %d cannot be decoded and is left out", s.info.ID)
		return nil
	}
	return err
}

func (s *soundIn) ready() bool { return len(s.frames) > 0 }

func (s *soundIn) describe() error {
	coded := av.ReadCodedSound(s.stream.CodecParameters())
	if s.form = (av.SoundFormat{Samples: astiav.SampleFormat(coded.Format), Rate: coded.Rate, Channels: coded.Channels, Mask: coded.Mask}); s.ready() {
		s.form, s.first = av.SoundOf(s.frames[0]), av.Time(s.frames[0])
	}
	if s.form.Rate < 1 || s.form.Channels < 1 || s.form.SampleSize() < 1 || !s.ready() && s.exhausted != nil {
		return fmt.Errorf("it has no %s sound that can be decoded", s.info.Coding)
	}
	sound := pcmOf(s.form, av.SampleBits(s.codec))
	if tagged := parseSpeakers(s.private[speakersTag]); len(tagged) == sound.Channels && sound.Speakers == nil {
		sound.Speakers = tagged
	}
	s.info.Timescale, s.info.Descriptions = uint32(s.form.Rate), []*media.Description{{Sound: sound}}
	return nil
}

func (s *soundIn) take() (media.Packet, error) {
	d := s.info.Descriptions[0]
	if s.pause == 0 {
		s.findPause()
	}
	count := min(s.pause, int64(s.form.Rate))
	if s.pause -= count; count > 0 {
		s.data = append(s.data[:0], make([]byte, int(count)*d.Sound.FrameSize())...)
	} else {
		frame, err := s.conform(s.advance())
		if err != nil {
			return media.Packet{}, err
		}
		if frame == nil {
			return media.Packet{}, errNothing
		}
		count, s.data = int64(frame.NbSamples()), interleave(s.data, frame, d.Sound)
	}
	sample := media.Sample{Description: d, Time: s.now, Duration: 1, Size: int64(d.Sound.FrameSize())}
	s.now += count
	return media.Packet{Sample: sample, Count: count, Data: media.DataOf(s.data)}, nil
}

// errNothing means that a track had nothing to give after all.
var errNothing = errors.New("nothing")

// findPause compares the next frame's timestamp with the sound so far.
func (s *soundIn) findPause() {
	time, rate := av.Time(s.frames[0]), int64(s.form.Rate)
	if time == astiav.NoPtsValue {
		return
	}
	longest := 3600 * rate
	if s.isBroadcast() {
		longest = 10 * rate
	}
	// Some codecs' timestamps are off by up to a frame.
	tolerance := max(rate/25, int64(s.frames[0].NbSamples())-1)
	switch gap := astiav.RescaleQ(time-s.first, s.stream.TimeBase(), perSecond(s.info.Timescale)) - s.shift - s.now; {
	case gap > tolerance && gap <= longest:
		s.note("sound track %d pauses; silence keeps it in step", s.info.ID)
		s.pause = gap
	case gap > tolerance || gap < -tolerance:
		s.note("the timestamps of sound track %d jump; its samples are laid end to end there", s.info.ID)
		s.shift += gap
	}
}

// conform returns a frame in the track's format, or nil if there is too little yet.
func (s *soundIn) conform(frame *astiav.Frame) (_ *astiav.Frame, err error) {
	form := av.SoundOf(frame)
	if form.Mask = s.form.Mask; form == s.form && frame.NbSamples() > 0 {
		return frame, nil
	}
	if form != s.form {
		s.loss("sound track %d changes its format, and is converted to the one that it starts with", s.info.ID)
	}
	if s.queue == nil {
		if s.queue, err = av.NewSoundQueue(s.form); err != nil {
			return nil, err
		}
	}
	if err := s.queue.Put(frame); err != nil || s.queue.Len() == 0 {
		return nil, err
	}
	return frame, s.queue.Take(frame, s.queue.Len())
}

func (s *soundIn) free() {
	if s.inHeader.free(); s.queue != nil {
		s.queue.Free()
	}
}

// codedSoundIn gives packets as they are.
type codedSoundIn struct {
	*inHeader
	packets []media.Packet
}

// codedSoundType marks a sample entry that holds an [av.CodedSound].
const codedSoundType = "avcs"

func (s *codedSoundIn) put(p *astiav.Packet) error {
	if p == nil || p.Size() == 0 {
		return nil
	}
	if s.first == astiav.NoPtsValue {
		s.first = p.Pts()
	}
	ticks := func(time int64) int64 {
		return astiav.RescaleQ(time, s.stream.TimeBase(), perSecond(uint32(s.stream.CodecParameters().SampleRate())))
	}
	if p.Pts() != astiav.NoPtsValue {
		s.decoded = ticks(p.Pts() - s.first)
	}
	sample := media.Sample{Time: s.decoded, Duration: uint32(max(ticks(p.Duration()), 0)), Size: int64(p.Size())}
	s.packets, s.decoded = append(s.packets, media.Packet{Sample: sample, Count: 1, Data: media.DataOf(p.Data())}), s.decoded+int64(sample.Duration)
	return nil
}

func (s *codedSoundIn) ready() bool { return len(s.packets) > 0 }

func (s *codedSoundIn) describe() error {
	coded := av.ReadCodedSound(s.stream.CodecParameters())
	payload, err := json.Marshal(coded)
	s.info.Timescale, s.info.Descriptions = uint32(coded.Rate), []*media.Description{{Entry: &media.Box{Type: codedSoundType, Payload: payload}}}
	return err
}

func (s *codedSoundIn) take() (media.Packet, error) {
	p := s.packets[0]
	p.Description, s.packets = s.info.Descriptions[0], slices.Delete(s.packets, 0, 1)
	return p, nil
}
