//go:build cgo

package main

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// withAlpha makes frames whose alpha is their brightness.
const withAlpha = twoFrames + "-filter_complex split[a][b];[b]format=gray[c];[a][c]alphamerge "

func TestTheAlphaOfWebMIsDecoded(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, codec := range []string{"libvpx", "libvpx-vp9"} {
		kit.FFmpeg(t, withAlpha+"-pix_fmt yuva420p -auto-alt-ref 0 -c:v "+codec+" in.webm")
		succeed(t, "-y --strict in.webm out.mp4")
		want := kit.Digests(kit.FFmpeg(t, "-c:v "+codec+" -i in.webm -pix_fmt yuva420p -f framemd5 -"))
		assert.Equal(t, want, hashes(t, "out.mp4"), codec)
	}
}

func TestWhatAnEncoderTakesAndDropsIsReported(t *testing.T) {
	t.Chdir(t.TempDir())
	const noAlpha = "does not keep the alpha"
	kit.FFmpeg(t, withAlpha+"-pix_fmt yuva444p10le -c:v prores_ks -profile:v 4 in.mov")
	assert.Contains(t, succeed(t, "--codec prores_ks --codec-opt profile=3 in.mov hq.mov").stderr, noAlpha)
	assert.NotContains(t, succeed(t, "--codec prores_ks --codec-opt profile=4 in.mov 4444.mov").stderr, noAlpha)
	assert.Contains(t, succeed(t, "--codec libvpx-vp9 --layout yuva420p in.mov out.ivf").stderr, noAlpha)

	kit.FFmpeg(t, twoFrames+"-frames 1 -pix_fmt gbrpf32le in.exr")
	assert.NotContains(t, succeed(t, "in.exr float.exr").stderr, "lossy")
	assert.Contains(t, succeed(t, "--codec-opt format=half in.exr half.exr").stderr, "lossy")
}

func TestFFmpegReadsRawRGBAndFFV1InQuickTime(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-vf scale=45:9 -pix_fmt rgb24 -c:v rawvideo rgb.mov")
	for _, name := range []string{"out.mov", "out.avi"} {
		succeed(t, "--codec rawvideo rgb.mov "+name)
		assert.Equal(t, kit.FrameMD5(t, "rgb.mov", ""), kit.FrameMD5(t, name, "-pix_fmt rgb24"), name)
	}
	assert.Contains(t, probe(t, "out.mov", "stream=codec_tag_string"), "=raw ")

	kit.FFmpeg(t, twoFrames+"-c:v v210 v210.mov")
	succeed(t, "--strict --verify --codec ffv1 v210.mov ffv1.mov")
	assert.Contains(t, probe(t, "ffv1.mov", "stream=codec_name"), "ffv1")
	assert.Equal(t, kit.FrameMD5(t, "v210.mov", ""), kit.FrameMD5(t, "ffv1.mov", ""))
}

func TestFormatsThatTheStandardLacksComeBack(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, format := range []string{"yuv410p", "yuv440p", "pal8"} {
		kit.FFmpeg(t, twoFrames+"-vf scale=46:10 -c:v rawvideo -pix_fmt "+format+" in.nut")
		succeed(t, "-y in.nut between.mp4")
		for _, name := range []string{"out.nut", "out.avi"} {
			succeed(t, "-y --verify --codec rawvideo --layout "+format+" between.mp4 "+name)
			assert.Equal(t, kit.FrameMD5(t, "in.nut", ""), kit.FrameMD5(t, name, ""), "%s in %s", format, name)
		}
	}
	assert.Less(t, len(refuse(t, statusFailed, "--codec rawvideo --layout pal8 between.mp4 out.mkv")), 300)

	kit.FFmpeg(t, twoFrames+"-c:v rawvideo -pix_fmt yuv420p fine.nut")
	said := refuse(t, statusFailed, "--strict --codec rawvideo --layout yuv410p fine.nut coarse.nut")
	assert.Contains(t, said, "chroma resolution is reduced")
	assert.Contains(t, refuse(t, statusUsage, "--layout yuv410p fine.nut out.mp4"), "its values go in")
}

func TestSpareBitsAreALossOnlyWhereTheyAreSetAndDropped(t *testing.T) {
	t.Chdir(t.TempDir())
	const warning = "bits set"
	entry := kit.Visual("v210", 48, 16, kit.Box("fiel", kit.Hex("0100")))
	clean := kit.ClearSpareBits(kit.Noise(1, 128*16))
	marked := slices.Clone(clean)
	marked[len(marked)-1] |= 0x40
	put(t, "clean.mov", kit.Clip(entry, clean, clean))
	put(t, "marked.mov", kit.Clip(entry, clean, marked))
	kit.FFmpeg(t, "-i marked.mov -c copy marked.avi")
	for _, output := range []string{"out.mkv", "--layout yuv422p10le out.mp4"} {
		succeed(t, "-y --strict clean.mov "+output)
		assert.Contains(t, refuse(t, statusFailed, "-y --strict marked.mov "+output), warning)
		said := succeed(t, "-y --verify marked.mov "+output).stderr
		assert.Contains(t, said, warning)
		assert.Contains(t, said, "verified")
	}
	succeed(t, "--strict marked.mov copy.mp4")
	assert.Contains(t, succeed(t, "marked.avi decoded.mp4").stderr, warning)
}
