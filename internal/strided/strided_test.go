package strided_test

import (
	"image"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func newFrame(t *testing.T, layout string, width, height int) *strided.Frame {
	t.Helper()
	f, err := strided.New(media.NewPicture(pixfmt.MustParse(layout), width, height))
	require.NoError(t, err)
	return f
}

func TestPaddingReadsAsTheNearestPixelAndIsNotWritten(t *testing.T) {
	for _, c := range []struct {
		layout        string
		width, height int
		// written is what reaches the memory if the frame's bytes are the alphabet.
		memory, frame, written string
	}{
		{"rgb3", 1, 2, "RGBrgb", "RGBrgb", "abcdef"},
		{"yu22", 3, 1, "123UuVv", "1233UuVv", "abcefgh"},
		{"i420", 3, 1, "123UuVv", "12331233UuVv", "abcijkl"},
		{"nv12", 2, 3, "123456UVuv", "12345656UVuv", "abcdefijkl"},
		{"yuv422p16le", 1, 1, "YyUuVv", "YyYyUuVv", "abefgh"},
		{"2vuy", 1, 1, "U1V2", "U1V2", "abcd"},
	} {
		f := newFrame(t, c.layout, c.width, c.height)
		require.EqualValues(t, len(c.memory), f.TightSize(), c.layout)
		require.EqualValues(t, len(c.frame), f.Size, c.layout)
		memory := []byte(c.memory)
		f.UseTight(memory)

		for offset := range len(c.frame) {
			got := make([]byte, len(c.frame)+1)
			n, err := f.ReadAt(got, int64(offset))
			assert.ErrorIs(t, err, io.EOF, c.layout)
			assert.Equal(t, c.frame[offset:], string(got[:n]), c.layout)
		}

		n, err := f.WriteAt([]byte("abcdefghijklmnop"), 0)
		require.NoError(t, err)
		assert.Equal(t, 16, n, c.layout)
		assert.Equal(t, c.written, string(memory), c.layout)
	}
}

func TestAViewGoesAsFarAsTheMemoryIsTheFrame(t *testing.T) {
	for _, c := range []struct {
		name, memory  string
		first, stride int
		view          string
	}{
		{"tight", "abcd..", 0, 2, "bcd"},
		{"gaps", ".ab.cd", 1, 3, "b"},
		{"bottom up", "cdab", 2, -2, "b"},
	} {
		f := newFrame(t, "M8", 2, 2)
		rows := &f.Groups[0]
		rows.Memory = []byte(c.memory)
		rows.First = c.first
		rows.Stride = c.stride
		assert.Equal(t, c.view, string(f.View(1)), c.name)

		got := make([]byte, 4)
		_, err := f.ReadAt(got, 0)
		require.NoError(t, err)
		assert.Equal(t, "abcd", string(got), c.name)
	}
}

func TestLayoutsThatFFmpegCannotKeepAreRefused(t *testing.T) {
	for _, layout := range []string{"M8:tiles=3x1", "M8:tiles=1x2", "M8:row-align=4", "Y10,Cb10,Cr10:sampling=422"} {
		_, err := strided.New(media.NewPicture(pixfmt.MustParse(layout), 3, 2))
		assert.ErrorIs(t, err, media.ErrUnsupported, layout)
	}
}

func TestBands(t *testing.T) {
	// Two rows of ten pixels take 30 bytes.
	kinds := pixfmt.MustParse("i420").Planes()
	for size, want := range map[int64][]image.Rectangle{
		1:  {image.Rect(0, 0, 10, 2), image.Rect(0, 2, 10, 4), image.Rect(0, 4, 10, 5)},
		89: {image.Rect(0, 0, 10, 4), image.Rect(0, 4, 10, 5)},
		90: {image.Rect(0, 0, 10, 5)},
	} {
		assert.Equal(t, want, slices.Collect(strided.Bands(kinds, image.Rect(0, 0, 10, 5), size)), size)
	}
}

func TestBandsLieWhereTheirAreaDoes(t *testing.T) {
	bands := strided.Bands(pixfmt.MustParse("i420").Planes(), image.Rect(4, 3, 14, 9), 60)
	assert.Equal(t, []image.Rectangle{image.Rect(4, 3, 14, 6), image.Rect(4, 6, 14, 9)}, slices.Collect(bands))
}
