package tiff

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/uncv-go/uncv/pixfmt"
)

// fillValue returns the value of the pixels of a segment that is left out.
func (p *page) fillValue() string {
	if text := strings.TrimSpace(p.tags.Get(tagFillValue).Text()); text != "" {
		return text
	}
	return "0"
}

// openLeftOut returns the bytes of a segment that is not stored.
func (s *storage) openLeftOut(rows *pixfmt.RowGroup) (io.ReadCloser, error) {
	sample := s.layout.Components[rows.Components[0]]
	value, isPossible := encodeValue(s.page.fillValue(), sample)
	isZero := isPossible && slices.Max(value) == 0
	if !isZero && (!isPossible || !IsUniform(s.layout.Components) || s.page.formatOf(0) == complexIntSamples) {
		return nil, unsupported("to fill it with the value %s", s.page.fillValue())
	}
	if s.page.file.BigEndian {
		slices.Reverse(value)
	}
	return io.NopCloser(&repeated{value: value}), nil
}

// encodeValue returns a number as a little-endian sample, if a sample of whole bytes can hold it.
func encodeValue(text string, sample pixfmt.Component) (value []byte, isPossible bool) {
	number, err := strconv.ParseFloat(text, 64)
	var word uint64
	switch {
	case err != nil:
		return nil, false
	case number == 0:
		return []byte{0}, true
	case !slices.Contains([]int{8, 16, 32, 64}, sample.Bits):
		return nil, false
	case sample.Format == pixfmt.Float && sample.Bits == 32:
		word = uint64(math.Float32bits(float32(number)))
	case sample.Format == pixfmt.Float && sample.Bits == 64:
		word = math.Float64bits(number)
	case sample.Format == pixfmt.Unsigned:
		word, err = strconv.ParseUint(text, 10, sample.Bits)
	case sample.Format == pixfmt.Signed:
		var signed int64
		signed, err = strconv.ParseInt(text, 10, sample.Bits)
		word = uint64(signed)
	default:
		return nil, false
	}
	return binary.LittleEndian.AppendUint64(nil, word)[:sample.Bits/8], err == nil
}

// repeated gives one value without end.
type repeated struct {
	value []byte
	next  int
}

func (r *repeated) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = r.value[r.next]
		r.next = (r.next + 1) % len(r.value)
	}
	return len(p), nil
}
