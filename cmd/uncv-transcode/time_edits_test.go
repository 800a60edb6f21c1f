//go:build cgo

package main

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestATrimmedFilmStaysInSync(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, clapper(48000, 2, 1.04)+" -c:v mpeg2video -g 10 -bf 2 -c:a pcm_s24le "+
		"-timecode 01:00:00:00 -gop_timecode 01:00:00:00 whole.mov")
	kit.FFmpeg(t, "-ss 0.6 -i whole.mov -c copy trimmed.mov")
	assert.Contains(t, succeed(t, "--strict --verify trimmed.mov master.mp4").stderr, "disagree on the timecode")
	assert.Equal(t, kit.FrameMD5(t, "trimmed.mov", ""), hashes(t, "master.mp4"))
	succeed(t, "master.mp4 seen.nut --codec ffv1")
	v := requireSync(t, "seen.nut", 1, toASample)
	assert.InDelta(t, 0.44, v.flashes[0], toASample)
	assert.InDelta(t, 1.4, v.sound, toASample)
}

func TestTrimmedCodedSoundDoesNotReturn(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, clapper(48000, 2, 1)+" -c:v libx264 -c:a aac whole.mp4")
	// The trim starts inside a frame.
	kit.FFmpeg(t, "-ss 0.5 -i whole.mp4 -c copy trimmed.mp4")
	succeed(t, "--strict --verify trimmed.mp4 archive.mkv")
	v := requireSync(t, "archive.mkv", 1, toABlur)
	assert.InDelta(t, 1.5, v.sound, toAMillisecond)
	assert.Equal(t, kit.FrameMD5(t, "trimmed.mp4", ""), hashes(t, "archive.mkv"))

	// MP4 can hide the ends, so there the sound is not encoded again.
	said := succeed(t, "--codec libx264 --codec-opt qp=0 --verify trimmed.mp4 copied.mp4").stderr
	assert.NotContains(t, said, "being encoded")
	assert.InDelta(t, 0.5, view(t, "copied.mp4").beeps[0], toABlur)
}

func TestEditListsOfAnyShape(t *testing.T) {
	twoParts := []int{1000, 0, 1200, 1800}
	reordered := []int{1200, 1800, 1000, 0, 400, 200}
	paused := []int{480, -1, 1000, 0, 280, -1, 2000, 1000}
	for name, c := range map[string]struct {
		picture, sound []int
		// shown are the times of the flashes in a player, and stored those in an output with every stored frame.
		shown, stored []float64
	}{
		"two parts": {twoParts, twoParts, []float64{0.4, 1.2, 1.8}, []float64{0.4, 2, 2.6}},
		"reordered": {reordered, reordered, []float64{0.2, 0.8, 1.6, 2.4}, []float64{0.4, 2, 2.6}},
		"paused":    {paused, paused, []float64{0.88, 2.76, 3.36}, []float64{0.88, 2.76, 3.36}},
		"cut apart": {
			twoParts, []int{700, 0, 1500, 1500}, []float64{0.4, 1.2, 1.8}, []float64{0.4, 2, 2.6},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			put(t, "coded.mov", editedMovie("raw ", c.picture, c.sound))
			put(t, "master.mov", editedMovie("2vuy", c.picture, c.sound))
			for line, want := range map[string][]float64{
				"coded.mov":                c.shown,
				"--apply-edits master.mov": c.shown,
				"master.mov":               c.stored,
			} {
				succeed(t, "-y --verify "+line+" out.mkv")
				v := requireSync(t, "out.mkv", len(want), toAMillisecond)
				assert.InDeltaSlice(t, want, v.flashes, toAMillisecond, line)
			}
			// Through uncv, where the edits are applied or else carried.
			for _, line := range []string{"coded.mov", "--apply-edits master.mov", "master.mov"} {
				succeed(t, "-y --verify "+line+" middle.mp4")
				succeed(t, "-y --apply-edits --codec ffv1 middle.mp4 out.nut")
				v := requireSync(t, "out.nut", len(c.shown), toASample)
				assert.InDeltaSlice(t, c.shown, v.flashes, toASample, line)
			}
		})
	}
}

