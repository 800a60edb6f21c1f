package transcode

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// planesByFFmpeg returns the digest of each file's frame in a planar pixel format, from one run.
func planesByFFmpeg(t *testing.T, files, formats []string) (digests []string) {
	t.Helper()
	var inputs, outputs string
	for i, file := range files {
		inputs += " -i " + file
		outputs += fmt.Sprintf(" -map %d -pix_fmt %s -f framemd5 %s.md5", i, formats[i], file)
	}
	kit.FFmpeg(t, inputs+outputs)
	for _, file := range files {
		digests = append(digests, kit.Digests(string(kit.Load(t, file+".md5")))...)
	}
	return digests
}

func TestDPXFromFFmpeg(t *testing.T) {
	t.Chdir(t.TempDir())
	var files, formats, got []string
	outputs := "-f lavfi -i testsrc=s=33x17"
	for stored, planar := range map[string]string{
		"gray": "gray", "gray16be": "gray16le", "rgb24": "gbrp", "rgb48le": "gbrp16le", "rgba64be": "gbrap16le",
		"gbrp10le": "gbrp10le", "gbrp10be": "gbrp10le", "gbrp12le": "gbrp12le", "gbrp12be": "gbrp12le",
	} {
		outputs += fmt.Sprintf(" -frames:v 1 -pix_fmt %s %[1]s.dpx", stored)
		files = append(files, stored+".dpx")
		formats = append(formats, planar)
	}
	kit.FFmpeg(t, outputs)
	for _, file := range files {
		got = append(got, hashes(t, exactly(t, file, "image.heif", Options{}), Input{})...)
	}
	assert.Equal(t, planesByFFmpeg(t, files, formats), got)
}

func TestDPXToFFmpeg(t *testing.T) {
	var files, formats, want []string
	for _, c := range []struct{ planar, asked string }{
		{"gray", ""}, {"gray10le", ""}, {"gray12le", ""}, {"gbrp", ""}, {"gbrp10le", ""}, {"gbrap10le", ""},
		{"gbrp12le", ""}, {"gbrp16le", ""}, {"gbrp16le", "rgb48le:row-align=4"}, {"yuv444p", "yuv444p"},
		{"gray10le", "M10:block=4:block-le"}, {"gbrp10le", "R10,G10,B10:block=4"},
		{"gbrp12le", "R12@2,G12@2,B12@2:le"}, {"gbrp12le", "R12,G12,B12:row-align=4"},
		{"gbrp12le", "R12,G12,B12:block=3:block-le:block-reversed:row-align=4"},
	} {
		input := kit.Save(t, "frame.raw", kit.NoiseFrame(1, pixfmt.MustParse(c.planar), 7, 5))
		options := Options{Input: headerlessInput(c.planar, 7, 5)}
		if c.asked != "" {
			options.Layout = layout(c.asked)
		}
		files = append(files, exactly(t, input, "frame.dpx", options))
		formats = append(formats, c.planar)
		want = append(want, hashes(t, input, options.Input)...)
	}
	assert.Equal(t, want, planesByFFmpeg(t, files, formats))
}

// scannedFrame is a big-endian DPX file of 2x1 pixels in 10 bits, with some words of its header replaced.
func scannedFrame(descriptor int, words map[int]int, pixels ...int) []byte {
	file := slices.Concat([]byte("SDPX"), kit.U32(2048), bytes.Repeat([]byte{0xFF}, 2040), kit.U32(pixels...))
	copy(file[768:], kit.U32(1, 2, 1, 0))
	copy(file[800:], kit.U32(descriptor<<24|10, 1<<16, 2048))
	for at, word := range words {
		copy(file[at:], kit.U32(word))
	}
	return file
}

func TestADPXImageFromTheBottomUp(t *testing.T) {
	input := kit.Save(t, "scan.dpx", scannedFrame(50, map[int]int{768: 2<<16 | 1}, 4, 8))
	image := exactly(t, input, "scan.heif", Options{})
	assert.Equal(t, media.Orientation{Turns: 2, Mirror: true}, opened(t, image).Items[0].Picture.Orientation)
	assert.True(t, bytes.Contains(kit.Load(t, image), []byte("imir")))
	assert.Equal(t, kit.U16(2), kit.Load(t, exactly(t, image, "again.dpx", Options{}))[768:770])
}

