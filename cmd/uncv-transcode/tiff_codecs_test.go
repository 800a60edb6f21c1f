//go:build cgo

package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func tiffcp(t *testing.T, args string) {
	t.Helper()
	kit.Run(t, "tiffcp", strings.Fields(args)...)
}

// These compressions go to FFmpeg, which is only allowed as long as this test shows it to be exact.
// Deflate is here because this build gives it to libdeflate.
func TestFFmpegExpandsFaxAndLZMAExactly(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=150x70 -frames:v 1 -pix_fmt monow -compression_algo raw bilevel.tif")
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=150x70 -frames:v 1 -pix_fmt rgb48le -compression_algo raw deep.tif")
	for plain, methods := range map[string][]string{
		"bilevel.tif": {"g3", "g3:2d", "g3:1d:fill", "g3:2d:fill -f lsb2msb", "g4", "g4 -r 16", "g4 -t -w 32 -l 32"},
		"deep.tif":    {"lzma", "lzma:2 -B -r 16", "lzma -t -w 32 -l 32", "zip", "zip:2 -t -w 32 -l 32"},
	} {
		want := hashes(t, plain)
		for _, method := range methods {
			tiffcp(t, "-c "+method+" "+plain+" packed.tif")
			require.Equal(t, want, hashes(t, "packed.tif"), method)
		}
	}
	kit.Run(t, "gdal_translate", "-q", "-co", "NBITS=1", "-co", "COMPRESS=CCITTRLE", "bilevel.tif", "runs.tif")
	kit.Run(t, "gdal_translate", "-q", "-co", "NBITS=1", "bilevel.tif", "plain.tif")
	require.Equal(t, hashes(t, "plain.tif"), hashes(t, "runs.tif"))
}

func TestDamageInWhatFFmpegExpandsIsAnError(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=150x70 -frames:v 1 -pix_fmt monow -compression_algo raw bilevel.tif")
	for _, method := range []string{"g3", "g3:2d", "g4", "lzma", "zip"} {
		tiffcp(t, "-c "+method+" bilevel.tif packed.tif")
		file, err := os.ReadFile("packed.tif")
		require.NoError(t, err)
		// libtiff puts the strip first.
		clear(file[200:260])
		put(t, "damaged.tif", file)
		require.Contains(t, refuse(t, statusFailed, "damaged.tif out.heif"), "strip 0", method)
	}
}

func TestTIFFAgreesWithFFmpeg(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, format := range []string{"yuv420p", "yuv422p", "yuv411p", "yuv444p", "gray", "gray16le", "pal8"} {
		kit.FFmpeg(t, "-f lavfi -i testsrc2=s=36x18 -frames:v 1 -pix_fmt "+format+" theirs.tif")
		succeed(t, "-y --verify --strict theirs.tif middle.heif")
		succeed(t, "-y --verify --strict middle.heif ours.tif")
		require.Equal(t, kit.FrameMD5(t, "theirs.tif", ""), kit.FrameMD5(t, "ours.tif", ""), format)
		if format != "pal8" {
			require.Equal(t, kit.FrameMD5(t, "theirs.tif", ""), hashes(t, "middle.heif"), format)
		}
	}
}

func TestCodecOptionsStillReachFFmpegsTIFFEncoder(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=36x18 -frames:v 1 in.png")
	succeed(t, "--verify --codec-opt compression_algo=lzw in.png out.tif")
	require.Contains(t, kit.Run(t, "tiffinfo", "out.tif"), "LZW")
}
