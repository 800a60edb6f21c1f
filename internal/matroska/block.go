package matroska

import (
	"encoding/binary"
	"math/bits"

	"github.com/uncv-go/uncv/media"
)

// EarlyBlockTime returns the time of the block whose data starts at an offset, if it is in one of the first clusters.
func EarlyBlockTime(file media.Data, offset int64) (time int64, found bool) {
	cluster, found := clusterAround(file, offset)
	if !found {
		return 0, false
	}
	// What cannot be read has no time.
	timestamp, found, _ := find(cluster.payload, timestampID)
	start, err := timestamp.number()
	if !found || err != nil {
		return 0, false
	}
	// The block's own time counts from that. It follows the track's number, which takes one to eight bytes.
	const timeSize = 2
	var head [longestNumber + timeSize]byte
	n, _ := file.ReadAt(head[:], offset)
	trackSize := bits.LeadingZeros8(head[0]) + 1
	if trackSize+timeSize > n {
		return 0, false
	}
	return int64(start) + int64(int16(binary.BigEndian.Uint16(head[trackSize:]))), true
}

func clusterAround(file media.Data, offset int64) (element, bool) {
	const mostElements = 256
	segment, _, _ := find(file, segmentID) // one that is missing has no elements
	looked := 0
	for e, err := range elements(segment.payload) {
		looked++
		if err != nil || looked > mostElements {
			break
		}
		if offset < e.payload.Offset+e.payload.Size-file.Offset {
			// One without a size may end anywhere.
			return e, e.id == clusterID && !e.openEnded
		}
	}
	return element{}, false
}
