package timeline

import (
	"bytes"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// dropEnds removes the samples of a run that lie wholly within so many ticks of its ends.
func dropEnds(p *media.Packet, early, late int64) {
	duration := int64(p.Duration)
	before := early / duration
	p.Count -= before + late/duration
	p.Time += before * duration
	p.Data = p.Data.Slice(before*p.Size, p.Count*p.Size)
}

// stretchSound makes a run of PCM last so many ticks, by repeating or skipping instants.
func stretchSound(p *media.Packet, length int64) error {
	stored, err := p.Data.Bytes()
	if err != nil {
		return err
	}
	count := length / int64(p.Duration)
	stretched := make([]byte, 0, count*p.Size)
	for i := range count {
		at := i * p.Count / count * p.Size
		stretched = append(stretched, stored[at:at+p.Size]...)
	}
	p.Count = count
	p.Data = media.DataOf(stretched)
	return nil
}

// pauseBefore returns what fills the time from a moment until a sample, or the
// first part of it: silence, or text without words. It is nil if nothing fits there.
func pauseBefore(s *source.Sample, from int64) *source.Sample {
	gap := s.Time - from
	sound := s.Description.Sound
	pause := media.Packet{Sample: media.Sample{Description: s.Description, Time: from}}
	switch {
	case gap > 0 && s.Stream.IsText():
		const noWords, longest = "\x00\x00", 1 << 30
		pause.Count = 1
		pause.Duration = uint32(min(gap, longest))
		pause.Size = int64(len(noWords))
		pause.Data = media.DataOf([]byte(noWords))
	case sound != nil && s.Duration > 0 && gap >= int64(s.Duration):
		const mostBytes = 1 << 17
		pause.Count = min(gap/int64(s.Duration), max(mostBytes/s.Size, 1))
		pause.Duration = s.Duration
		pause.Size = s.Size
		pause.Data = media.DataOf(bytes.Repeat([]byte{silentByte(sound)}, int(pause.Count*pause.Size)))
	default:
		return nil
	}
	return &source.Sample{Stream: s.Stream, Packet: pause}
}

func silentByte(sound *media.Sound) byte {
	if sound.Unsigned {
		return 0x80
	}
	return 0
}
