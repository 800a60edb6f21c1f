package timeline

import (
	"encoding/binary"
	"fmt"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Timecode returns the timecode of the first selected frame, or nil.
func (t *Timeline) Timecode() (*source.Timecode, error) {
	code, err := t.firstTimecode()
	return code, fault.WithPath(t.Source.Name, err)
}

func (t *Timeline) firstTimecode() (*source.Timecode, error) {
	for _, s := range t.Streams {
		if s.IsTimecode() && s.Index != nil {
			code, err := t.firstTimecodeOf(s)
			return &code, err
		}
	}
	if t.Source.Timecode == nil {
		return nil, nil
	}
	return new(t.afterSkippedFrames(*t.Source.Timecode)), nil
}

// firstTimecodeOf looks the start of the selection up in a timecode track, which may have jumps.
func (t *Timeline) firstTimecodeOf(s *source.Stream) (source.Timecode, error) {
	startIsKnown := t.selection.Start > 0 && t.from != unknown
	var n, stored int64
	if startIsKnown {
		stored = t.inTicksOf(s, t.from) - s.Start
		n = min(s.Index.SampleAt(max(stored, 0)), s.Frames-1)
	}
	p, err := s.Index.Packet(n)
	if err != nil {
		return source.Timecode{}, err
	}
	code, err := readTimecode(&p)
	switch {
	case err != nil:
		return code, err
	case startIsKnown:
		return advance(code, stored-p.Time, s.Timescale), nil
	default:
		return t.afterSkippedFrames(code), nil
	}
}

// afterSkippedFrames counts on from the source's first timecode, at the nominal rate.
func (t *Timeline) afterSkippedFrames(code source.Timecode) source.Timecode {
	if t.selection.Start == 0 {
		return code
	}
	rate := t.Source.Main.Rate
	return advance(code, t.selection.Start*rate.Den, uint32(rate.Num))
}

// TimecodeSamples returns the samples of a timecode track that runs on from the
// first selected frame for so many ticks of the main stream.
func (t *Timeline) TimecodeSamples(duration int64) ([]media.Packet, error) {
	first, err := t.Timecode()
	if first == nil || err != nil {
		return nil, err
	}
	// A sample cannot last for ever, so a long timecode is restated.
	const longest = 1 << 30
	var packets []media.Packet
	for done := int64(0); done < duration; done += longest {
		packets = append(packets, media.Packet{
			Sample: media.Sample{Duration: uint32(min(duration-done, longest))},
			Data:   timecodeData(advance(*first, done, t.Source.Main.Timescale)),
		})
	}
	return packets, nil
}

// advance returns the timecode so many ticks later, to the nearest frame.
func advance(code source.Timecode, ticks int64, timescale uint32) source.Timecode {
	if frameDuration := int64(code.Format.FrameDuration); frameDuration > 0 {
		later := media.Rescale(ticks, timescale, code.Format.Timescale)
		code.Frame += (later + frameDuration/2) / frameDuration
	}
	return code
}

// timecodeSize is the bytes of a timecode sample: one signed, big-endian frame number.
const timecodeSize = 4

func readTimecode(p *media.Packet) (source.Timecode, error) {
	if p.Description.Timecode == nil || p.Size < timecodeSize {
		return source.Timecode{}, fmt.Errorf("%w: a timecode sample has %d bytes", media.ErrMalformed, p.Size)
	}
	number, err := p.Data.Slice(0, timecodeSize).Bytes()
	frame := int32(binary.BigEndian.Uint32(number))
	return source.Timecode{Format: p.Description.Timecode, Frame: int64(frame)}, err
}

func timecodeData(code source.Timecode) media.Data {
	return media.DataOf(binary.BigEndian.AppendUint32(nil, uint32(code.Frame)))
}
