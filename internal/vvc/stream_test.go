package vvc

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	v "github.com/uncv-go/uncv/internal/vvc/vvctest"
	"github.com/uncv-go/uncv/media"
)

func TestCountsGoOnPastTheirBitsAndStartAnew(t *testing.T) {
	var c Counter
	require.NoError(t, c.Learn([][]byte{v.Plain{}.SPS(), v.PictureSet()}))
	for _, step := range []struct {
		kind, sublayer, count int
		restarts              bool
	}{
		{v.IDR, 0, 3, true},
		{v.RADL, 0, -2, false},
		// Counted from the leading picture, these two would be 16 less.
		{v.Trailing, 0, 11, false},
		{v.Trailing, 1, 4, false},
		{v.CRA, 0, 19, false},
		{v.RASL, 1, 15, false},
		{v.Trailing, 0, 26, false},
		{v.IDR, 0, 12, true},
	} {
		count, restarts, err := c.Count([][]byte{v.Slice(step.kind, step.sublayer, step.count)})
		require.NoError(t, err)
		assert.EqualValues(t, step.count, count)
		assert.Equal(t, step.restarts, restarts, step.count)
	}
	_, _, err := c.Count([][]byte{v.Slice(v.Trailing, 0, 13), v.Unit(v.End, 0)})
	require.NoError(t, err)
	count, restarts, err := c.Count([][]byte{v.Slice(v.CRA, 0, 1)})
	require.NoError(t, err)
	assert.True(t, restarts)
	assert.EqualValues(t, 1, count)

	_, _, err = new(Counter).Count([][]byte{v.Slice(v.IDR, 0, 0)})
	assert.ErrorIs(t, err, media.ErrMalformed)
}

// threeFrames has a picture of two slices with a message between them, and one of two layers.
func threeFrames() [][][]byte {
	part := v.Unit(v.Trailing, 0, "0 8:77")
	upper := v.Slice(v.Trailing, 0, 2)
	upper[0] = 1
	return [][][]byte{
		{v.Plain{}.SPS(), v.PictureSet(), v.Slice(v.IDR, 0, 0), v.Unit(v.SuffixSEI, 0, "8:5")},
		{v.PictureSet(), v.Unit(v.Header, 0, "0 0 0 ue:0 4:1"), part, v.Unit(v.PrefixSEI, 0, "8:5"), part},
		{v.Unit(v.Delimiter, 0, "0 3:2"), v.Slice(v.Trailing, 0, 2), upper, v.Unit(v.End, 0)},
	}
}

func split(stream []byte, pieceSize int) (frames [][][]byte) {
	var s Splitter
	var found []AccessUnit
	for piece := range slices.Chunk(stream, pieceSize) {
		found = append(found, s.Split(piece)...)
	}
	for _, units := range append(found, s.End()...) {
		frames = append(frames, units.Data())
	}
	return frames
}

func TestFramesAreFoundInPiecesOfAnySize(t *testing.T) {
	want := threeFrames()
	for _, size := range []int{1, 2, 3, 7, 1000} {
		assert.Equal(t, want, split(v.AnnexB(slices.Concat(want...)...), size), size)
	}
}

func TestADelimiterSaysWhetherDecodingCanStart(t *testing.T) {
	frames := threeFrames()
	assert.Equal(t, kit.Hex("00 a1 a8"), Delimiter(frames[0]))
	assert.Equal(t, kit.Hex("00 a2 28"), Delimiter([][]byte{v.Slice(v.Trailing, 1, 1)}))
	assert.Nil(t, Delimiter(frames[2]))
	assert.False(t, IsKey([][]byte{v.Slice(v.IDR, 0, 0), v.Unit(v.Trailing, 0, "0")}))
}

func FuzzStream(f *testing.F) {
	f.Add(v.AnnexB(slices.Concat(threeFrames()...)...))
	f.Fuzz(func(t *testing.T, stream []byte) {
		frames := split(stream, 3)
		require.Equal(t, frames, split(stream, len(stream)+1))
		var c Counter
		for _, units := range frames {
			require.NotNil(t, firstSlice(units))
			_, _, _ = c.Count(units)
			Delimiter(units)
		}
	})
}
