//go:build cgo

package main

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestSoundAfterAGapStaysInPlace(t *testing.T) {
	for name, c := range map[string]struct {
		sound, missingPackets, flags, output string
	}{
		"AC-3 to PCM":        {"-c:a ac3", `22\,40`, "--strict --audio-codec pcm_f32le", "out.mkv"},
		"AC-3 to WebM's own": {"-c:a ac3", `22\,40`, "", "out.webm"},
		"a gap of 10 ms":     {"-af asetnsamples=480 -c:a pcm_s16le", `100\,100`, "--strict", "out.mkv"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			kit.FFmpeg(t, clapper(48000, 2, 0.4, 1.6)+" -c:v ffv1 "+c.sound+" whole.mkv")
			kit.FFmpeg(t, `-i whole.mkv -c copy -bsf:a noise=drop=between(n\,`+c.missingPackets+`) gap.mkv`)
			assert.Contains(t, succeed(t, c.flags+" gap.mkv "+c.output).stderr, "silence keeps it in step")
			requireSync(t, c.output, 2, toABlur)
		})
	}
}

func TestTimestampsThatJitterChangeNoSample(t *testing.T) {
	t.Chdir(t.TempDir())
	jitter := `-bsf:a setts=ts=TS+4*mod(N\,3)-4*eq(mod(N\,7)\,5)`
	kit.FFmpeg(t, clapper(48000, 2, 0.4, 1.6)+" -c:v ffv1 -c:a pcm_s16le whole.mkv")
	kit.FFmpeg(t, "-i whole.mkv -c copy "+jitter+" jitter.mkv")
	assert.NotContains(t, succeed(t, "--strict jitter.mkv out.mkv").stderr, "warning")
	samples := func(path string) string { return kit.FFmpeg(t, "-i "+path+" -vn -f md5 -") }
	assert.Equal(t, samples("whole.mkv"), samples("out.mkv"))
}

func TestSoundThatOverlapsIsALoss(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, clapper(48000, 3, 0.4, 1.6)+" -c:v ffv1 -c:a pcm_s16le whole.mkv")
	kit.FFmpeg(t, `-i whole.mkv -c copy -bsf:a setts=ts=TS-15*gt(N\,40) overlap.mkv`)
	assert.Contains(t, refuse(t, statusFailed, "--strict overlap.mkv out.mkv"), "overlaps")
	succeed(t, "overlap.mkv out.mkv")
	assert.InDeltaSlice(t, []float64{0.4, 1.585}, view(t, "out.mkv").beeps, toAMillisecond)
}

func TestAContainerWithoutTimesGetsSilenceFirst(t *testing.T) {
	t.Chdir(t.TempDir())
	// The sound ends before the picture, too.
	late := `-af atrim=0.513:1.5 -c:v ffv1 -c:a pcm_s16le`
	kit.FFmpeg(t, clapper(48000, 2, 1)+" "+late+" late.mkv")
	for job, tolerance := range map[string]float64{
		"--strict --verify --codec ffv1 late.mkv out.avi":         toASample,
		"--codec libx264 --audio-codec libmp3lame late.mkv x.avi": toABlur,
		"late.mkv out.mxf": toASample,
	} {
		succeed(t, job)
		v := requireSync(t, lastWord(job), 1, tolerance)
		assert.Len(t, v.frames, 50, job)
	}
}

func TestAContainerWithoutTimesTellsWhatItCannotPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	frames := `-vf select=gt(t\,0.19)*not(between(t\,0.59\,0.79)) -fps_mode passthrough`
	kit.FFmpeg(t, clapper(48000, 2, 0.4, 1.6)+" "+frames+" -c:v ffv1 -c:a pcm_s16le gaps.mkv")
	said := succeed(t, "gaps.mkv out.mxf").stderr
	assert.Contains(t, said, "the first 0.200 s of sound track 2")
	assert.Contains(t, said, "frames are repeated")
	assert.Len(t, requireSync(t, "out.mxf", 2, toASample).frames, 45)

	succeed(t, "--codec ffv1 --verify gaps.mkv out.avi")
	assert.Len(t, requireSync(t, "out.avi", 2, toASample).frames, 40)
}

func TestALateStartIsExactInEveryContainer(t *testing.T) {
	t.Chdir(t.TempDir())
	// The picture starts 0.2135 s after the sound, which is on no frame and no millisecond.
	inputs := clapper(48000, 1.2, 0.6)
	kit.FFmpeg(t, inputs+" -vf trim=0.2 -af adelay=648S -c:v ffv1 -c:a pcm_s16le -fps_mode passthrough whole.nut")
	kit.FFmpeg(t, "-i whole.nut -c copy -bsf:v setts=ts=TS+0.0135/TB late.nut")
	succeed(t, "--strict --verify late.nut master.mp4")
	for job, tolerance := range map[string]float64{
		"--codec ffv1 master.mp4 out.nut":                           toASample,
		"--codec mpeg2video master.mp4 fixed.nut":                   toASample,
		"--codec prores_ks master.mp4 out.mov":                      toASample,
		"--codec libx264 --audio-codec aac master.mp4 out.mkv":      toABlur,
		"--codec libx264 --audio-codec libopus master.mp4 opus.mkv": toABlur,
		"--codec mpeg2video master.mp4 out.ts":                      toABlur,
	} {
		assert.NotContains(t, succeed(t, job).stderr, "moved in time")
		requireSync(t, lastWord(job), 1, tolerance)
	}
}

func TestCopiedSoundKeepsItsPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, clapper(48000, 1.2, 0.6)+" -c:v libx264 -c:a aac primed.mp4")
	kit.FFmpeg(t, clapper(48000, 1.2, 0.6)+" -vf trim=0.4 -fps_mode passthrough -c:v libx264 -c:a aac early.ts")
	for _, job := range []string{
		"--codec libx264 primed.mp4 out.mkv", "--codec libx264 primed.mp4 out.nut",
		"--codec libx264 early.ts out.mp4", "--verify early.ts early.mkv",
	} {
		assert.NotContains(t, succeed(t, job).stderr, "being encoded")
		v := requireSync(t, lastWord(job), 1, toABlur)
		assert.GreaterOrEqual(t, v.sound, 1.2, job)
	}
}

func TestAConstantRateStaysConstantThroughMatroska(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, rate := range []string{"2997/100", "2997/125", "60000/1001", "10000000/333667"} {
		kit.FFmpeg(t, "-f lavfi -i color=s=48x16:r=25 -frames 30 -pix_fmt uyvy422 -f rawvideo frames.raw")
		succeed(t, "-y --input-layout 2vuy --size 48x16 --rate "+rate+" frames.raw master.mov")
		succeed(t, "-y --strict --verify master.mov archive.mkv")
		succeed(t, "-y --strict --verify archive.mkv back.mov")
		succeed(t, "verify master.mov back.mov")
		seen := kit.Run(t, "ffprobe", "-v", "error", "-of", "default=nw=1:nk=1",
			"-show_entries", "stream=avg_frame_rate", "back.mov")
		assert.Equal(t, rate+"\n", seen)
		assert.Contains(t, kit.Run(t, "mediainfo", "--Inform=Video;%FrameRate_Mode%", "back.mov"), "CFR")
	}
}

func TestJoinedRecordingsGoOnInSync(t *testing.T) {
	for name, c := range map[string]struct {
		codecs string
		// These are of the second recording.
		offset    float64
		soundRate int
	}{
		"times start anew":   {"-c:v libx264 -c:a mp2", 0, 48000},
		"times leap on":      {"-c:v mpeg2video -c:a ac3", 500, 48000},
		"times go on":        {"-c:v mpeg2video -c:a mp2", 3, 48000},
		"another sound rate": {"-c:v libx264 -c:a aac", 0, 32000},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			kit.FFmpeg(t, clapper(48000, 1, 0.4)+" "+c.codecs+" first.ts")
			second := fmt.Sprintf(" %s -output_ts_offset %g second.ts", c.codecs, c.offset)
			kit.FFmpeg(t, clapper(c.soundRate, 1, 0.4)+second)
			put(t, "joined.ts", slices.Concat(kit.Load(t, "first.ts"), kit.Load(t, "second.ts")))

			assert.Contains(t, succeed(t, "joined.ts master.mp4").stderr, "joined on at frame 25")
			want := slices.Concat(kit.FrameMD5(t, "first.ts", ""), kit.FrameMD5(t, "second.ts", ""))
			assert.Equal(t, want, hashes(t, "master.mp4"))
			succeed(t, "master.mp4 seen.mkv")
			v := requireSync(t, "seen.mkv", 2, toABlur)
			if c.offset != 3 {
				assert.InDelta(t, 1, v.flashes[1]-v.flashes[0], toAMillisecond)
			}
			// Here the sound is copied, unless its rate changes.
			succeed(t, "joined.ts direct.mkv")
			succeed(t, "--audio-codec pcm_s16le direct.mkv decoded.mkv")
			requireSync(t, "decoded.mkv", 2, toABlur)
		})
	}
}

func TestLostPacketsAreNoJoin(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=64x48:d=2 -c:v mpeg2video -g 1 whole.ts")
	whole := kit.Load(t, "whole.ts")
	const packet = 188
	middle := len(whole) / packet / 2 * packet
	put(t, "lost.ts", slices.Concat(whole[:middle], whole[middle+20*packet:]))
	require.Contains(t, refuse(t, statusFailed, "lost.ts out.mp4"), "malformed")
}

func TestABroadcastKeepsTheRateThatItDeclares(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i color=s=64x48:r=2997/100 -frames 400 -c:v libx264 -preset ultrafast in.ts")
	succeed(t, "--codec 2vuy in.ts master.mov")
	seen := kit.Run(t, "ffprobe", "-v", "error", "-of", "default=nw=1:nk=1",
		"-show_entries", "stream=avg_frame_rate", "master.mov")
	assert.Equal(t, "2997/100\n", seen)
}

func TestTimesBeforeZeroInMatroska(t *testing.T) {
	t.Chdir(t.TempDir())
	early := " -c:v ffv1 -c:a ac3 -output_ts_offset -0.3 -avoid_negative_ts disabled early.mkv"
	kit.FFmpeg(t, clapper(44100, 1, 0.6)+early)
	succeed(t, "--codec ffv1 --audio-codec pcm_f32le early.mkv out.nut")
	requireSync(t, "out.nut", 1, toAMillisecond)
}

func TestMXFGetsItsOneSoundRate(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, clapper(44100, 1, 0.4)+" -c:v ffv1 -c:a pcm_s16le in.mkv")
	assert.Contains(t, succeed(t, "in.mkv out.mxf").stderr, "48000 Hz")
	requireSync(t, "out.mxf", 1, toASample)
}
