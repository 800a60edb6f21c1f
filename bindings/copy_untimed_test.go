//go:build cgo

package bindings

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

const pictureAndTone = "-f lavfi -i testsrc=s=64x64:r=25:d=1,format=yuv420p -f lavfi -i sine=r=48000:d=1 "

// copyUnverified returns the losses of a copy that verifying would refuse.
func copyUnverified(t *testing.T, input, output string, options transcode.Options) (losses string) {
	t.Helper()
	options.Codec = "copy"
	options.Codecs = Codecs{}
	options.Warn = func(w media.Warning) {
		if w.Loss {
			losses += w.Message + "\n"
		}
	}
	_, err := transcode.Convert(t.Context(), input, output, options)
	require.NoError(t, err)
	return losses
}

func TestReorderedFramesKeepTheirTimesOutOfAVIAndMXF(t *testing.T) {
	t.Chdir(t.TempDir())
	const coded = withBFrames + "-c:a pcm_s16le "
	kit.FFmpeg(t, pictureAndTone+coded+"in.mov "+coded+"in.avi "+coded+"in.mxf")
	want := shownFrames(t, "in.mov")

	mustCopy(t, "in.mxf", "mxf.mov", transcode.Options{Strict: true})
	assert.Equal(t, want, shownFrames(t, "mxf.mov"))
	assert.Zero(t, pictureDelay(t, "mxf.mov"))

	// A decoder shows the first frame of the AVI once it has been given the third.
	mustCopy(t, "in.avi", "avi.mov", transcode.Options{Strict: true})
	assert.Equal(t, want, shownFrames(t, "avi.mov"))
	assert.InDelta(t, 0.08, pictureDelay(t, "avi.mov"), 0.001)

	assert.Contains(t, copyUnverified(t, "in.mov", "out.avi", transcode.Options{}), "shown 2 frames late")
	assert.Contains(t, copyUnverified(t, "in.mov", "out.mxf", transcode.Options{}), "does not get the order")
}

func TestMXFTakesCopiedVideoAndEveryFrameOfIt(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, pictureAndTone+"-c:v prores_ks -c:a pcm_s16le -af atrim=end=0.5 short.mov "+
		"-c:v prores_ks -c:a pcm_s16le -af apad=pad_dur=0.5 long.mov")
	assert.Empty(t, copyUnverified(t, "short.mov", "short.mxf", transcode.Options{}))
	assert.Equal(t, shownFrames(t, "short.mov"), shownFrames(t, "short.mxf"))
	assert.Contains(t, copyUnverified(t, "long.mov", "long.mxf", transcode.Options{}), "the last 0.500 s of sound")
}

func TestACutInsideAnOpenGroupIsALossInMXF(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, pictureAndTone+"-c:v mpeg2video -bf 2 -g 12 -c:a pcm_s16le in.mxf")
	mustCopy(t, "in.mxf", "whole.mxf", transcode.Options{Strict: true})
	cut := transcode.Options{Start: 12}
	assert.Contains(t, copyUnverified(t, "in.mxf", "cut.mxf", cut), "inside an open group")
}

func TestOptionsThatRuleOutEditListsAreALoss(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, pictureAndTone+withBFrames+"-c:a aac in.mp4")
	with := func(option string) transcode.Options {
		key, value, _ := strings.Cut(option, "=")
		return transcode.Options{FormatOptions: map[string]string{key: value}}
	}
	assert.Contains(t, copyUnverified(t, "in.mp4", "1.mp4", with("use_editlist=0")), "rule out edit lists")
	assert.Contains(t, copyUnverified(t, "in.mp4", "2.mp4", with("movflags=+frag_keyframe-delay_moov")), "edit lists")
	assert.Empty(t, mustCopy(t, "in.mp4", "cmaf.mp4", with("movflags=+cmaf")).losses)
}

func TestACopyNamesTheFrameAtWhichAnAVIIsCutOff(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc=s=64x64:r=25:d=1 -c:v mpeg4 in.avi")
	places := kit.Run(t, "ffprobe", "-v", "error", "-show_entries", "packet=pos", "-of", "csv=p=0", "in.avi")
	place, err := strconv.Atoi(strings.Fields(places)[12])
	require.NoError(t, err)
	save(t, "cut.avi", kit.Load(t, "in.avi")[:place+100])
	assert.ErrorContains(t, copyVideo(t, "cut.avi", "out.mkv", transcode.Options{}).err, "frame 12 ")
}
