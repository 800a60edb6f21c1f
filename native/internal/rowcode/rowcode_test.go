package rowcode_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/native/internal/rowcode"
	"github.com/uncv-go/uncv/pixfmt"
)

// compile returns the row of a layout's first row group.
func compile(t *testing.T, layout string, width int) *rowcode.Row {
	t.Helper()
	l := pixfmt.MustParse(layout)
	g, err := l.Geometry(width, 1)
	require.NoError(t, err)
	return rowcode.Compile(l, l.PlaneIndices(), g.RowGroups[0])
}

func TestTheFieldsOfOnePixel(t *testing.T) {
	for layout, want := range map[string][]rowcode.Field{
		"R5,G6,B5": {
			{Plane: 0, Size: 1, Low: 0, Shift: 3, Bits: 5},
			{Plane: 1, Size: 1, Low: 1, Shift: 5, Bits: 6},
			{Plane: 2, Size: 1, Low: 1, Shift: 0, Bits: 5},
		},
		"R5,G6,B5:block=2:block-le": {
			{Plane: 0, Size: 1, Low: 1, Shift: 3, Bits: 5},
			{Plane: 1, Size: 1, Low: 0, Shift: 5, Bits: 6},
			{Plane: 2, Size: 1, Low: 0, Shift: 0, Bits: 5},
		},
		"M10:block=2":               {{Size: 2, Low: 1, Bits: 10}},
		"M10:block=2:block-pad-lsb": {{Size: 2, Low: 1, Shift: 6, Bits: 10}},
		"M10@2:le":                  {{Size: 2, Low: 0, Bits: 10}},
		"X12,M4":                    {{Size: 1, Low: 1, Bits: 4}},
		"M40":                       {{At: 0, Size: 4, Low: 4, Bits: 32}, {At: 4, Size: 4, Low: 0, Bits: 8}},
		// The imaginary part has the low bits, and comes second in the plane.
		"M64c": {{At: 4, Size: 4, Low: 7, Bits: 32}, {At: 0, Size: 4, Low: 3, Bits: 32}},
	} {
		assert.Equal(t, []rowcode.Segment{{Fields: want, Count: 1}}, compile(t, layout, 1).Segments, layout)
	}
}

func TestPlanesComeInTheOrderOfTheRow(t *testing.T) {
	want := []rowcode.Plane{
		{Index: 1, PassSize: 2, Size: 6},
		{Index: 0, PassSize: 4, Size: 12},
		{Index: 2, PassSize: 2, Size: 6},
	}
	assert.Equal(t, want, compile(t, "v210", 6).Planes)
}

func TestALongRowIsAPeriodAndItsEnds(t *testing.T) {
	row := compile(t, "M12", 100)
	require.Len(t, row.Segments, 2)

	// Two values take three bytes, and it takes three such pairs to cover a word.
	middle := row.Segments[0]
	assert.Len(t, middle.Fields, 6)
	middle.Fields = nil
	assert.Equal(t, rowcode.Segment{Count: 14, Passes: 6, Bytes: 9}, middle)

	// That leaves the values from 84 on, which start at byte 126.
	ends := row.Segments[1]
	require.Len(t, ends.Fields, 16)
	assert.Equal(t, rowcode.Field{At: 168, Size: 2, Low: 127, Shift: 4, Bits: 12}, ends.Fields[0])
}

func TestVerbatim(t *testing.T) {
	for layout, want := range map[string]bool{
		"M8":        true,
		"M16@2:le":  true,
		"M64f@8:le": true,
		"M16":       false,
		"M10@2:le":  false,
		"M24@3:le":  false,
		"M8,X8":     false,
		"R8,G8":     false,
	} {
		assert.Equal(t, want, compile(t, layout, 100).Verbatim(), layout)
	}
}

func TestPortableMovesShortAndLongRows(t *testing.T) {
	for _, c := range []struct {
		layout string
		width  int
		row    string
		planes []string
	}{
		{"2vuy", 2, "80 10 90 11", []string{"80", "10 11", "90"}},
		{"M1", 8, "a1", []string{"01 00 01 00 00 00 00 01"}},
		{"M12", 2, "abc def", []string{"bc0a ef0d"}},
		{"R5,G6,B5:block=2:block-le", 1, "43 08", []string{"01", "02", "03"}},
		{"v410", 1, "04 20 c0 00", []string{"0100", "0200", "0300"}},
		{"R8,G8:pixel-size=3", 1, "01 02 00", []string{"01", "02"}},
		{"M24", 1, "010203", []string{"03020100"}},
		{"M72", 1, "010203040506070809", []string{"09080706 05040302 01000000 00000000"}},
	} {
		for _, times := range []int{1, 3, 101} {
			repeated := func(digits string) []byte { return bytes.Repeat(testkit.Hex(digits), times) }
			portable := rowcode.NewPortable(compile(t, c.layout, c.width*times))
			row := repeated(c.row)
			var planes, unpacked [][]byte
			for _, digits := range c.planes {
				plane := repeated(digits)
				planes = append(planes, plane)
				unpacked = append(unpacked, testkit.Noise(1, len(plane)))
			}
			portable.Unpack(unpacked, row)
			assert.Equal(t, planes, unpacked, "%s, %d times", c.layout, times)

			packed := testkit.Noise(2, len(row))
			portable.Pack(packed, planes)
			assert.Equal(t, row, packed, "%s, %d times", c.layout, times)
		}
	}
}

func TestExtendSign(t *testing.T) {
	for _, c := range []struct {
		size, bits int
		in, want   string
	}{
		{1, 1, "00 01", "00 ff"},
		{1, 4, "07 08 0f", "07 f8 ff"},
		{2, 9, "ff00 0001 ff01", "ff00 00ff ffff"},
		{4, 24, "ffff7f00 00008000 01008000", "ffff7f00 000080ff 010080ff"},
		{8, 33, "0000000001000000", "00000000ffffffff"},
		{16, 65, "0000000000000000 0100000000000000", "0000000000000000 ffffffffffffffff"},
	} {
		// Five times fill whole words and leave a rest.
		values := bytes.Repeat(testkit.Hex(c.in), 5)
		rowcode.ExtendSign(values, c.size, c.bits)
		assert.Equal(t, bytes.Repeat(testkit.Hex(c.want), 5), values, "%d bits", c.bits)
	}
}