func TestAMastersEditsAreALossUnlessTheyAreApplied(t *testing.T) {
	t.Chdir(t.TempDir())
	trim := []int{2000, 200}
	put(t, "master.mov", editedMovie("2vuy", trim, trim))
	assert.Contains(t, refuse(t, statusFailed, "--strict master.mov all.mkv"), "the edit list of video track 1")
	succeed(t, "master.mov all.mkv")
	assert.Len(t, hashes(t, "all.mkv"), 75)
	assert.Equal(t, "01:00:00:00", shownTimecode(t, "all.mkv"))

	succeed(t, "--strict --apply-edits master.mov shown.mkv")
	assert.Equal(t, hashes(t, "master.mov")[5:55], hashes(t, "shown.mkv"))
	assert.Equal(t, hashes(t, "shown.mkv"), hashes(t, "--apply-edits master.mov"))
	assert.Equal(t, "01:00:00:05", shownTimecode(t, "shown.mkv"))
	assert.Contains(t, succeed(t, "verify --apply-edits master.mov shown.mkv").stdout,
		"not compared: what the edit lists of master.mov hide")
	assert.Contains(t, call(t, nil, "verify", "master.mov", "all.mkv").stdout, "the edits of video track 1")

	// One frame has no times for the edits to move.
	succeed(t, "--verify --start 7 --frames 1 master.mov one.heif")
}

func TestACutByFramesTimesOrTimecodes(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "master.mov", editedMovie("2vuy", nil, nil))
	succeed(t, "master.mov archive.mkv")
	for _, input := range []string{"master.mov", "archive.mkv"} {
		for _, cut := range []string{
			"--start 45 --end 55", "--start 1.8s --end 0:02.2", "--start 01:00:01:20 --end 01:00:02:05",
			"--start 1800ms --frames 10",
		} {
			succeed(t, "-y --verify "+cut+" "+input+" cut.mov")
			assert.Equal(t, hashes(t, input)[45:55], hashes(t, "cut.mov"), cut)
			assert.Equal(t, "01:00:01:20", shownTimecode(t, "cut.mov"), cut)
		}
		v := requireSync(t, "cut.mov", 1, toASample)
		assert.InDelta(t, 0.4, v.sound, toASample)
		assert.Contains(t, refuse(t, statusUsage, "--start 2s --end 1s "+input+" no.mov"), "no frame comes between")
		assert.Contains(t, refuse(t, statusFailed, "--start 1:00 "+input+" no.mov"), "there is no frame at 60 s")
	}
}

func TestALateTrackOfAFragmentedFileStaysLate(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "master.mov", editedMovie("2vuy", nil, []int{1500, -1, 1500, 1500}))
	succeed(t, "--apply-edits --fragment 0.2 --verify master.mov fragments.mp4")
	succeed(t, "--codec ffv1 fragments.mp4 seen.nut")
	assert.InDeltaSlice(t, []float64{2, 2.6}, view(t, "seen.nut").beeps, toASample)
}

