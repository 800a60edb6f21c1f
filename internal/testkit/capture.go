package testkit

import (
	"encoding/binary"
	"slices"
)

// The sizes of a [Capture], in bytes.
const (
	CaptureRowSize   = 1920
	CaptureFrameSize = 486 * CaptureRowSize
	// CaptureStride is from one frame to the next, with their sound between.
	CaptureStride = CaptureFrameSize + 2*captureChunkSize

	captureChunkSize = 1602 * 6
)

// Capture returns a black and silent QuickTime file that takes only the memory of
// its index: NTSC in v210, and after each frame a chunk of each of two stereo tracks.
func Capture(frames int) *Sparse {
	const start = 16
	offsets := func(within int64) []byte {
		table := U32(frames)
		for n := range int64(frames) {
			table = binary.BigEndian.AppendUint64(table, uint64(start+n*CaptureStride+within))
		}
		return Full("co64", table)
	}
	tracks := []Track{{
		Entry:     Visual("v210", 720, 486),
		Timescale: 30000,
		Duration:  1001,
		Count:     frames,
		Sizes:     Full("stsz", U32(CaptureFrameSize, frames)),
		Chunks:    slices.Concat(Full("stsc", U32(1, 1, 1, 1)), offsets(0)),
	}}
	// Five frames have 8008 instants.
	chunks := U32(frames)
	instants := 0
	for n := range frames {
		count := 1602 - n%5%2
		chunks = append(chunks, U32(n+1, count, 1)...)
		instants += count
	}
	for i := range int64(2) {
		tracks = append(tracks, Track{
			Handler:   "soun",
			Entry:     Sound("in24", 2, 24, 48000),
			Timescale: 48000,
			Count:     instants,
			Sizes:     Full("stsz", U32(6, instants)),
			Chunks:    slices.Concat(Full("stsc", chunks), offsets(CaptureFrameSize+i*captureChunkSize)),
		})
	}
	end := start + int64(frames)*CaptureStride
	const hasLongSize = 1
	mdat := binary.BigEndian.AppendUint64(append(U32(hasLongSize), "mdat"...), uint64(end))
	moov := Moov(0, tracks...)
	return &Sparse{Size: end + int64(len(moov)), pieces: []piece{{0, mdat}, {end, moov}}}
}
