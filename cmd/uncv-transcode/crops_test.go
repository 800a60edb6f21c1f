//go:build cgo

package main

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func TestACropAtTheLeftIsExact(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, twoFrames+"-pix_fmt yuv420p -c:v libx264 whole.mp4")
	kit.FFmpeg(t, "-i whole.mp4 -c copy -bsf:v h264_metadata=crop_left=8:crop_right=8 in.mp4")
	succeed(t, "in.mp4 out.mp4")
	assert.Equal(t, kit.FrameMD5(t, "whole.mp4", "-vf crop=112:64:8:0"), hashes(t, "out.mp4"))
	assert.Contains(t, probe(t, "out.mp4", "stream=width,display_aspect_ratio"), "width=112|display_aspect_ratio=7:4")
	succeed(t, "--strict in.mp4 out.mkv")
}

// ebml returns an element whose size has eight bytes.
func ebml(id string, children ...[]byte) []byte {
	payload := slices.Concat(children...)
	return slices.Concat(kit.Hex(id), kit.U32(1<<24, len(payload)), payload)
}

// matroskaFile has two raw frames of 128x64, with more settings of the video and perhaps an aperture in our tag.
func matroskaFile(settings, tag string) []byte {
	video := ebml("e0", kit.Hex("b08180ba8140"+settings), ebml("2eb524", []byte("2vuy")))
	track := ebml("ae", kit.Hex("d78101"+"73c58101"+"838101"+"23e3838402625a00"),
		ebml("86", []byte("V_UNCOMPRESSED")), video)
	var tags []byte
	if tag != "" {
		text := ebml("67c8", ebml("45a3", []byte("UNCV_CLEAN_APERTURE")), ebml("4487", []byte(tag)))
		tags = ebml("1254c367", ebml("7373", ebml("63c0", kit.Hex("63c58101")), text))
	}
	frame := kit.Noise(1, 128*64*2)
	cluster := ebml("1f43b675", kit.Hex("e78100"),
		ebml("a3", kit.Hex("81000080"), frame), ebml("a3", kit.Hex("81002880"), frame))
	return slices.Concat(
		ebml("1a45dfa3", ebml("4282", []byte("matroska"))),
		ebml("18538067", ebml("1549a966", kit.Hex("2ad7b1830f4240")), ebml("1654ae6b", track), tags, cluster))
}

func TestMatroskasCropBecomesAnAperture(t *testing.T) {
	t.Chdir(t.TempDir())
	const crop = "54aa8108" + "54bb8108" + "54cc8104" + "54dd810c"
	cropped := kit.U32(112, 1, 48, 1, -4, 1, 0, 1)
	for name, c := range map[string]struct {
		settings, tag string
		clap, pasp    []byte
	}{
		"square pixels":                 {crop, "", cropped, kit.U32(1, 1)},
		"a display size":                {crop + "54b081e0" + "54ba8130", "", cropped, kit.U32(2, 1)},
		"a display ratio":               {crop + "54b08107" + "54ba8104" + "54b28103", "", cropped, kit.U32(3, 4)},
		"a tag that is the same, exact": {crop, "128x64 223/2 48/1 -4/1 0/1", kit.U32(223, 2, 48, 1, -4, 1, 0, 1), nil},
		"a tag that is out of date":     {crop, "128x64 100/1 60/1 0/1 0/1", cropped, nil},
	} {
		content := matroskaFile(c.settings, c.tag)
		put(t, "in.mkv", content)
		succeed(t, "-y --strict in.mkv out.mov")
		piped := call(t, content, "-y", "--strict", "-", "out.mp4")
		require.Equal(t, statusDone, piped.status, piped.stderr)
		for _, path := range []string{"out.mov", "out.mp4"} {
			assert.True(t, bytes.Contains(kit.Load(t, path), kit.Box("clap", c.clap)), "%s: %s", name, path)
			assert.True(t, c.pasp == nil || bytes.Contains(kit.Load(t, path), kit.Box("pasp", c.pasp)), name)
		}
	}
}

func TestTheDisplayRectangleOfMXFBecomesAnAperture(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i color=size=720x608:duration=0.08 -vf setfield=tff -aspect 4:3 -pix_fmt yuv422p "+
		"-c:v mpeg2video -g 1 -flags +ildct+low_delay -b:v 30M -minrate 30M -maxrate 30M -bufsize 1200000 "+
		"-rc_init_occupancy 1200000 -f mxf_d10 in.mxf")
	succeed(t, "in.mxf out.mp4")
	p := storedPicture(t, "out.mp4")
	require.NotNil(t, p.Aperture)
	assert.Equal(t, image.Rect(0, 32, 720, 608), p.Aperture.Rectangle(p.Bounds().Size()))
	// The 576 rows that are shown make the picture 4:3.
	assert.Equal(t, media.Rational{Num: 16, Den: 15}, p.Aspect)
}

func TestAnOddApertureIsCroppedToWhatTheCodecTakes(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i color=size=720x32:duration=0.08 -pix_fmt uyvy422 -c:v rawvideo -f nut in.nut")
	for flags, size := range map[string]string{
		"--aperture 41472/59x32 --layout yuv420p --codec libx264":                    "width=704|height=32",
		"--aperture 41472/59x25 --layout yuv420p --codec libx264":                    "width=704|height=26",
		"--aperture 41472/59x26 --layout yuv420p --codec libx264 --fields top-first": "width=704|height=28",
		"--aperture 41472/59x25 --codec libx264":                                     "width=704|height=25",
	} {
		assert.Contains(t, succeed(t, "-y --crop in.nut out.mp4 "+flags).stderr, "needs whole chroma samples")
		assert.Contains(t, probe(t, "out.mp4", "stream=width,height"), size, flags)
	}
	succeed(t, "--crop --aperture 41472/59x25 in.nut exact.mkv")
	assert.Contains(t, probe(t, "exact.mkv", "stream=width,height"), "width=703|height=25")
}

func TestMatroskasRollBecomesAnOrientation(t *testing.T) {
	t.Chdir(t.TempDir())
	const rollOf90 = "767087" + "76758442b40000"
	put(t, "in.mkv", matroskaFile(rollOf90, ""))
	succeed(t, "--strict in.mkv out.mov")
	assert.Contains(t, probe(t, "out.mov", "stream_side_data=rotation"), "rotation=90")
}
