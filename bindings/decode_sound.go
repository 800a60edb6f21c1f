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
	soundFormat av.SoundFormat
	// queue converts the frames of a stream that changes its format.
	queue *av.SoundQueue
	// now counts the instants given.
	now int64
	// shift counts the instants that jumps left out.
	shift int64
	// pause counts the instants of silence still to give.
	pause int64
	data  []byte
}

func newSoundIn(h *inHeader) (inTrack, error) {
	h.info.Handler = media.HandlerSound
	parameters := h.stream.CodecParameters()
	_, lossless := av.Fidelity(parameters.CodecID())
	if h.request.KeepCodedSound && !lossless && parameters.SampleRate() > 0 {
		return &codedSoundIn{inHeader: h}, nil
	}
	h.leads = true
	return &soundIn{inHeader: h}, h.openCodec(h.strictOptions())
}

func (s *soundIn) put(p *astiav.Packet) error {
	// A decoder would take an empty packet for the end.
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
	tagged := parseSpeakers(s.private[speakersTag])
	if sound.Speakers == nil && len(tagged) == sound.Channels {
		sound.Speakers = tagged
	}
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
		s.findPause()
	}
	if s.pause > 0 {
		// A second at a time, so that a long pause needs little memory.
		count := min(s.pause, int64(s.soundFormat.Rate))
		s.pause -= count
		s.data = resized(s.data, int(count)*sound.FrameSize())
		clear(s.data)
		return s.give(count), nil
	}
	frame, err := s.conform(s.advance())
	if err != nil {
		return media.Packet{}, err
	}
	if frame == nil {
		return media.Packet{}, errNothing
	}
	s.data = interleave(s.data, frame, sound)
	return s.give(int64(frame.NbSamples())), nil
}

// give makes a packet of the data, which is so many instants.
func (s *soundIn) give(count int64) media.Packet {
	d := s.info.Descriptions[0]
	sample := media.Sample{Description: d, Time: s.now, Duration: 1, Size: int64(d.Sound.FrameSize())}
	s.now += count
	return media.Packet{Sample: sample, Count: count, Data: media.DataOf(s.data)}
}

// findPause compares the next frame's timestamp with the sound so far.
func (s *soundIn) findPause() {
	frame := s.frames[0]
	time := av.Time(frame)
	if time == astiav.NoPtsValue {
		return
	}
	second := int64(s.soundFormat.Rate)
	longest := 3600 * second
	if s.isBroadcast() {
		longest = longestBroadcastPause * second
	}
	// Some codecs' timestamps are off by up to a frame.
	tolerance := max(second/25, int64(frame.NbSamples())-1)
	due := astiav.RescaleQ(time-s.first, s.stream.TimeBase(), perSecond(s.info.Timescale)) - s.shift
	gap := due - s.now
	switch {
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
	format := av.SoundOf(frame)
	// Other names for the same channels are no change.
	format.Mask = s.soundFormat.Mask
	if format != s.soundFormat {
		s.loss("sound track %d changes its format, and is converted to the one that it starts with", s.info.ID)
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
	// A packet without a timestamp follows on.
	if p.Pts() != astiav.NoPtsValue {
		s.decoded = s.instants(p.Pts() - s.first)
	}
	sample := media.Sample{
		Time:     s.decoded,
		Duration: uint32(max(s.instants(p.Duration()), 0)),
		Size:     int64(p.Size()),
	}
	s.packets = append(s.packets, media.Packet{Sample: sample, Count: 1, Data: media.DataOf(p.Data())})
	s.decoded += int64(sample.Duration)
	return nil
}

// instants converts a time in the stream's time base.
func (s *codedSoundIn) instants(time int64) int64 {
	rate := uint32(s.stream.CodecParameters().SampleRate())
	return astiav.RescaleQ(time, s.stream.TimeBase(), perSecond(rate))
}

func (s *codedSoundIn) ready() bool { return len(s.packets) > 0 }

func (s *codedSoundIn) describe() error {
	coded := av.ReadCodedSound(s.stream.CodecParameters())
	payload, err := json.Marshal(coded)
	s.info.Timescale = uint32(coded.Rate)
	s.info.Descriptions = []*media.Description{{Entry: &media.Box{Type: codedSoundType, Payload: payload}}}
	return err
}

func (s *codedSoundIn) take() (media.Packet, error) {
	p := s.packets[0]
	s.packets = slices.Delete(s.packets, 0, 1)
	p.Description = s.info.Descriptions[0]
	return p, nil
}
