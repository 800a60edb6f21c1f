package timeline

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// TimecodeSamples returns the samples of a timecode track that runs on from the first selected
// frame for so many ticks. It goes by a stream, or by the source's start timecode if that is nil.
func (t *Timeline) TimecodeSamples(of *source.Stream, duration int64, timescale uint32) ([]media.Packet, error) {
	all, err := t.Timecodes()
	i := slices.IndexFunc(all, func(codes Timecodes) bool { return codes.Stream == of })
	if i < 0 {
		return nil, err
	}
	first := all[i].Runs[0].Timecode
	// A sample cannot last for ever, so a long timecode is restated, at the start of a frame.
	frameLength := seconds(int64(first.Format.FrameDuration), first.Format.Timescale)
	step := max(ticks(frameLength, timescale), 1)
	longest := max(1<<30/step, 1) * step
	var packets []media.Packet
	for done := int64(0); done < duration; done += longest {
		packets = append(packets, media.Packet{
			Sample: media.Sample{Duration: uint32(min(duration-done, longest))},
			Data:   timecodeData(advance(first, seconds(done, timescale))),
		})
	}
	return packets, nil
}

// countOn gives a timecode sample that starts so many ticks later the number for that time. Other samples stay.
func countOn(p *media.Packet, later int64, timescale uint32) error {
	if p.Description.Timecode == nil || later == 0 {
		return nil
	}
	code, err := readTimecode(p)
	if err != nil {
		return err
	}
	p.Data = timecodeData(advance(code, seconds(later, timescale)))
	p.Size = p.Data.Size
	return nil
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