// scannedSequence saves three frames with a rate and timecodes, and returns the pattern of their names.
func scannedSequence(t *testing.T, codes int, rate float32, timecodes ...int) string {
	t.Helper()
	pattern := filepath.Join(t.TempDir(), "%06d.dpx")
	for i, timecode := range timecodes {
		words := map[int]int{800: 50<<24 | codes<<8 | 10, 1724: int(math.Float32bits(rate)), 1920: timecode}
		require.NoError(t, os.WriteFile(fmt.Sprintf(pattern, i+1), scannedFrame(50, words, i<<2, 8), 0o600))
	}
	return pattern
}

func TestADPXSequenceKeepsItsTimeAndDensity(t *testing.T) {
	const printingDensity = 0x0101
	timecodes := []int{0x01005969, 0x01010042, 0x01010043}
	input := scannedSequence(t, printingDensity, 29.97, timecodes...)
	movie, losses := convertTo(t, input, "scan.mp4", Options{})
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], "printing density")

	for from, codes := range map[string]int{input: printingDensity, movie: 0} {
		output := exactly(t, from, "%d.dpx", Options{})
		for i, timecode := range timecodes {
			file := kit.Load(t, fmt.Sprintf(output, i+1))
			assert.Equal(t, kit.U16(codes), file[801:803])
			assert.Equal(t, kit.U32(timecode), file[1920:1924])
			assert.InDelta(t, 30000.0/1001, math.Float32frombits(binary.BigEndian.Uint32(file[1724:])), 1e-5)
			assert.Equal(t, kit.U32(i<<2, 8), file[8192:])
		}
	}
}

func TestADPXTimecodeThatStaysZeroIsNoLoss(t *testing.T) {
	exactly(t, scannedSequence(t, 0, 24, 0, 0, 0), "scan.mp4", Options{})
	_, losses := convertTo(t, scannedSequence(t, 0, 24, 1, 2, 2), "scan.mp4", Options{})
	assert.Len(t, losses, 1)
}

func TestSpareBitsOfDPX(t *testing.T) {
	colour := kit.Save(t, "rgb.dpx", scannedFrame(50, nil, 4, 9))
	assert.Equal(t, kit.U32(4, 9), kit.Load(t, exactly(t, colour, "copy.dpx", Options{}))[8192:])
	// No layout has the bytes of the grey one.
	grey := filepath.Join(filepath.Dir(kit.Save(t, "1.dpx", scannedFrame(6, nil, 5))), "%d.dpx")
	for _, input := range []string{colour, grey} {
		_, losses := convertTo(t, input, "image.heif", Options{})
		require.Len(t, losses, 1)
		assert.Contains(t, losses[0], "padding bits")
	}
}

func TestWhatBecomesOfOtherPicturesInDPX(t *testing.T) {
	for _, c := range []struct {
		from       string
		options    Options
		descriptor byte
		bits       byte
		isLoss     bool
	}{
		{"v210", Options{}, 50, 10, true},
		{"v210", Options{Layout: layout("v210")}, 100, 10, false},
		{"bayer_rggb8", Options{}, 50, 8, true},
		{"gbrp9", Options{}, 50, 10, false},
		{"M16f", Options{}, 6, 32, false},
		{"M16s", Options{}, 6, 16, true},
	} {
		input := kit.Save(t, "frame.raw", kit.NoiseFrame(1, pixfmt.MustParse(c.from), 48, 2))
		c.options.Input = headerlessInput(c.from, 48, 2)
		output, losses := convertTo(t, input, "frame.dpx", c.options)
		file := kit.Load(t, output)
		assert.Equal(t, []byte{c.descriptor, c.bits}, []byte{file[800], file[803]}, c.from)
		assert.Equal(t, c.isLoss, len(losses) > 0, "%s: %s", c.from, strings.Join(losses, "; "))
	}

	signed := kit.Save(t, "signed.raw", kit.U16(0xFF9C))
	file := kit.Load(t, exactly(t, signed, "signed.dpx", Options{Input: headerlessInput("M16s", 1, 1), Stored: true}))
	assert.Equal(t, kit.U32(1), file[780:784])
	assert.Equal(t, kit.U16(0xFF9C), file[8192:])

	options := Options{Input: headerlessInput("M16s", 1, 1), Layout: layout("yuv420p")}
	_, err := Convert(t.Context(), signed, signed+".dpx", options)
	require.ErrorContains(t, err, "DPX cannot hold")
}
