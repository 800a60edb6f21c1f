//go:build cgo

package main

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/transcode"
)

// smallClip is ffmpeg's input of two small frames.
const smallClip = "-f lavfi -i testsrc2=s=48x32:r=25:d=0.08 "

func TestVerifyComparesChaptersAndAttachments(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallClip+"-c:v ffv1 plain.mkv")
	for _, name := range []string{"a", "b"} {
		put(t, "notes.txt", []byte(";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/25\nSTART=0\nEND=2\ntitle="+name))
		kit.FFmpeg(t, "-i plain.mkv -i notes.txt -map_chapters 1 -c copy chapter-"+name+".mkv")
		kit.FFmpeg(t, "-i plain.mkv -attach notes.txt -metadata:s:t mimetype=a/b -c copy attachment-"+name+".mkv")
	}
	for _, thing := range []string{"chapter", "attachment"} {
		assertDiffer(t, thing+"-a.mkv", thing+"-b.mkv", transcode.DifferentMetadata, thing)
		assertDiffer(t, thing+"-a.mkv", "plain.mkv", transcode.DifferentMetadata, thing)
		assert.Contains(t, verdictOf(t, thing+"-a.mkv "+thing+"-a.mkv").Compared, transcode.DifferentMetadata)
		r := resultOf(t, "--verify "+thing+"-a.mkv out.mp4")
		assert.True(t, r.Verified)
		assert.Len(t, lostIn(r), 1)
	}
}

func TestVerifyComparesTheCaptionsOfEveryFrame(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallClip+"-c:v mpeg2video -g 1 plain.m2v")
	firstSlice := kit.Hex("00000101")
	frames := bytes.Split(kit.Load(t, "plain.m2v"), firstSlice)
	// This is ATSC A/53's user data with one pair of characters, which goes before a picture's slices.
	captioned := func(pair string) []byte {
		return slices.Concat(kit.Hex("000001b2"), []byte("GA94"), kit.Hex("03 41 ff fc"+pair+"ff"), firstSlice)
	}
	put(t, "a.m2v", slices.Concat(frames[0], captioned("c1c2"), frames[1], captioned("c1c2"), frames[2]))
	put(t, "b.m2v", slices.Concat(frames[0], captioned("c1c2"), frames[1], captioned("c4c2"), frames[2]))
	assertDiffer(t, "a.m2v", "b.m2v", transcode.DifferentSideData, "caption")
	assertDiffer(t, "a.m2v", "plain.m2v", transcode.DifferentSideData, "caption")
	assert.Contains(t, refuse(t, statusFailed, "--strict a.m2v out.mp4"), "caption")
}

func TestVerifyReadsTheHeadersOfCodedTracks(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallClip+"-f lavfi -i sine=r=48000:d=0.08 -c:v mpeg4 -c:a alac plain.mov")
	const volumeInTrackHeader = 36
	put(t, "muted.mov", kit.Patch(kit.Load(t, "plain.mov"), "tkhd", volumeInTrackHeader, kit.U16(0)))
	assertDiffer(t, "plain.mov", "muted.mov", transcode.DifferentPlayback, "volume of track 2")
	assert.Equal(t, []string{"volume of track 2"}, lostIn(resultOf(t, "--verify muted.mov out.mkv")))
	assert.Empty(t, lostIn(resultOf(t, "--verify muted.mov out.mp4")))
	assertDiffer(t, "plain.mov", "out.mp4", transcode.DifferentPlayback, "volume of track 2")
}

func TestVerifyComparesWhatOnlyTheContainerSaysOfAPicture(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallClip+"-vf setfield=tff -field_order tt -c:v ffv1 top.mkv")
	file := kit.Load(t, "top.mkv")
	// This is the ID and the size of Matroska's FieldOrder, whose 6 is bottom first.
	order := bytes.Index(file, kit.Hex("9d81"))
	file[order+2] = 6
	put(t, "bottom.mkv", file)
	assertDiffer(t, "top.mkv", "bottom.mkv", transcode.DifferentLabel, "field order")
}
