//go:build cgo

package bindings

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// codedSoundIn gives packets as they are.
type codedSoundIn struct {
	*inHeader
	packets []codedPacket
	// latest is the time of the last packet, if there has been one.
	latest  int64
	started bool
	// format is what the first packet says of its own format, if it does. changed means that another has differed.
	format  uint32
	changed bool
	// otherEntry describes the packets after a change, so that nobody takes them for more of the same.
	otherEntry *media.Description
}

type codedPacket struct {
	media.Packet
	trim av.Trim
	// changed means that the stream's header is not true of it.
	changed bool
}

const (
	// codedSoundType marks a sample entry that holds an [av.CodedSound].
	codedSoundType = "avcs"
	// trimGroup is the sample group that carries an [av.Trim].
	trimGroup = "avtr"
)

func (s *codedSoundIn) put(p *astiav.Packet) error {
	if p == nil || p.Size() == 0 {
		return nil
	}
	trim := av.TrimOf(p)
	if !s.started {
		s.first = p.Pts()
		s.format = formatInPacket(s.info.Coding, av.PacketData(p))
		coded := av.ReadCodedSound(s.stream.CodecParameters())
		priming := int64(max(trim.Start(), coded.Delay))
		s.priming = astiav.RescaleQ(priming, perSecond(uint32(coded.Rate)), s.stream.TimeBase())
		if s.demuxer == formatMatroska && priming == int64(coded.Delay) {
			// The first packet has been moved back by whole milliseconds, which would hide some of the sound.
			exact := astiav.RescaleQ(priming, perSecond(uint32(coded.Rate)), nanosecond)
			s.primingExcess = astiav.RescaleQ(s.priming, s.stream.TimeBase(), nanosecond) - exact
		}
	}
	// A packet without a timestamp follows on.
	if p.Pts() != astiav.NoPtsValue && s.first != astiav.NoPtsValue {
		s.decoded = s.unrounded(s.instants(p.Pts()-s.first), s.decoded)
	}
	format := formatInPacket(s.info.Coding, av.PacketData(p))
	s.changed = s.changed || format != s.format && format != 0 && s.format != 0
	if s.overlapsAtJoin() {
		return nil
	}
	s.started = true
	s.latest = s.decoded
	parameters := s.stream.CodecParameters()
	length := int64(math.Round(av.PacketSeconds(parameters, p) * float64(parameters.SampleRate())))
	sample := media.Sample{
		Time:     s.decoded,
		Duration: uint32(s.unrounded(max(s.instants(p.Duration()), 0), length)),
		Size:     int64(p.Size()),
	}
	packet := media.Packet{Sample: sample, Count: 1, Data: media.DataOf(p.Data())}
	s.packets = append(s.packets, codedPacket{Packet: packet, trim: trim, changed: s.changed})
	s.decoded += int64(sample.Duration)
	return nil
}

// unrounded returns the expected instants if the container's rounding alone keeps the stated ones from them.
func (s *codedSoundIn) unrounded(stated, expected int64) int64 {
	var rounding int64
	switch {
	case s.isBroadcast():
		// Only the first packet of a group has a time, and the demuxer may count a tick short for each after it.
		const longestGroup = 16
		rounding = s.instants(longestGroup)
	case s.demuxer != formatMOV:
		rounding = s.instants(1)
	}
	if max(stated-expected, expected-stated) <= rounding {
		return expected
	}
	return stated
}

// overlapsAtJoin reports whether the packet at hand is of a new recording, and starts before the old one's last.
func (s *codedSoundIn) overlapsAtJoin() bool {
	early := float64(s.latest-s.decoded) / float64(s.stream.CodecParameters().SampleRate())
	switch {
	case len(s.joinTimes) == 0 || !s.started || early < 0 || s.changed:
		return false
	case early <= codecFiller:
		s.note(fillerAtJoin, s.info.ID)
	default:
		s.lossOf(s.info.ID, media.SubjectValues, soundOverlaps, s.info.ID)
	}
	return true
}

// formatInPacket returns the bits that give the rate and the channels in the
// header of a packet of broadcast sound, with one more set. It is zero for a packet without such.
func formatInPacket(coding string, packet []byte) uint32 {
	const headerSize = 8
	if len(packet) < headerSize {
		return 0
	}
	header := binary.BigEndian.Uint32(packet)
	switch {
	case coding == "aac" && header&0xFFF6_0000 == 0xFFF0_0000:
		// ADTS: the profile, the rate's index and the channel configuration.
		return header&0xFDC0 | 1
	case (coding == "mp2" || coding == "mp3") && header&0xFFE0_0000 == 0xFFE0_0000:
		// The version and the rate's index.
		return header&0x18_0C00 | 1
	case (coding == "ac3" || coding == "eac3") && header>>16 == 0x0B77:
		// The rate's code. The channels may change, and do so in broadcasts.
		return uint32(packet[4]&0xC0) | 1
	default:
		return 0
	}
}

// instants converts a time in the stream's time base.
func (s *codedSoundIn) instants(time int64) int64 {
	rate := uint32(s.stream.CodecParameters().SampleRate())
	return astiav.RescaleQ(time, s.stream.TimeBase(), perSecond(rate))
}

func (s *codedSoundIn) ready() bool { return len(s.packets) > 0 }

func (s *codedSoundIn) describe() error {
	coded := s.codedSound()
	payload, err := json.Marshal(coded)
	s.info.Timescale = uint32(coded.Rate)
	s.info.Descriptions = []*media.Description{{Entry: &media.Box{Type: codedSoundType, Payload: payload}}}
	return err
}

func (s *codedSoundIn) take() (media.Packet, error) {
	p := s.packets[0]
	s.packets = slices.Delete(s.packets, 0, 1)
	p.Description = s.info.Descriptions[0]
	if p.changed {
		if s.otherEntry == nil {
			s.otherEntry = &media.Description{Entry: new(*p.Description.Entry)}
		}
		p.Description = s.otherEntry
	}
	if p.trim != nil {
		p.Description = &media.Description{
			Entry:  p.Description.Entry,
			Groups: []media.SampleGroup{{Type: trimGroup, Entry: p.trim}},
		}
	}
	return p.Packet, nil
}
