//go:build cgo

package main

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/transcode"
)

// shortMaster is ffmpeg's arguments for two frames of v210 with two sound tracks and a timecode.
const shortMaster = "-f lavfi -i testsrc=s=48x16:r=25:d=0.08 -f lavfi -i sine=r=48000:d=0.08 " +
	"-map 0 -map 1 -map 1 -c:v v210 -c:a pcm_s24le -ac:a:0 2 -timecode 01:00:00:00 "

func verdictOf(t *testing.T, args string) (v verdict) {
	t.Helper()
	o := call(t, nil, strings.Fields("verify --json "+args)...)
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &v), o.stderr)
	require.Equal(t, v.Same, o.status == statusDone)
	return v
}

func resultOf(t *testing.T, args string) (r jobResult) {
	t.Helper()
	o := call(t, nil, strings.Fields("-y --json "+args)...)
	require.Equal(t, 1, strings.Count(o.stdout, "\n"), o.stderr)
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &r))
	require.Equal(t, r.Status == "done", o.status == statusDone)
	return r
}

// lostIn lists the words of the entries that come with a warning of loss.
func lostIn(r jobResult) (words []string) {
	for _, e := range r.Account {
		if slices.ContainsFunc(e.Warnings, func(w warning) bool { return w.Loss }) {
			words = append(words, e.Words)
		}
	}
	return words
}

// assertDiffer checks that two files differ in one kind and in no other, whichever comes first.
func assertDiffer(t *testing.T, a, b string, kind transcode.DifferenceKind, words string) {
	t.Helper()
	for _, pair := range []string{a + " " + b, b + " " + a} {
		v := verdictOf(t, pair)
		require.NotNil(t, v.Difference, "%s: %s", pair, words)
		assert.Equal(t, kind, v.Difference.Kind, v.Difference.Message)
		assert.Contains(t, v.Difference.Message, words)
	}
	assert.Nil(t, verdictOf(t, "--ignore "+string(kind)+" "+a+" "+b).Difference, words)
}

func TestAnOrdinaryMasterGoesRoundWithAllThatItSays(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, shortMaster+"-metadata title=Tape -metadata comment=Worn -metadata:s:v:0 reel_name=R1 "+
		"-metadata:s:a:0 language=ger -metadata:s:a:1 title=Guide -metadata:s:v:0 handler_name=Cam in.mov")
	succeed(t, "--strict --verify in.mov a.mp4")
	succeed(t, "--strict --verify a.mp4 b.mkv")
	succeed(t, "--strict --verify b.mkv c.mov")
	assert.Contains(t, succeed(t, "verify in.mov c.mov").stdout, "same: 2 frames, with their sound, timing, timecode")
	assert.Regexp(t, `language=(deu|ger)`, probe(t, "b.mkv", "stream_tags=language"))

	succeed(t, "--strict --verify --codec ffv1 in.mov coded.mov")
	assert.Regexp(t, `language=(deu|ger)`, probe(t, "coded.mov", "stream_tags=language"))

	// FFmpeg disables every picture but the first.
	kit.FFmpeg(t, "-i in.mov -map 0:v -map 0:v -c copy -write_tmcd 0 two.mov")
	succeed(t, "--strict --verify two.mov two.mkv")

	put(t, "piped.nut", []byte(succeed(t, "--strict in.mov -").stdout))
	succeed(t, "verify in.mov piped.nut")
}

func TestVerifyFindsWhatHeadersSay(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, shortMaster+"plain.mov")
	succeed(t, "plain.mov plain.mkv")
	for options, want := range map[string]struct {
		kind  transcode.DifferenceKind
		words string
	}{
		"-metadata:s:v reel_name=R2":            {transcode.DifferentMetadata, "reel name"},
		"-metadata:s:a:1 language=fra":          {transcode.DifferentMetadata, "language"},
		"-metadata title=Tape":                  {transcode.DifferentMetadata, "tag title"},
		"-metadata:s:a:0 title=Guide":           {transcode.DifferentMetadata, "tag title of track 2"},
		"-disposition:a:0 0 -disposition:a:1 1": {transcode.DifferentPlayback, "disabled"},
	} {
		kit.FFmpeg(t, shortMaster+options+" other.mov")
		assertDiffer(t, "plain.mov", "other.mov", want.kind, want.words)
		assertDiffer(t, "plain.mkv", "other.mov", want.kind, want.words)
	}

	plain := kit.Load(t, "plain.mov")
	const widthAfterType = 80
	copy(plain[bytes.Index(plain, []byte("tkhd"))+widthAfterType:], kit.U32(96<<16))
	put(t, "wide.mov", plain)
	assertDiffer(t, "plain.mkv", "wide.mov", transcode.DifferentPlayback, "display size")
	assert.Equal(t, []string{"display size of track 1"}, lostIn(resultOf(t, "--verify wide.mov wide.mkv")))
	assert.Empty(t, lostIn(resultOf(t, "--verify wide.mov wide.mp4")))
}

