package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// These tests have other programs read what the command writes. Debian 13 has them all.

func TestFFmpegAndMediaInfoSeeNoChangeInAReturnedCapture(t *testing.T) {
	workplace(t)
	paths := []string{"capture.mov"}
	if corpus := os.Getenv("UNCV_CORPUS"); corpus != "" {
		more, err := filepath.Glob(filepath.Join(corpus, "quicktime", "*.mov"))
		require.NoError(t, err)
		paths = append(paths, more...)
	}
	decoders := kit.Run(t, "ffmpeg", "-v", "error", "-decoders")
	for _, path := range paths {
		succeed(t, "-y "+path+" master.mp4")
		succeed(t, "-y master.mp4 back.mov")
		var views []string
		// What was assumed, repaired or left unsaid is stated on the way back.
		before := info(t, path)
		if len(before.Warnings) == 0 && before.Tracks[0].Picture.Fields != "" {
			const shape = "%ScanType%,%ScanOrder%,%PixelAspectRatio%"
			const colour = "%colour_primaries%,%transfer_characteristics%,%matrix_coefficients%"
			views = append(views, "mediainfo --Inform=Video;"+shape+","+colour+" FILE")
		}
		// FFmpeg reads two types as raw video, and has a decoder of the same name for any other.
		coding := before.Tracks[0].Coding
		if coding == "2vuy" || coding == "yuv2" || strings.Contains(decoders, " "+coding+" ") {
			views = append(views,
				"ffmpeg -v error "+kit.AsStored()+" -i FILE -map 0:v -map 0:a? -c:a pcm_f64le -f streamhash -",
				"ffprobe -v error -show_entries stream_tags=timecode -of default=nw=1 FILE",
			)
		}
		for _, view := range views {
			see := func(file string) string {
				words := strings.Fields(strings.Replace(view, "FILE", file, 1))
				return kit.Run(t, words[0], words[1:]...)
			}
			assert.Equal(t, see(path), see("back.mov"), "%s: %s", path, view)
		}
	}
}

func TestNewerFFmpegReadsTheSoundAndTimecodeOfAnMP4(t *testing.T) {
	if strings.HasPrefix(kit.Run(t, "ffmpeg", "-version"), "ffmpeg version 5") {
		t.Skip("FFmpeg 5 does not read ipcm")
	}
	t.Chdir(t.TempDir())
	const inputs = "-f lavfi -i testsrc2=size=48x16:rate=30000/1001:duration=0.2 -f lavfi -i anoisesrc=duration=0.2"
	soundOf := func(path string) string { return kit.FFmpeg(t, "-i "+path+" -vn -c:a pcm_f64le -f md5 -") }
	for _, options := range []string{"pcm_s16be -ac 2", "pcm_s24le -ac 6", "pcm_f32le -ar 96000 -ac 8"} {
		kit.FFmpeg(t, inputs+" -c:v v210 -timecode 01:00:00;02 -c:a "+options+" in.mov")
		for _, flags := range []string{"", "--fragment 0.1"} {
			succeed(t, "-y in.mov out.mp4 "+flags)
			assert.Equal(t, soundOf("in.mov"), soundOf("out.mp4"), options)
			said := kit.Run(t, "ffprobe", "-v", "quiet", "-show_streams", "out.mp4")
			assert.Contains(t, said, "codec_name="+strings.Fields(options)[0])
			assert.Contains(t, said, "timecode=01:00:00;02")
		}
	}
}

func TestLibheifReadsImagesAndSequences(t *testing.T) {
	kit.Need(t, "heif-dec")
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=size=62x46:duration=0.12 -pix_fmt rgb24 -f rawvideo in.raw")
	const input = "-y --input-layout rgb24 --size 62x46 in.raw "
	want := kit.Digests(kit.FFmpeg(t, "-f rawvideo -pix_fmt rgb24 -s 62x46 -i in.raw -f framemd5 -"))
	for _, flags := range []string{
		"",
		"--layout gbrp",
		"--layout R8,G8,B8:interleave=row:row-align=64",
		"--layout abgr",
		"--layout rgb3:tiles=4x3",
		"--layout R8,G8,B8:interleave=tile-component:tiles=2x2",
		"--compress zlib",
		"--compress deflate --layout rgb3:tiles=2x2",
		"--compress brotli --layout gbrp:tiles=2x1",
	} {
		succeed(t, input+"--frames 1 out.heif "+flags)
		kit.Run(t, "heif-dec", "out.heif", "out.png")
		assert.Equal(t, want[:1], kit.FrameMD5(t, "out.png", "-pix_fmt rgb24"), flags)
	}
	succeed(t, input+"sequence.heif")
	kit.Run(t, "heif-dec", "--sequence", "sequence.heif", "frame.png")
	assert.Equal(t, want, kit.FrameMD5(t, "frame-%d.png", "-pix_fmt rgb24"))
}

func TestGStreamerReadsTheProfilesThatItKnows(t *testing.T) {
	var major, minor int
	_, err := fmt.Sscanf(kit.Run(t, "gst-launch-1.0", "--version"), "gst-launch-1.0 version %d.%d", &major, &minor)
	require.NoError(t, err)
	// An older one fails on uncv, or waits for ever.
	if major == 1 && minor < 26 {
		t.Skipf("GStreamer %d.%d does not read uncv", major, minor)
	}
	t.Chdir(t.TempDir())
	const pipeline = "filesrc location=out.mp4 ! qtdemux ! video/x-raw ! filesink location=out.raw"
	bytesOfTwoPixels := map[string]int{"rgb3": 6, "rgba": 8, "i420": 3, "yv20": 3, "yu22": 4, "nv12": 3, "nv21": 3}
	for profile, size := range bytesOfTwoPixels {
		put(t, "in.raw", kit.Noise(1, 3*32*16*size/2))
		for _, flags := range []string{"", "--fragment 0.04"} {
			succeed(t, "-y --size 32x16 in.raw out.mp4 --input-layout "+profile+" "+flags)
			kit.Run(t, "gst-launch-1.0", strings.Fields("-q "+pipeline)...)
			assert.Equal(t, kit.Load(t, "in.raw"), kit.Load(t, "out.raw"), profile)
		}
	}
}
