package number_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/native/convert/internal/number"
	"github.com/uncv-go/uncv/pixfmt"
)

type values = []float64

func component(text string) pixfmt.Component { return pixfmt.MustParse(text).Components[0] }

func zeros(bytes int) string { return strings.Repeat("00", bytes) }

func loaded(kind, digits string) values {
	c := component(kind)
	row := testkit.Hex(digits)
	got := make(values, len(row)/c.ValueSize())
	number.Load(got, row, c)
	return got
}

func stored(kind string, in values, offset, span float64) []byte {
	c := component(kind)
	row := testkit.Noise(1, len(in)*c.ValueSize())
	number.Store(row, in, offset, span, c)
	return row
}

func TestExactValuesInBothDirections(t *testing.T) {
	infinity := math.Inf(1)
	for _, c := range []struct {
		kind, row string
		values    values
	}{
		{"M8", "00 7f ff", values{0, 127, 255}},
		{"M10", "0100 ff03", values{1, 1023}},
		{"M24", "01020300", values{0x030201}},
		{"M128", zeros(12) + "01000000", values{0x1p96}},
		{"M8s", "80 ff 7f", values{-128, -1, 127}},
		{"M12s", "00f8 ff07", values{-2048, 2047}},
		{"M64s", "feffffffffffffff", values{-2}},
		{"M16f", "0000 003c 00c1 ff7b 00fc", values{0, 1, -2.5, 65504, -infinity}},
		{"M16f", "0100 ff03 0004", values{0x1p-24, 1023 * 0x1p-24, 0x1p-14}},
		{"M32f", "0000803f 000020c0", values{1, -2.5}},
		{"M64f", "000000000000f03f", values{1}},
		{"M128f", zeros(14) + "ff3f" + zeros(13) + "4000c0", values{1, -2.5}},
		{"M128f", zeros(16) + zeros(14) + "ff7f", values{0, infinity}},
		{"M256f", zeros(29) + "f0ff3f" + zeros(29) + "0400c0", values{1, -2.5}},
		{"M32c", "0040 0000", values{2}},
	} {
		assert.Equal(t, c.values, loaded(c.kind, c.row), c.kind)
		assert.Equal(t, testkit.Hex(c.row), stored(c.kind, c.values, 0, 1), c.kind)
	}
}

func TestAComplexValueLoadsAsItsMagnitude(t *testing.T) {
	// -3 + 4i
	assert.Equal(t, values{5}, loaded("M64c", "000040c0 00008040"))
}

func TestNotANumber(t *testing.T) {
	for kind, row := range map[string]string{"M16f": "007e", "M128f": zeros(13) + "80ff7f"} {
		assert.True(t, math.IsNaN(loaded(kind, row)[0]), kind)
		assert.Equal(t, testkit.Hex(row), stored(kind, values{math.NaN()}, 0, 1), kind)
	}
}

func TestStoreRoundsAndClips(t *testing.T) {
	for _, c := range []struct {
		kind   string
		values values
		row    string
	}{
		{"M8", values{0.49, 0.5, -3, 300, math.NaN()}, "00 01 00 ff 00"},
		{"M4", values{16}, "0f"},
		{"M10", values{1.5, 2000}, "0200 ff03"},
		{"M4s", values{-1.5, 1.5, -9, 8}, "fe 02 f8 07"},
		// The greatest float64 below 2^64.
		{"M64", values{1e30}, "00f8ffffffffffff"},
		// From 2048 on, halves are two apart, and a tie goes to the even one.
		{"M16f", values{2049, 2051, 2047.5}, "0068 0268 0068"},
		{"M16f", values{65519, 65520, 0x1p-25}, "ff7b 007c 0000"},
	} {
		assert.Equal(t, testkit.Hex(c.row), stored(c.kind, c.values, 0, 1), "%s %v", c.kind, c.values)
	}
}

func TestStoreScales(t *testing.T) {
	// 16 + 219/2 is 125.5.
	for kind, row := range map[string]string{"M8": "7e", "M16": "7e00", "M32": "7e000000", "M32f": "0000fb42"} {
		assert.Equal(t, testkit.Hex(row), stored(kind, values{0.5}, 16, 219), kind)
	}
}

func TestRange(t *testing.T) {
	for kind, want := range map[string]values{"M1": {0, 1}, "M10": {0, 1023}, "M1s": {-1, 0}, "M12s": {-2048, 2047}} {
		low, high := number.Range(component(kind))
		assert.Equal(t, want, values{low, high}, kind)
	}
}
