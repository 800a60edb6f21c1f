package view

import (
	"encoding/binary"

	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// packetLane is coded sound or subtitles: a part of each stored sample, as it is.
type packetLane struct {
	sampleTimes
	index source.Index
	// skipped is the bytes at the start of each sample that are left out.
	skipped int64
	// offsets has the size of the first n packets, for every n.
	offsets []int64
}

// sizer returns how many bytes are taken of a sample.
type sizer func(*media.Packet) (int64, error)

// newPacketLane goes through the index once.
func newPacketLane(times sampleTimes, index source.Index, sizeOf sizer) (*packetLane, error) {
	l := &packetLane{sampleTimes: times, index: index, offsets: make([]int64, 1, times.Len()+1)}
	for n := range times.Len() {
		sample, err := index.Packet(times.Stored(n))
		if err != nil {
			return nil, err
		}
		size, err := sizeOf(&sample)
		if err != nil {
			return nil, err
		}
		l.offsets = append(l.offsets, l.offsets[n]+size)
	}
	return l, nil
}

// codedSoundLane has packets that cannot be cut where a frame starts.
type codedSoundLane struct{ *packetLane }

func newCodedSoundLane(times sampleTimes, index source.Index) (codedSoundLane, error) {
	packets, err := newPacketLane(times, index, func(sample *media.Packet) (int64, error) { return sample.Size, nil })
	return codedSoundLane{packets}, err
}

// Due puts a packet after all the frames that start during it, so that it follows a seek to any of them.
func (l codedSoundLane) Due(n int64) int64 { return l.End(n) }

// newTextLane takes the words of timed text, which follow their length. It reports whether any have styles too.
func newTextLane(times sampleTimes, index source.Index) (l *packetLane, hasStyles bool, err error) {
	const lengthSize = 2
	l, err = newPacketLane(times, index, func(sample *media.Packet) (int64, error) {
		if sample.Size <= lengthSize {
			return 0, nil
		}
		var length [lengthSize]byte
		_, err := sample.Data.ReadAt(length[:], 0)
		size := min(int64(binary.BigEndian.Uint16(length[:])), sample.Size-lengthSize)
		hasStyles = hasStyles || lengthSize+size < sample.Size
		return size, err
	})
	if err != nil {
		return nil, false, err
	}
	l.skipped = lengthSize
	return l, hasStyles, nil
}

func (l *packetLane) BytesBefore(n int64) int64 { return l.offsets[n] }

func (l *packetLane) Read(n int64, p []byte, offset int64) error {
	sample, err := l.index.Packet(l.Stored(n))
	if err != nil {
		return err
	}
	_, err = sample.Data.ReadAt(p, l.skipped+offset)
	return err
}
