//go:build cgo

package bindings

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestMatroskaLength(t *testing.T) {
	const (
		header      = "1a45dfa3 82 0000 "
		openSegment = "18538067 01ffffffffffffff "
		openCluster = "1f43b675 ff "
	)
	for name, c := range map[string]struct {
		file string
		want int64
	}{
		"empty":                      {"", 0},
		"a whole segment":            {header + "18538067 83 000000", 15},
		"what follows a segment":     {header + "18538067 80 ec 85", 12},
		"a segment that is cut off":  {header + "18538067 4100 00", 13 + 256},
		"a whole live stream":        {header + openSegment + openCluster + "a3 82 0000", 28},
		"a block that is cut off":    {header + openSegment + openCluster + "a3 90 0000", 42},
		"a size that is cut off":     {header + openSegment + "a3", 28},
		"zeros after a live stream":  {header + openSegment + "00000000", 19},
		"a size that has no marking": {header + openSegment + "a3 00", 19},
	} {
		assert.Equal(t, c.want, matroskaLength(bytes.NewReader(kit.Hex(c.file))), name)
	}
}

func TestRIFFLength(t *testing.T) {
	for head, want := range map[string]int64{
		"RIFF\x00\x01\x00\x00AVI ": 8 + 256,
		"RIFF\xfe\xff\xff\xffAVI ": 1<<32 + 6,
		"RIFF\xff\xff\xff\xffAVI ": 0,
		"RIFF\x00\x01":             0,
	} {
		assert.Equal(t, want, riffLength([]byte(head)), "%q", head)
	}
}

func TestHasIDR(t *testing.T) {
	const (
		lengthsOfFour = "01 64001f ff"
		lengthsOfTwo  = "01 64001f fd"
	)
	for name, c := range map[string]struct {
		header, packet string
		want           bool
	}{
		"start codes":             {"", "00000001 67aa 000001 65bb", true},
		"start codes, no IDR":     {"00000001 67", "000001 0605 000001 4165", false},
		"before any start code":   {"", "65 000001", false},
		"long lengths":            {lengthsOfFour, "00000002 0605 00000001 25", true},
		"short lengths":           {lengthsOfTwo, "0002 0605 0001 65", true},
		"inside another NAL unit": {lengthsOfTwo, "0004 41 0001 65", false},
		"a length past the end":   {lengthsOfFour, "ffffffff 41 00000001 65", false},
		"only a length":           {lengthsOfFour, "00000005", false},
	} {
		assert.Equal(t, c.want, hasIDR(kit.Hex(c.packet), kit.Hex(c.header)), name)
	}
}

func TestHasMorePages(t *testing.T) {
	const entry = " ffffffff ffffffff ffffffff "
	for name, c := range map[string]struct {
		file string
		want bool
	}{
		"little-endian, one page":  {"49492a00 08000000 0100" + entry + "00000000 ff", false},
		"little-endian, two pages": {"49492a00 08000000 0100" + entry + "00010000", true},
		"big-endian, one page":     {"4d4d002a 00000008 0002" + entry + entry + "00000000 ff", false},
		"big-endian, two pages":    {"4d4d002a 00000008 0002" + entry + entry + "00000100", true},
		"a directory past the end": {"4d4d002a 7fffffff", false},
		"empty":                    {"", false},
	} {
		assert.Equal(t, c.want, hasMorePages(bytes.NewReader(kit.Hex(c.file))), name)
	}
}
