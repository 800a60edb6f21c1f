package matroska

import (
	"encoding/binary"
	"time"
)

// The elements of clusters and of the index.
const (
	timestampID     = 0xE7
	blockGroupID    = 0xA0
	blockID         = 0xA1
	blockDurationID = 0x9B
	discardID       = 0x75A2
	voidID          = 0xEC

	cuesID               = 0x1C53BB6B
	cuePointID           = 0xBB
	cueTimeID            = 0xB3
	cueTrackPositionsID  = 0xB7
	cueTrackID           = 0xF7
	cueClusterPositionID = 0xF1
)

// Block is a packet that has a cluster to itself, because a block's own time has only 16 bits.
type Block struct {
	// Track counts from 1.
	Track int
	// Time and Duration are in the file's ticks, and Size is that of the packet.
	Time, Duration, Size int64
	// Skip is how much decoded sound is not heard, from the packet's start on. There is no
	// such field for the end: FFmpeg 5.1 would cut the wrong packet of ALAC and FLAC by it.
	Skip time.Duration
}

// The fixed sizes, in bytes.
const (
	// blockHeadSize is the track's number, the time and the flags.
	blockHeadSize = 5
	discardSize   = numberSize + 1
	groupHeadSize = numberSize + discardSize + 1 + longestNumber + blockHeadSize
	// ClusterHeadSize is all of a cluster that comes before its packet.
	ClusterHeadSize = longestID + longestNumber + numberSize + 1 + longestNumber + groupHeadSize
	// CuePointSize is that of one entry of the index.
	CuePointSize = 2 + numberSize + 2 + 2*numberSize
)

// LargestPacket is the most bytes that FFmpeg reads in a block, and MostTracks how many it takes.
const (
	LargestPacket = 1<<28 - blockHeadSize
	MostTracks    = 1000
)

// AppendClusterHead appends what comes before a block's packet. An empty one, which players refuse, becomes a gap.
func AppendClusterHead(to []byte, b Block) []byte {
	w := writer{to}
	if b.Size == 0 {
		w.void(ClusterHeadSize)
		return w.bytes
	}
	w.head(clusterID, ClusterHeadSize-longestID-longestNumber+b.Size)
	w.number(timestampID, b.Time)
	w.head(blockGroupID, groupHeadSize+b.Size)
	w.number(blockDurationID, b.Duration)
	if b.Skip != 0 {
		w.number(discardID, -b.Skip.Nanoseconds())
	} else {
		w.void(discardSize)
	}
	w.head(blockID, blockHeadSize+b.Size)
	const twoBytesLong = 0x4000
	w.bytes = binary.BigEndian.AppendUint16(w.bytes, twoBytesLong|uint16(b.Track))
	return append(w.bytes, 0, 0, 0) // the cluster's own time, and no flags
}

// void fills so many bytes with an element that means nothing.
func (w *writer) void(size int) {
	w.shortHead(voidID, size-2)
	w.bytes = append(w.bytes, make([]byte, size-2)...)
}

// AppendCuePoint appends the entry of the index for a block, whose cluster starts so many bytes into the segment.
func AppendCuePoint(to []byte, b Block, position int64) []byte {
	w := writer{to}
	w.shortHead(cuePointID, CuePointSize-2)
	w.number(cueTimeID, b.Time)
	w.shortHead(cueTrackPositionsID, 2*numberSize)
	w.number(cueTrackID, int64(b.Track))
	w.number(cueClusterPositionID, position)
	return w.bytes
}
