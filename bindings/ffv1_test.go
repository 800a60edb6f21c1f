//go:build cgo

package bindings

import (
	"encoding/binary"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/pixfmt"
)

// withCRC appends FFV1's CRC, worked out a bit at a time.
func withCRC(data []byte) []byte {
	const polynomial = 0x04C11DB7
	var crc uint32
	for _, b := range data {
		crc ^= uint32(b) << 24
		for range 8 {
			crc = crc<<1 ^ crc>>31*polynomial
		}
	}
	return binary.BigEndian.AppendUint32(data, crc)
}

// ffv1Slice returns so many bytes of noise, followed by their size, a status of zero, and the CRC.
func ffv1Slice(size int) []byte {
	return withCRC(slices.Concat(kit.Noise(1, size), kit.U32(size<<8)))
}

func TestOneWrongBitBreaksASliceChecksum(t *testing.T) {
	// The second is longer than the pieces that are checked at a time, and no multiple of a word.
	frame := slices.Concat(ffv1Slice(5), ffv1Slice(70001))
	checksums := sliceChecksums{possible: true}
	require.True(t, checksums.hold(frame))
	for _, at := range []int{0, 12, 40000, len(frame) - 6, len(frame) - 1} {
		frame[at] ^= 1
		assert.False(t, checksums.hold(frame), at)
		frame[at] ^= 1
	}
	assert.True(t, checksums.hold(frame))
}

func TestAStreamWithoutSliceChecksumsAlwaysHolds(t *testing.T) {
	damaged := ffv1Slice(20)
	damaged[0] ^= 1

	var olderVersion sliceChecksums
	assert.True(t, olderVersion.hold(damaged))

	// The first frame decides for all.
	checksums := sliceChecksums{possible: true}
	assert.True(t, checksums.hold(kit.Noise(1, 100)))
	assert.True(t, checksums.hold(damaged))
}

func TestCoversChroma(t *testing.T) {
	for _, c := range []struct {
		length, count, shift int
		want                 bool
	}{
		{length: 8, count: 2, shift: 1, want: true},
		{length: 7, count: 2, shift: 0, want: true},
		{length: 9, count: 2, shift: 1, want: true},
		// The second slice is pixels 3 to 6, and gets chroma values 1 and 2 but not 3.
		{length: 7, count: 2, shift: 1, want: false},
		{length: 1, count: 2, shift: 0, want: false},
	} {
		assert.Equal(t, c.want, coversChroma(c.length, c.count, c.shift), c)
	}
}

func TestFFV1GetsSlicesThatKeepEveryValue(t *testing.T) {
	for _, c := range []struct {
		format        string
		size          image.Point
		level, slices string
	}{
		{"yuv420p", image.Pt(1920, 1080), "3", ""},
		{"yuv444p", image.Pt(719, 481), "3", ""},
		{"yuv420p", image.Pt(721, 481), "3", "4"},
		{"yuv420p", image.Pt(719, 481), "3", "28"},
		{"yuv420p", image.Pt(351, 287), "3", "1"},
		{"yuv420p", image.Pt(400, 2), "1", ""},
		{"gray", image.Pt(1, 100), "1", ""},
	} {
		format, _ := pixfmt.LookupPixelFormat(c.format)
		options := ffv1Options(format, c.size)
		assert.Equal(t, c.level, options["level"], c)
		assert.Equal(t, c.slices, options["slices"], c)
	}
}