func TestVerifyNamesWhatDiffersInTime(t *testing.T) {
	t.Chdir(t.TempDir())
	differs := func(a, b string) string {
		o := call(t, nil, "verify", a, b)
		assert.Equal(t, statusFailed, o.status, o.stdout)
		return o.stdout
	}
	put(t, "plain.mov", editedMovie("2vuy", nil, nil))
	put(t, "sound.mov", editedMovie("2vuy", nil, []int{2900, 100}))
	assert.Contains(t, differs("plain.mov", "sound.mov"), "the edits of sound track 2")

	twoParts := []int{1000, 0, 1200, 1800}
	put(t, "edited.mov", editedMovie("2vuy", twoParts, twoParts))
	succeed(t, "--apply-edits edited.mov jump.mov")
	assert.Contains(t, succeed(t, "--verify jump.mov jump.mkv").stderr, "jumps to 01:00:01:20 after 1.000 s")
	assert.Contains(t, differs("jump.mov", "jump.mkv"), "the timecode jumps to 01:00:01:20")
	assert.Contains(t, differs("jump.mkv", "jump.mov"), "the timecode runs on")

	kit.FFmpeg(t, "-f lavfi -i color=s=64x48:r=30 -frames 20 -c:v ffv1 30.mkv")
	kit.FFmpeg(t, "-f lavfi -i color=s=64x48:r=30000/1001 -frames 20 -c:v ffv1 29.mkv")
	assert.Contains(t, differs("30.mkv", "29.mkv"), "the frame rate is 30 against 30000/1001")

	for name, at := range map[string]string{"early": "100", "late": "300"} {
		put(t, name+".srt", []byte("1\n00:00:00,"+at+" --> 00:00:00,500\nWords\n"))
		kit.FFmpeg(t, "-i 30.mkv -i "+name+".srt -c copy "+name+".mkv")
	}
	assert.Contains(t, differs("early.mkv", "late.mkv"), "starts at 0.100000 s against 0.300000 s")
}

func TestTheTimecodeOfALatePicture(t *testing.T) {
	t.Chdir(t.TempDir())
	late := []int{200, -1, 3000, 0}
	put(t, "master.mov", editedMovie("2vuy", late, nil))
	succeed(t, "--strict --verify master.mov archive.mkv")
	assert.Equal(t, "01:00:00:00", shownTimecode(t, "archive.mkv"))
	// This track starts five frames before the picture.
	succeed(t, "--verify --codec ffv1 archive.mkv coded.mov")
	assert.Equal(t, "00:59:59:20", shownTimecode(t, "coded.mov"))
}

func TestATimecodeInTheBitstreamFollowsTheEdits(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i color=s=64x48:d=2 -c:v mpeg2video -g 50 -gop_timecode 01:00:00:00 whole.mov")
	kit.FFmpeg(t, "-ss 0.6 -i whole.mov -c copy -map_metadata -1 trimmed.mov")
	succeed(t, "--verify trimmed.mov archive.mkv")
	assert.Equal(t, "01:00:00:15", shownTimecode(t, "archive.mkv"))
}

func TestATimecodeTrackThatEndsBeforeTheCutCountsOn(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i color=s=48x16:d=1 -c:v v210 -timecode 01:00:00:00 -output_ts_offset 3 late.mov")
	succeed(t, "--verify --start 5 late.mov cut.mov")
	assert.Equal(t, "01:00:03:05", shownTimecode(t, "cut.mov"))
}

func TestAMastersDecodedSoundKeepsItsHeader(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, clapper(48000, 1, 0.4)+" -c:v v210 -c:a ac3 master.mov")
	put(t, "muted.mov", withMutedSound(kit.Load(t, "master.mov")))
	assert.Contains(t, succeed(t, "--start 2 muted.mov cut.mkv").stderr, "volume of track 2 (muted)")
}

// withMutedSound sets the volume in the header of a movie's last track to zero.
func withMutedSound(movie []byte) []byte {
	const volumeOffset = 40
	clear(movie[bytes.LastIndex(movie, []byte("tkhd"))+volumeOffset:][:2])
	return movie
}

func TestACutOfCodedSoundEndsWithThePicture(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, sound := range []string{"aac", "ac3"} {
		kit.FFmpeg(t, clapper(48000, 1, 0.4)+" -c:v v210 -c:a "+sound+" master.mov")
		kit.FFmpeg(t, "-ss 0.06 -i master.mov -c copy trimmed.mov")
		for _, start := range []string{"0 master.mov", "3 master.mov", "5 master.mov", "2 --apply-edits trimmed.mov"} {
			succeed(t, "-y --verify --frames 13 --start "+start+" cut.mp4")
			succeed(t, "-y --verify --codec ffv1 --audio-codec pcm_f32le cut.mp4 seen.nut")
			assert.InDelta(t, 0.52, requireSync(t, "seen.nut", 1, toABlur).sound, toASample, "%s %s", sound, start)
		}
	}
}
