package vector

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/native/internal/rowcode"
	"github.com/uncv-go/uncv/pixfmt"
)

// rowOf returns the row of a layout's first row group.
func rowOf(t *testing.T, layout string, width int) *rowcode.Row {
	t.Helper()
	l := pixfmt.MustParse(layout)
	g, err := l.Geometry(width, 1)
	require.NoError(t, err)
	return rowcode.Compile(l, l.PlaneIndices(), g.RowGroups[0])
}

func TestAValueIsCutAtTheBytesOfBothSides(t *testing.T) {
	plane := func(offset int32) place { return place{stream: 0, offset: offset} }
	packed := func(offset int32) place { return place{stream: 1, offset: offset} }
	// The value 0xABC is AB C0 in the row, and BC 0A in the plane. The moves are those of C, B and A.
	for direction, want := range map[Direction][]move{
		Unpack: {
			{from: packed(1), to: plane(0), left: -4, mask: 0x0F},
			{from: packed(0), to: plane(0), left: 4, mask: 0xF0},
			{from: packed(0), to: plane(1), left: -4, mask: 0x0F},
		},
		Pack: {
			{from: plane(0), to: packed(1), left: 4, mask: 0xF0},
			{from: plane(0), to: packed(0), left: -4, mask: 0x0F},
			{from: plane(1), to: packed(0), left: 4, mask: 0xF0},
		},
	} {
		row := rowOf(t, "M12", 1)
		var got []move
		eachMove(row, direction, func(m move) { got = append(got, m) })
		assert.Equal(t, want, got)

		// B shares its byte with one of the others.
		sorted := sortMoves(row, direction, []int{2, 2})
		assert.Len(t, sorted.into(want[1].to, 1), 2)
		assert.ElementsMatch(t, want, sorted.into(want[1].to, 2))
	}
}

func TestCompilePicksTheBestLevelThatSuitsTheRow(t *testing.T) {
	for _, c := range []struct {
		layout string
		width  int
		// A wanted level of Portable means no program.
		allowed, want Level
	}{
		{"rgb3", 64, AVX512, AVX512},
		{"rgb3", 64, AVX2, AVX2},
		{"rgb3", 64, Portable, Portable},
		{"rgb3", 63, AVX512, AVX2},
		{"rgb3", 31, AVX512, Portable},
		{"2vuy", 64, AVX512, AVX2},
		{"M1", 64, AVX512, Portable},
		{"M16", maxRowBytes/4 + 1, AVX512, Portable},
		{strings.Repeat("M8,", MaxStreams-1), 32, AVX2, AVX2},
		{strings.Repeat("M8,", MaxStreams), 32, AVX2, Portable},
	} {
		got := Portable
		if p := Compile(rowOf(t, c.layout, c.width), Unpack, c.allowed); p != nil {
			got = p.level
		}
		assert.Equal(t, c.want, got, "%d pixels of %s", c.width, c.layout)
	}
}

func TestVectorsThatAreAlikeFormOneLoop(t *testing.T) {
	p := Compile(rowOf(t, "M16", 128), Unpack, AVX512)
	want := []int64{
		kindWholeBytes, 4, 0, // one gather, four vectors, the first tables
		0, 0, 64, 0, // into the plane
		streamSize, 0, 64, 0, // from the packed row
	}
	assert.Equal(t, want, p.code)
	// The shuffle exchanges the bytes of each value. The top bit marks a pick as used.
	require.Len(t, p.tables, 64)
	assert.Equal(t, testkit.Hex("81 80 83 82"), p.tables[:4])

	want[0] += kindStream
	assert.Equal(t, want, p.streaming)
}

// twoRows returns a row twice, with guard bytes before, between and after.
func twoRows(row []byte) []byte {
	guard := bytes.Repeat([]byte{0xA5}, maxWidth)
	return slices.Concat(guard, row, guard, row, guard)
}

// checkRun runs a program on two rows, with noise in its outputs, and expects
// every stream to end up as given. The packed row is the last.
func checkRun(t *testing.T, p *Program, direction Direction, rows [][]byte) {
	t.Helper()
	var streams [MaxStreams]Stream
	var want, got [][]byte
	for i, row := range rows {
		want = append(want, twoRows(row))
		isPacked := i == len(rows)-1
		if isPacked == (direction == Pack) {
			row = testkit.Noise(1, len(row))
		}
		got = append(got, twoRows(row))
		streams[i] = Stream{First: &got[i][maxWidth], Stride: len(row) + maxWidth}
	}
	p.Run(&streams, 2, nil)
	assert.Equal(t, want, got, "direction %d at level %v", direction, p.level)
}

func TestProgramsMoveRows(t *testing.T) {
	if Best() == Portable {
		t.Skip("this processor or build has no vector kernels")
	}
	for _, c := range []struct {
		layout string
		width  int
		// streams are the planes in the order of the row, then the row.
		streams []string
	}{
		{"rgb3", 2, []string{"01 04", "02 05", "03 06", "010203 040506"}},
		{"M12", 2, []string{"bc0a ef0d", "abc def"}},
		{"M1", 8, []string{"01 00 01 00 00 00 00 01", "a1"}},
		{"M24", 1, []string{"03020100", "010203"}},
		{"M8:pixel-size=70", 1, []string{"07", "07" + strings.Repeat("00", 69)}},
		{"v210", 6, []string{
			"0100 0500 0900", "0200 0400 0600 0800 0a00 0c00", "0300 0700 0b00",
			"01083000 04146000 07209000 0a2cc000",
		}},
	} {
		t.Run(c.layout, func(t *testing.T) {
			// No vector divides so many, so the last one overlaps.
			const times = 67
			var rows [][]byte
			for _, digits := range c.streams {
				rows = append(rows, bytes.Repeat(testkit.Hex(digits), times))
			}
			row := rowOf(t, c.layout, c.width*times)
			for level := AVX2; level <= Best(); level++ {
				checkRun(t, Compile(row, Unpack, level), Unpack, rows)
				checkRun(t, Compile(row, Pack, level), Pack, rows)
			}
		})
	}
}

func TestExtendSign(t *testing.T) {
	if Best() == Portable {
		t.Skip("only rows that a program filled come here")
	}
	for _, c := range []struct {
		size, bits int
		in, want   string
	}{
		{1, 4, "07 08 0f", "07 f8 ff"},
		{2, 9, "ff00 0001 ff01", "ff00 00ff ffff"},
		{8, 33, "0000000001000000", "00000000ffffffff"},
		{16, 65, "0000000000000000 0100000000000000", "0000000000000000 ffffffffffffffff"},
	} {
		// Thirteen times fill whole vectors and leave a rest.
		values := bytes.Repeat(testkit.Hex(c.in), 13)
		ExtendSign(values, c.size, c.bits)
		assert.Equal(t, bytes.Repeat(testkit.Hex(c.want), 13), values, "%d bits", c.bits)
	}
}
