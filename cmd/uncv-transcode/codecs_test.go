//go:build cgo

package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/describe"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

const (
	pictures = "-f lavfi -i testsrc2=size=96x64:rate=30000/1001:duration=0.5 "
	tone     = "-f lavfi -i sine=sample_rate=48000:duration=0.5 "
)

func probe(t *testing.T, path, entries string) string {
	t.Helper()
	return kit.Run(t, "ffprobe", "-v", "error", "-of", "compact", "-show_entries", entries, path)
}

func TestCodedVideoGoesThroughUncvUnchanged(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ name, options, out string }{
		{"h264.mp4", tone + "-c:v libx264 -bf 3 -c:a aac", "mkv"},
		{"h264.ts", tone + "-c:v libx264 -bf 3 -c:a ac3", "mkv"},
		{"h264.h264", "-bf 3", "mkv"},
		{"prores.mov", tone + "-c:v prores_ks -c:a pcm_s24le -timecode 01:00:00;02", "mkv"},
		{"vp9.webm", tone + "-c:v libvpx-vp9 -deadline realtime -c:a libopus", "mkv"},
		{"ffv1.mkv", tone + "-c:v ffv1 -level 3 -pix_fmt yuva444p10le -c:a flac", "mkv"},
		{"odd.nut", "-s 33x17 -c:v rawvideo", "mkv"},
		{"odd-large.nut", "-s 719x481 -frames:v 2 -c:v rawvideo", "mkv"},
		{"thin.nut", "-s 400x2 -c:v rawvideo -pix_fmt yuv422p", "mkv"},
		{"variable.mkv", "-vf setpts=N*(N+19)/300/TB -fps_mode passthrough -enc_time_base 1/1000 -c:v ffv1", "mkv"},
		{"jpeg.avi", "-c:v mjpeg", "mkv"},
		{"deep.png", "-frames:v 1 -pix_fmt rgb48be", "png"},
		{"alpha.png", "-frames:v 1 -pix_fmt ya16be", "png"},
		{"bits.png", "-frames:v 1 -s 33x17 -pix_fmt monob", "png"},
		{"float.exr", "-frames:v 1 -pix_fmt gbrpf32le -format float", "exr"},
	} {
		t.Run(c.name, func(t *testing.T) {
			kit.FFmpeg(t, pictures+c.options+" "+c.name)
			master := c.name + ".heif"
			if c.out == "mkv" {
				master = c.name + ".mp4"
			}
			back := "back-" + c.name + "." + c.out
			succeed(t, "--verify "+c.name+" "+master)
			succeed(t, "check "+master)
			succeed(t, "--verify "+master+" "+back)
			assert.Equal(t, kit.FrameMD5(t, c.name, ""), kit.FrameMD5(t, back, ""))
			succeed(t, "verify "+c.name+" "+back)
			if strings.HasPrefix(c.options, tone) {
				assert.Equal(t, sound(t, c.name, 0), sound(t, back, 0))
				succeed(t, "--verify "+c.name+" direct-"+back)
				succeed(t, "--verify --start 3 --frames 5 "+c.name+" cut-"+master)
				assert.Equal(t, hashes(t, master)[3:8], hashes(t, "cut-"+master))
			}
		})
	}
	assert.Equal(t, "30000/1001", info(t, "ffv1.mkv.mp4").Tracks[0].FrameRate)
	assert.Equal(t, probe(t, "variable.mkv", "packet=pts"), probe(t, "back-variable.mkv.mkv", "packet=pts"))
	assert.Contains(t, probe(t, "back-prores.mov.mkv", "format_tags"), "01:00:00;02")
}

func TestAMasterSurvivesFFV1WithAllItsCodeValues(t *testing.T) {
	workplace(t)
	succeed(t, "--strict --verify capture.mov archive.mkv")
	said := probe(t, "archive.mkv", "stream")
	assert.Contains(t, said, "sample_aspect_ratio=10:11|display_aspect_ratio=400:297|pix_fmt=yuv422p10le")
	assert.Regexp(t, `color_space=smpte170m\|color_transfer=bt709\|color_primaries=smpte170m.*field_order=bt`, said)
	succeed(t, "--strict archive.mkv back.mov")
	succeed(t, "verify capture.mov back.mov")
	assert.Equal(t, kit.FrameMD5(t, "capture.mov", ""), kit.FrameMD5(t, "back.mov", ""))
	assert.Equal(t, sound(t, "capture.mov", 0), sound(t, "back.mov", 0))
	assert.Contains(t, probe(t, "back.mov", "stream_tags"), "timecode=01:00:00;02")
}

