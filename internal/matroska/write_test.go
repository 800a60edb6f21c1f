package matroska

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/testkit"
)

// FFmpeg reads whole files in the tests of package view.

func TestTheBytesOfAClusterAndItsCuePoint(t *testing.T) {
	block := Block{Track: 2, Time: 0x1234, Duration: 40, Size: 0x100, Skip: time.Microsecond}
	head := AppendClusterHead(nil, block)
	assert.Equal(t, testkit.Hex("1F43B675 0100000000000136  E788 0000000000001234  A0 0100000000000123"+
		"9B88 0000000000000028  75A288 FFFFFFFFFFFFFC18  A1 0100000000000105 4002 0000 00"), head)
	assert.Len(t, head, ClusterHeadSize)

	point := AppendCuePoint(nil, block, 0xABCD)
	assert.Equal(t, testkit.Hex("BBA0 B388 0000000000001234 B794 F788 0000000000000002 F188 000000000000ABCD"), point)
	assert.Len(t, point, CuePointSize)
}

func TestEveryClusterHeadHasOneSize(t *testing.T) {
	assert.Len(t, AppendClusterHead(nil, Block{Track: MostTracks, Time: 1 << 60, Size: LargestPacket}), ClusterHeadSize)
	gap := AppendClusterHead(nil, Block{Track: 1})
	assert.Equal(t, append([]byte{0xEC, 0x80 + ClusterHeadSize - 2}, make([]byte, ClusterHeadSize-2)...), gap)
}
