//go:build cgo

package bindings

import (
	"encoding/json"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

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
