package view

import (
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// lane is the packets of one track. Many goroutines may use it.
type lane interface {
	Len() int64
	// Start and End say when packet n is shown, in the ticks of Timescale.
	Start(n int64) int64
	End(n int64) int64
	// Due is the time by which packet n gets its place among those of other lanes. It is mostly its start.
	Due(n int64) int64
	Timescale() uint32
	// BytesBefore returns the size of the first n packets.
	BytesBefore(n int64) int64
	// Read fills p from an offset in packet n.
	Read(n int64, p []byte, offset int64) error
}

// packetOf returns packet n of a lane, not yet read.
func packetOf(l lane, n int64) media.Data {
	size := l.BytesBefore(n+1) - l.BytesBefore(n)
	return computed(size, func(p []byte, offset int64) error { return l.Read(n, p, offset) })
}

// sampleTimes times a lane that has a packet for each of the source's samples.
type sampleTimes struct {
	*timeline.Samples
	timescale uint32
}

func (t sampleTimes) Timescale() uint32 { return t.timescale }

func (t sampleTimes) Due(n int64) int64 { return t.Start(n) }
