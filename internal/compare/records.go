package compare

import (
	"context"
	"crypto/md5"
	"encoding/binary"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/digest"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// recorder turns samples into records: bytes that are equal if the samples mean
// the same, however they are stored. PCM becomes its values, and all else a digest.
type recorder struct {
	// wordsOnly leaves out the styles and the pauses of timed text, which foreign containers do not keep.
	wordsOnly bool
	hasher    digest.Hasher
	scratch   []byte
}

func (r *recorder) appendRecords(ctx context.Context, records []byte, s *source.Sample) ([]byte, error) {
	if s.Stream.IsPicture() {
		sum, err := r.hasher.Frame(ctx, &s.Frame, s.Frame.Picture.Unpadded())
		return append(records, sum[:]...), err
	}
	r.scratch = slices.Grow(r.scratch[:0], int(s.Data.Size))[:s.Data.Size]
	if _, err := s.Data.ReadAt(r.scratch, 0); err != nil {
		return nil, err
	}
	if sound := s.Description.Sound; sound != nil {
		return appendSound(records, r.scratch, sound), nil
	}
	for sample := range slices.Chunk(r.scratch, int(max(s.Size, 1))) {
		if r.wordsOnly {
			sample = wordsOf(sample)
		}
		if s.Stream.Coding == "aac" {
			sample = withoutADTS(sample)
		}
		if len(sample) == 0 {
			continue
		}
		sum := md5.Sum(sample)
		records = append(records, sum[:]...)
	}
	return records, nil
}

// withoutADTS removes the header that a transport stream puts before each packet of AAC, and other containers do not.
func withoutADTS(packet []byte) []byte {
	const headerSize, checksumSize = 7, 2
	hasHeader := len(packet) >= headerSize+checksumSize && packet[0] == 0xFF && packet[1]&0xF6 == 0xF0
	switch {
	case !hasHeader:
		return packet
	case packet[1]&1 == 0:
		return packet[headerSize+checksumSize:]
	default:
		return packet[headerSize:]
	}
}

// wordsOf returns the text of a timed text sample, which comes after its 16-bit length.
func wordsOf(sample []byte) []byte {
	const lengthSize = 2
	if len(sample) < lengthSize {
		return sample
	}
	end := lengthSize + int(binary.BigEndian.Uint16(sample))
	return sample[lengthSize:min(end, len(sample))]
}

// soundValueSize is the bytes of one channel in a record of PCM.
const soundValueSize = 8

// appendSound gives every value the bits of a float64 from -1 to 1. Only 64-bit
// integers, which that cannot hold, stay as they are.
func appendSound(records, data []byte, s *media.Sound) []byte {
	size := s.Bits / 8
	for ; len(data) >= size; data = data[size:] {
		bits := leftAligned(data[:size], s.LittleEndian)
		switch {
		case s.Float && size == 4:
			bits = math.Float64bits(float64(math.Float32frombits(uint32(bits >> 32))))
		case s.Unsigned:
			const signBit = 1 << 63
			bits = math.Float64bits(float64(int64(bits^signBit)) * 0x1p-63)
		case !s.Float && size < 8:
			bits = math.Float64bits(float64(int64(bits)) * 0x1p-63)
		}
		records = binary.BigEndian.AppendUint64(records, bits)
	}
	return records
}

// leftAligned returns a value with its most significant byte at the top.
func leftAligned(value []byte, littleEndian bool) uint64 {
	var bits uint64
	for i, b := range value {
		rank := i
		if littleEndian {
			rank = len(value) - 1 - i
		}
		bits |= uint64(b) << (56 - 8*rank)
	}
	return bits
}