func TestStatedSpeakersDifferFromNone(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, shortMaster+"-ac:a:1 6 stated.mov")
	// FFmpeg gives PCM in Matroska no speakers.
	kit.FFmpeg(t, "-i stated.mov -map 0:v -map 0:a -c:v ffv1 -c:a copy unstated.mkv")
	assertDiffer(t, "stated.mov", "unstated.mkv", transcode.DifferentSound, "speaker positions of track 3")
}

func TestWhatAContainerDoesNotKeepIsInTheAccount(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, shortMaster+"-metadata:s:v reel_name=R1 -metadata:s:a:0 language=fra -metadata make=Sony in.mov")
	want := []string{"make", "reel name", "language of track 2", "disabled state of track 3"}
	r := resultOf(t, "--verify --codec ffv1 in.mov out.avi")
	assert.Equal(t, want, lostIn(r))
	assert.NotContains(t, probe(t, "out.avi", "stream_tags"), "fra")
	require.True(t, r.Verified)
	assert.Contains(t, strings.Join(r.Verification.NotCompared, "\n"), "language of track 2")

	assert.Contains(t, refuse(t, statusFailed, "--strict --codec ffv1 --format avi in.mov -"), "refused")

	kit.FFmpeg(t, shortMaster+"-c:v ffv1 -metadata:s:a:0 language=fre-ca -metadata:s:a:1 language=de in.mkv")
	assert.Equal(t, []string{"language of track 2"}, lostIn(resultOf(t, "--verify in.mkv out.mp4")))
	assert.Regexp(t, `(?s)language=fre.*language=deu`, probe(t, "out.mp4", "stream_tags=language"))
}

func TestAJobThatAltersValuesIsNeverVerified(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, shortMaster+"in.mov")
	kit.FFmpeg(t, "-f lavfi -i testsrc=s=48x16 -frames 1 -c:v exr -format half half.exr")
	kit.FFmpeg(t, "-f lavfi -i color=s=48x16,format=yuv422p10le,geq=lum=401:cb=512:cr=512 -frames 2 -c:v v210 ten.mov")
	for _, job := range []string{
		"half.exr out.mkv",
		"--codec mpeg4 in.mov out.mkv",
		"--audio-codec mp2 in.mov out.mkv",
		"--layout yuv422p ten.mov out.mp4",
	} {
		r := resultOf(t, "--verify "+job)
		assert.False(t, r.Verified, job)
		assert.Contains(t, r.Error, "verifying it failed", job)
		assert.NoFileExists(t, r.Output)
	}
	// These frames have only eight bits that are not zero.
	assert.True(t, resultOf(t, "--verify --layout yuv422p in.mov eight.mp4").Verified)
	assert.True(t, resultOf(t, "--verify half.exr out.heif").Verified)
}

func TestJSONTellsNotesFromLosses(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.raw", make([]byte, 16))
	const input = "--input-layout yuv422p --size 4x2 --rate 29.97 "
	r := resultOf(t, input+"--layout yuv420p10le in.raw out.mp4")
	assert.EqualValues(t, 1, r.Frames)
	assert.Contains(t, r.Warnings, warning{Loss: true, Message: "chroma resolution is reduced"})
	assert.Contains(t, r.Warnings, warning{Message: "the rate is taken as exactly 2997/100; NTSC's is 30000/1001"})

	refuse(t, statusUsage, input+"--json in.raw -")
	assert.Contains(t, resultOf(t, "absent.mov out.mp4").Error, "absent.mov")
	said := succeed(t, "verify "+input+"in.raw in.raw").stdout
	assert.Equal(t, "same: 1 frame, with their timing\nnot compared: labels, which have no place in in.raw\n", said)
}

func TestIgnoreForgivesSpellingButNotAnUnknownKind(t *testing.T) {
	workplace(t)
	o := call(t, nil, "verify", "--ignore", " Labels , SIDE DATA,", "--ignore=sound", "capture.mov", "capture.mov")
	assert.Contains(t, o.stdout, "; ignored: sound, label, side-data\n")
	said := refuse(t, statusUsage, "verify --ignore colour capture.mov capture.mov")
	assert.Contains(t, said, "picture, frames, sound")
}