func TestHDRAndStereoLabelsCross(t *testing.T) {
	t.Chdir(t.TempDir())
	boxes := slices.Concat(
		kit.Box("uncC", kit.U32(1<<24), []byte("i420")),
		kit.Box("colr", []byte("nclx"), kit.U16(9, 16, 9), []byte{0x80}),
		kit.Full("cloc", []byte{2}),
		kit.Box("mdcv", kit.U16(13250, 34500, 7500, 3000, 34000, 16000, 15635, 16450), kit.U32(1e7, 50)),
		kit.Box("clli", kit.U16(1000, 400)),
		kit.Full("fpac", kit.Hex("42 00")),
	)
	put(t, "hdr.mp4", kit.Clip(kit.Visual("uncv", 8, 8, boxes), kit.Noise(1, 96), kit.Noise(2, 96)))
	succeed(t, "--strict hdr.mp4 hdr.mkv")
	said := probe(t, "hdr.mkv", "stream")
	for _, words := range []string{
		"color_range=pc", "smpte2084", "chroma_location=topleft",
		"max_content=1000", "max_luminance=1000/1",
		"type=top and bottom", "inverted=1",
	} {
		assert.Contains(t, said, words)
	}
	succeed(t, "--strict hdr.mkv back.mp4")
	succeed(t, "verify hdr.mp4 back.mp4")
	assert.Contains(t, refuse(t, statusFailed, "--strict --codec ffvhuff hdr.mp4 hdr.avi"), "mastering display")
}

func TestPalettesAndMosaicsArriveAsTheirBoxes(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, pictures+"-frames:v 1 -pix_fmt pal8 palette.png")
	succeed(t, "palette.png palette.heif")
	assert.Equal(t, 256, info(t, "palette.heif").Items[0].Picture.Palette.Entries)
	succeed(t, "palette.heif colours.png")
	assert.Equal(t, kit.FrameMD5(t, "palette.png", "-pix_fmt rgba"), kit.FrameMD5(t, "colours.png", "-pix_fmt rgba"))
	succeed(t, "--stored palette.heif indices.png")
	assert.Equal(t, hashes(t, "palette.png"), hashes(t, "indices.png"))

	put(t, "mosaic.raw", bytes.Repeat([]byte{100, 200, 100, 200, 50, 100, 50, 100}, 2))
	kit.FFmpeg(t, "-f rawvideo -pix_fmt bayer_grbg8 -s 4x4 -i mosaic.raw -c copy mosaic.nut")
	succeed(t, "mosaic.nut mosaic.heif")
	assert.Equal(t, []string{"G", "R", "B", "G"}, info(t, "mosaic.heif").Items[0].Picture.Pattern.Cells)
	succeed(t, "mosaic.heif mosaic.png")
	assert.Equal(t, bytes.Repeat([]byte{200, 100, 50}, 16), []byte(kit.FFmpeg(t, "-i mosaic.png -f rawvideo -")))
}

