package sink

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestAnOptionForAnEncoderLeavesAnImageToTheCodecs(t *testing.T) {
	for _, c := range []struct {
		options Options
		want    Format
	}{
		{Options{Path: "a.NPY"}, rasterFormat{}},
		{Options{Path: "a.tiff"}, rasterFormat{}},
		{Options{Path: "-", Medium: Stream, Format: "dpx"}, rasterFormat{}},
		{Options{Path: "a.tif", Format: "image2"}, codedFormat{}},
		{Options{Path: "a.tif", Codec: "tiff"}, codedFormat{}},
		{Options{Path: "a.tif", CodecOptions: map[string]string{"dpi": "300"}}, codedFormat{}},
		{Options{Path: "a.dpx", PixelFormat: "gray"}, codedFormat{}},
	} {
		c.options.Codecs = &fakeCodecs{formats: []string{"gray"}}
		got, err := Choose(&c.options)
		require.NoError(t, err, "%+v", c.options)
		assert.IsType(t, c.want, got, "%+v", c.options)
	}
	_, err := Choose(&Options{Path: "a.npy", Codec: "png"})
	assert.ErrorContains(t, err, "not a codec")
}

func lossesOf(r result) (messages []string) {
	for _, w := range r.account.Warnings() {
		if w.Loss {
			messages = append(messages, w.Message)
		}
	}
	return messages
}

var threeFrames = kit.Track{Entry: kit.Visual("uncv", 2, 1, kit.Grey()), Samples: [][]byte{{1, 2}, {3, 4}, {5, 6}}}

func TestEachNumberedFileHasItsOwnTimecode(t *testing.T) {
	timecodes := kit.Track{
		Handler: "tmcd",
		Entry:   kit.Box("tmcd", kit.U32(0, 1, 0, 0, 25, 1, 25<<24)),
		Samples: [][]byte{kit.U32(24), kit.U32(25), kit.U32(90000)},
	}
	r, err := write(t, sourceOf(t, kit.Movie(threeFrames, timecodes)), 0, Options{Path: "f%02d.dpx"})
	require.NoError(t, err)
	assert.Empty(t, lossesOf(r))
	// SMPTE 268M has the timecode at this offset, with a digit in each four bits.
	const timecodeOffset = 1920
	for i, want := range []string{"00000024", "00000100", "01000000"} {
		file := kit.Load(t, filepath.Join(filepath.Dir(r.path), fmt.Sprintf("f%02d.dpx", i+1)))
		require.Equal(t, "SDPX", string(file[:4]))
		assert.Equal(t, kit.Hex(want), file[timecodeOffset:][:4])
	}
}

func TestAFileOfOneFrameTakesTheFirst(t *testing.T) {
	r, err := write(t, sourceOf(t, kit.Movie(threeFrames)), 0, Options{Path: "a.dpx"})
	require.NoError(t, err)
	assert.Equal(t, []string{"only the first frame is written; a name such as f%04d.dpx takes them all"}, lossesOf(r))
}

func TestFramesThatDoNotKeepToTheirRateAreALoss(t *testing.T) {
	src := sourceOf(t, kit.Movie(threeFrames))
	src.Main.Rate = media.Rational{Num: 24, Den: 1}
	r, err := write(t, src, 0, Options{Path: "f%d.dpx"})
	require.NoError(t, err)
	const loss = "the frames do not come at a steady rate, and the output only says 24 a second"
	assert.Equal(t, []string{loss}, lossesOf(r))
}

func TestTheLabelsOfLaterFramesAreReviewedToo(t *testing.T) {
	src := sourceOf(t, []byte("P5 1 1 127\naP5 1 1 100\nb"))
	r, err := write(t, src, 0, Options{Path: "f%d.npy"})
	require.NoError(t, err)
	require.Len(t, lossesOf(r), 1)
	assert.Contains(t, lossesOf(r)[0], "reference levels")
}
