//go:build cgo

package main

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// sound returns FFmpeg's digest of a track's sound.
func sound(t *testing.T, path string, track int) string {
	t.Helper()
	return kit.FFmpeg(t, fmt.Sprintf("-i %s -map 0:a:%d -c:a pcm_f64le -f md5 -", path, track))
}

func TestSoundIsCopiedOrEncoded(t *testing.T) {
	t.Chdir(t.TempDir())
	const threeSounds = "-c:a:0 aac -c:a:1 pcm_f32be -ac:a:1 6 -c:a:2 pcm_u8 -metadata:s:a:1 language=fra"
	kit.FFmpeg(t, pictures+tone+"-map 0 -map 1 -map 1 -map 1 -c:v v210 "+threeSounds+" in.mov")
	succeed(t, "--strict --verify in.mov master.mp4")
	succeed(t, "--strict --verify master.mp4 out.mkv")
	said := probe(t, "out.mkv", "stream=codec_name:stream_tags=language")
	assert.Regexp(t, `(?s)aac.*pcm_f32le.*language=fr[ae].*pcm_u8`, said)
	assert.Equal(t, sound(t, "in.mov", 1), sound(t, "out.mkv", 1))
	assert.Equal(t, sound(t, "in.mov", 2), sound(t, "out.mkv", 2))
	assert.Contains(t, succeed(t, "--audio-codec flac master.mp4 flac.mkv").stderr, "sound track 3 changes")
	assert.Equal(t, 3, strings.Count(probe(t, "flac.mkv", "stream=codec_name"), "flac"))
	assert.Equal(t, sound(t, "in.mov", 2), sound(t, "flac.mkv", 2))
	succeed(t, "--audio-codec none master.mp4 silent.mkv")
	assert.Len(t, info(t, "silent.mkv").Tracks, 1)
}

func TestLosslessAndOldSoundCodingsAreVerifiedByTheirValues(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, codec := range []string{"alac", "pcm_mulaw", "adpcm_ima_qt"} {
		kit.FFmpeg(t, pictures+tone+"-map 0 -map 1 -map 1 -c:v v210 -c:a:0 "+codec+" -c:a:1 pcm_s24be in.mov")
		succeed(t, "-y --strict --verify in.mov master.mp4")
		succeed(t, "-y --verify master.mp4 out.mkv")
		succeed(t, "verify out.mkv in.mov")
		assert.Equal(t, sound(t, "in.mov", 0), sound(t, "out.mkv", 0), codec)
	}
}

func TestSubtitlesSurviveBothWays(t *testing.T) {
	t.Chdir(t.TempDir())
	const cues = "1\n00:00:00,100 --> 00:00:00,200\nGrüße\n\n2\n00:00:00,300 --> 00:00:00,450\nTwo\n\n"
	put(t, "cues.srt", []byte(cues))
	kit.FFmpeg(t, pictures+"-i cues.srt -c:v ffv1 -c:s copy in.mkv")
	succeed(t, "--strict --verify in.mkv master.mp4")
	succeed(t, "--strict --verify master.mp4 out.mkv")
	for _, name := range []string{"master.mp4", "out.mkv"} {
		assert.Equal(t, cues, regexp.MustCompile(`<.*?>`).ReplaceAllString(kit.FFmpeg(t, "-i "+name+" -f srt -"), ""))
	}
}
