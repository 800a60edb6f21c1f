package view

import (
	"slices"
	"sort"

	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// pcmLane is uncompressed sound, little-endian and, at 8 bits, unsigned.
//
// A packet starts with each frame of the main picture. After a seek to a frame, FFmpeg
// drops all packets that started before it, so any other cut would lose some sound.
type pcmLane struct {
	sound  *timeline.Sound
	format *media.Sound
	frames sampleTimes
	// So many frames, from the first one on, start within the sound.
	firstFrame, frameCount int64
	// extraCuts keep packets short where no frame starts.
	extraCuts []cut
}

// cut is the instant with which a packet starts.
type cut struct{ packet, instant int64 }

func newPCMLane(sound *timeline.Sound, format *media.Sound, frames sampleTimes) *pcmLane {
	l := &pcmLane{sound: sound, format: format, frames: frames}
	firstFrom := func(instant int64) int64 {
		return int64(sort.Search(int(frames.Len()), func(n int) bool { return l.instantOf(int64(n)) >= instant }))
	}
	l.firstFrame = firstFrom(sound.From + 1)
	l.frameCount = max(firstFrom(sound.To)-l.firstFrame, 0)
	// A packet may last two seconds or, in absurdly long sound, as long as keeps their list small.
	const mostExtraCuts = 1 << 18
	l.cutBetween(0, l.frameCount+1, max(2*int64(sound.Rate), (sound.To-sound.From)/mostExtraCuts))
	return l
}

// instantOf returns the first instant of a frame.
func (l *pcmLane) instantOf(frame int64) int64 {
	return media.Rescale(l.frames.Start(frame), l.frames.timescale, l.sound.Rate)
}

// plainCut returns the nth of the sound's start, the frames' and the sound's end.
func (l *pcmLane) plainCut(n int64) int64 {
	switch {
	case n == 0:
		return l.sound.From
	case n > l.frameCount:
		return l.sound.To
	default:
		return l.instantOf(l.firstFrame + n - 1)
	}
}

// cutBetween adds the cuts that are needed between two plain ones. It halves the range, so as to look at few frames.
func (l *pcmLane) cutBetween(first, last, longest int64) {
	from, to := l.plainCut(first), l.plainCut(last)
	switch {
	case to-from <= longest:
	case last-first > 1:
		middle := first + (last-first)/2
		l.cutBetween(first, middle, longest)
		l.cutBetween(middle, last, longest)
	default:
		for instant := from + longest/2; instant < to; instant += longest / 2 {
			l.extraCuts = append(l.extraCuts, cut{packet: last + int64(len(l.extraCuts)), instant: instant})
		}
	}
}

func (l *pcmLane) Len() int64 {
	if l.sound.To == l.sound.From {
		return 0
	}
	return 1 + l.frameCount + int64(len(l.extraCuts))
}

func (l *pcmLane) Start(n int64) int64 {
	before, isExtra := slices.BinarySearchFunc(l.extraCuts, n, func(c cut, n int64) int { return int(c.packet - n) })
	if isExtra {
		return l.extraCuts[before].instant
	}
	return l.plainCut(n - int64(before))
}

func (l *pcmLane) End(n int64) int64 { return l.Start(n + 1) }

func (l *pcmLane) Due(n int64) int64 { return l.Start(n) }

func (l *pcmLane) Timescale() uint32 { return l.sound.Rate }

func (l *pcmLane) BytesBefore(n int64) int64 {
	return (l.Start(n) - l.sound.From) * int64(l.format.FrameSize())
}

func (l *pcmLane) Read(n int64, p []byte, offset int64) error {
	// The bytes of a value may change places, so whole instants are read.
	size := int64(l.format.FrameSize())
	skipped := offset % size
	whole := make([]byte, (skipped+int64(len(p))+size-1)/size*size)
	if err := l.sound.Read(whole, l.Start(n)+offset/size); err != nil {
		return err
	}
	toLittleEndian(whole, l.format)
	copy(p, whole[skipped:])
	return nil
}

// toLittleEndian gives values the form that they have in a WAVE file.
func toLittleEndian(values []byte, format *media.Sound) {
	switch {
	case format.Bits == 8 && !format.Unsigned:
		for i := range values {
			values[i] ^= 0x80
		}
	case format.Bits > 8 && !format.LittleEndian:
		for value := range slices.Chunk(values, format.Bits/8) {
			slices.Reverse(value)
		}
	}
}