func TestMatricesAgreeWithZimg(t *testing.T) {
	t.Chdir(t.TempDir())
	if !strings.Contains(kit.Run(t, "ffmpeg", "-v", "error", "-filters"), "zscale") {
		t.Skip("this FFmpeg has no zscale")
	}
	var rgb []byte
	for _, v := range kit.Noise(1, 3*64) {
		rgb = binary.LittleEndian.AppendUint16(rgb, 200+2*uint16(v))
	}
	put(t, "rgb.raw", rgb)
	// zimg takes constant luminance through a display's curve, which the standard does not.
	for _, c := range []struct{ matrix, primaries, transfer int }{
		{1, 1, 1}, {4, 1, 1}, {6, 6, 6}, {7, 7, 7}, {8, 1, 1}, {9, 9, 14}, {12, 12, 1}, {14, 9, 16},
	} {
		labels := fmt.Sprintf("--matrix %d --primaries %d --transfer %d", c.matrix, c.primaries, c.transfer)
		succeed(t, "-y --input-layout gbrp10 --size 8x8 --layout yuv444p10 "+labels+" --range full rgb.raw ours.raw")
		ours := kit.Load(t, "ours.raw")
		filter := fmt.Sprintf("zscale=min=0:m=%d:pin=%[2]d:p=%[2]d:tin=%[3]d:t=%[3]d:rin=full:r=full:agamma=0",
			c.matrix, c.primaries, c.transfer)
		const input = "-f rawvideo -pix_fmt gbrp10le -s 8x8 -i rgb.raw"
		theirs := []byte(kit.FFmpeg(t, input+" -vf "+filter+",format=yuv444p10le -f rawvideo -"))
		for i := 0; i < len(ours); i += 2 {
			want := binary.LittleEndian.Uint16(theirs[i:])
			require.InDelta(t, want, binary.LittleEndian.Uint16(ours[i:]), 1, "matrix %d", c.matrix)
		}
	}
}

func TestAChangeOfSizeBecomesASecondSampleEntry(t *testing.T) {
	t.Chdir(t.TempDir())
	large := kit.FFmpeg(t, pictures+"-frames:v 3 -f h264 -")
	small := kit.FFmpeg(t, pictures+"-frames:v 2 -s 48x32 -f h264 -")
	put(t, "in.h264", []byte(large+small))
	succeed(t, "--verify in.h264 out.mp4")
	assert.Equal(t, kit.FrameMD5(t, "in.h264", "-noautoscale"), hashes(t, "out.mp4"))
	assert.Contains(t, succeed(t, "out.mp4 out.mkv").stderr, "scaled to the 96x64")
	succeed(t, "out.mp4 f%02d.png")
	assert.Equal(t, 48, info(t, "f05.png").Tracks[0].Picture.Width)
}

func TestImageSequencesAndOddNames(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("50%d:é", 0o700))
	kit.FFmpeg(t, pictures+"-frames:v 4 -start_number 98 f%03d.png")
	succeed(t, "--rate 24 f%03d.png in.heif")
	succeed(t, "--verify in.heif 50%d:é/g%d.PNG")
	succeed(t, "in.heif 50%d:é/pipe:100%.mkv")
	assert.Equal(t, hashes(t, "f%03d.png"), hashes(t, "50%d:é/g%d.PNG"))
	assert.Equal(t, hashes(t, "f%03d.png"), hashes(t, "50%d:é/pipe:100%.mkv"))
	require.NoError(t, os.Rename("f099.png", "literal%03d.jpg"))
	assert.Equal(t, hashes(t, "in.heif")[1:2], hashes(t, "literal%03d.jpg"))
	assert.Contains(t, refuse(t, statusFailed, "f%03d.png gap.mp4"), "f099.png")
}

func TestPipesWorkWithStockFFmpeg(t *testing.T) {
	workplace(t)
	put(t, "piped.nut", []byte(succeed(t, "capture.mov -").stdout))
	assert.Equal(t, hashes(t, "capture.mov"), kit.FrameMD5(t, "piped.nut", ""))
	assert.Equal(t, sound(t, "capture.mov", 0), sound(t, "piped.nut", 0))
	nut := kit.FFmpeg(t, kit.AsStored()+" -i capture.mov -c:v rawvideo -c:a copy -f nut -")
	o := call(t, []byte(nut), "-", "out.mp4")
	require.Equal(t, statusDone, o.status, o.stderr)
	assert.Equal(t, hashes(t, "capture.mov"), hashes(t, "out.mp4"))

	put(t, "floats.raw", bytes.Repeat(kit.Hex("0000003f"), 16))
	o = succeed(t, "--input-layout grayf32 --size 4x4 floats.raw -")
	put(t, "floats.nut", []byte(o.stdout))
	assert.Contains(t, o.stderr, "warning")
	grey := kit.FFmpeg(t, "-i floats.nut -pix_fmt gray16le -f rawvideo -")
	assert.Equal(t, bytes.Repeat([]byte{0, 128}, 16), []byte(grey))
}

func TestMetadataThatIsNotKeptIsNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, pictures+"-c:v v210 -metadata title=Tape -metadata comment=Note in.mov")
	succeed(t, "--strict in.mov kept.mkv")
	assert.Contains(t, succeed(t, "in.mov lost.y4m").stderr, "text metadata (title, ")
	put(t, "xmp.mov", bytes.Replace(kit.Load(t, "in.mov"), []byte("\xa9cmt"), []byte("XMP_"), 1))
	assert.Contains(t, refuse(t, statusFailed, "--strict xmp.mov out.mkv"), "XMP_")

	// A page of one grey pixel, with an artist, whose directory is followed by itself.
	field := func(tag, value int) []byte { return slices.Concat(kit.U16(tag, 4), kit.U32(1, value)) }
	artist := slices.Concat(kit.U16(315, 2), kit.U32(3), []byte("Me\x00\x00"))
	put(t, "pages.tif", slices.Concat(
		[]byte("MM\x00*"), kit.U32(8),
		kit.U16(7),
		field(256, 1),  // width
		field(257, 1),  // height
		field(258, 8),  // bits
		field(262, 1),  // zero is black
		field(273, 98), // the strip's offset
		field(279, 1),  // the strip's size
		artist,
		kit.U32(8), // the next directory
		[]byte{77},
	))
	said := succeed(t, "pages.tif page.png").stderr
	assert.Contains(t, said, "in a circle")
	assert.Contains(t, said, "Exif")
	kit.FFmpeg(t, pictures+"-frames:v 1 -pix_fmt rgb48le plain.tif")
	succeed(t, "--strict plain.tif plain.heif")
}

func TestCodecMistakesAndLosses(t *testing.T) {
	workplace(t)
	for line, says := range map[string]string{
		"--codec nope capture.mov o.mkv":       "nope",
		"--codec-opt nope=1 capture.mov o.mkv": "nope",
		"--audio-codec nope capture.mov o.mkv": "nope",
		"capture.mov o.nope":                   "nope",
		"--codec ffv1 capture.mov o.webm":      "cannot hold",
	} {
		assert.Contains(t, refuse(t, statusUsage, line), says)
	}
	assert.Contains(t, refuse(t, statusFailed, "--strict --codec prores_ks capture.mov o.mov"), "lossy")
	succeed(t, "--codec libx264 --codec-opt qp=0 --codec-opt preset=ultrafast capture.mov o.mkv")
	assert.Equal(t, hashes(t, "capture.mov"), kit.FrameMD5(t, "o.mkv", ""))
}

func TestEveryCorpusFileBecomesAPNG(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.png")
	for _, row := range slices.Collect(strings.Lines(string(kit.Load(t, kit.Corpus(t, "expected.tsv")))))[1:] {
		fields := strings.Split(row, "\t")
		succeed(t, "-y --no-sync --frames 1 "+kit.Corpus(t, fields[0])+" "+out)
		img, err := png.Decode(bytes.NewReader(kit.Load(t, out)))
		require.NoError(t, err)
		assert.Equal(t, fields[1]+"x"+fields[2], fmt.Sprintf("%dx%d", img.Bounds().Dx(), img.Bounds().Dy()), fields[0])
	}
}

func TestVVCInTransportStreams(t *testing.T) {
	tagged := kit.Corpus(t, "vvc/descriptor-pq.ts")
	plain := kit.Corpus(t, "vvc/plain.ts")
	t.Chdir(t.TempDir())
	if !strings.Contains(kit.Run(t, "ffmpeg", "-v", "error", "-decoders"), " vvc ") {
		assert.Contains(t, refuse(t, statusFailed, plain+" out.mp4"), "FFmpeg 7")
		return
	}
	want := regexp.MustCompile(`[0-9a-f]{32}`).FindAllString(string(kit.Load(t, kit.Corpus(t, "README.md"))), -1)
	require.Len(t, want, 8)
	pq := &describe.Colour{
		Primaries: 9, PrimariesName: "bt2020",
		Transfer: 16, TransferName: "pq",
		Matrix: 9, MatrixName: "bt2020nc",
	}
	for path, colour := range map[string]*describe.Colour{plain: nil, tagged: pq} {
		succeed(t, "-y "+path+" out.mp4")
		assert.Equal(t, want, hashes(t, "out.mp4"))
		assert.Equal(t, colour, info(t, "out.mp4").Tracks[0].Picture.Colour)
	}
}
