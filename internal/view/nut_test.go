package view

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestFFmpegReadsAndSeeksInNUT(t *testing.T) {
	t.Parallel()
	for _, layout := range []string{"gbrp12le", "gbrpf32le"} {
		p := picture(layout, 128, 64)
		p.Aspect = media.Rational{Num: 10, Den: 11}
		p.Colour = &media.Colour{Primaries: media.PrimariesBT2020, Transfer: media.TransferLinear, FullRange: true}
		frames := [][]byte{noiseOf(p, 1), noiseOf(p, 2), noiseOf(p, 3), noiseOf(p, 4)}
		file := movie(t, video(p, frames...), pcm(stereo, make([]byte, 400)))
		v := open(t, file, Options{largestInMatroska: 100})
		require.Equal(t, NUT, v.Format())
		assert.Contains(t, v.losses(), "sound track 2")
		assert.Contains(t, v.losses(), "colour")

		path := v.saved(t)
		seen := probe(t, path, "-show_packets")
		seen.Streams[0].has(t, "pix_fmt", layout, "r_frame_rate", "30000/1001", "sample_aspect_ratio", "10:11")
		seen.Format.has(t, "duration", "0.133467")
		seen.Packets[3].has(t, "pts", "3003")
		wanted := []string{digest(frames[0]), digest(frames[1]), digest(frames[2]), digest(frames[3])}
		assert.Equal(t, wanted, testkit.FrameMD5(t, path, ""))
		assert.Equal(t, wanted[2:], testkit.Digests(testkit.FFmpeg(t, "-ss 0.066733 -i "+path+" -f framemd5 -")))
	}
}

func TestFFmpegTakesALongIndexOfNUT(t *testing.T) {
	t.Parallel()
	path := open(t, movie(t, counting(250)), Options{largestInMatroska: -1}).saved(t)
	// Without an index it would warn, and take the time of the last frame for the end.
	probe(t, path).Format.has(t, "duration", "8.341667")
	assert.Equal(t, []byte{249}, []byte(testkit.FFmpeg(t, "-noaccurate_seek -ss 8.31 -i "+path+" -f rawvideo -")))
}
