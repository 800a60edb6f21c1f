//go:build cgo

package bindings

import (
	"bytes"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

func TestABadFileOfASequenceIsNamed(t *testing.T) {
	faults := map[string]func(name string, content []byte) error{
		"empty":   func(name string, _ []byte) error { return os.WriteFile(name, nil, 0o600) },
		"cut":     func(name string, b []byte) error { return os.WriteFile(name, b[:len(b)*2/3], 0o600) },
		"noise":   func(name string, _ []byte) error { return os.WriteFile(name, []byte("no image at all"), 0o600) },
		"folder":  func(name string, _ []byte) error { return os.Mkdir(name, 0o700) },
		"no link": func(name string, _ []byte) error { return os.Symlink("nowhere", name) },
	}
	for _, extension := range strings.Fields("png jpg tif dpx exr bmp jp2") {
		t.Chdir(t.TempDir())
		kit.FFmpeg(t, smallFrames+"-frames:v 3 -start_number 7 f%d."+extension)
		require.Len(t, takeStock(t, "f%d."+extension).pictures, 3)
		for _, name := range []string{"f7." + extension, "f8." + extension, "f9." + extension} {
			content := kit.Load(t, name)
			for fault, spoil := range faults {
				require.NoError(t, os.Remove(name))
				require.NoError(t, spoil(name, content))
				err := takeStock(t, "f%d."+extension).err
				assert.ErrorIs(t, err, media.ErrMalformed, "%s: %s", name, fault)
				assert.ErrorContains(t, err, name, fault)
			}
			require.NoError(t, os.Remove(name))
			save(t, name, content)
		}
	}
}

// filmScan returns a DPX file of printing density.
func filmScan(t *testing.T) []byte {
	t.Helper()
	kit.FFmpeg(t, smallFrames+"-frames:v 1 -pix_fmt gbrp10le plain.dpx")
	file := kit.Load(t, "plain.dpx")
	file[801] = 1
	file[802] = 1
	return file
}

func TestPrintingDensityInAnotherContainerIsListed(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "scan.dpx", filmScan(t))
	kit.FFmpeg(t, "-i scan.dpx -c copy scan.nut")
	assert.Equal(t, []string{
		"the DPX transfer characteristic (printing density) = printing density",
		"the DPX colorimetry (printing density) = printing density",
	}, takeStock(t, "scan.nut").listed())
}

func TestDPXIsNotCalledLinearUnlessItIs(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "scan.dpx", filmScan(t))
	for source, want := range map[string][]byte{"scan.dpx": {0}, "plain.dpx": {2}} {
		options := transcode.Options{Input: transcode.Input{Codecs: Codecs{}}, Codec: "dpx"}
		_, err := transcode.Convert(t.Context(), source, "from-"+source, options)
		require.NoError(t, err)
		assert.Equal(t, want, kit.Load(t, "from-"+source)[801:802], source)
	}
}

func TestAGuessedRateIsAnnounced(t *testing.T) {
	t.Chdir(t.TempDir())
	guess := []media.Warning{{Message: "the input states no frame rate, so 25 frames a second is assumed"}}
	given := media.Rational{Num: 30, Den: 1}
	for name, options := range map[string]string{
		"%d.png":  "",
		"a.mjpeg": "",
		"a.hevc":  "-x265-params log-level=0:no-vui-timing-info=1",
	} {
		kit.FFmpeg(t, smallFrames+"-frames:v 3 "+options+" "+name)
		assert.Equal(t, guess, takeStock(t, name).warnings, name)
		told := takeStock(t, name, func(r *transcode.DecodeRequest) { r.Rate = given })
		assert.Empty(t, told.warnings, name)
		assert.Equal(t, given, told.rate, name)
	}
	for _, name := range []string{"timed.h264", "timed.m2v", "timed.m4v", "timed.h263"} {
		format := strings.TrimPrefix(name, "timed.")
		kit.FFmpeg(t, smallFrames+"-frames:v 3 -s 128x96 -f "+strings.Replace(format, "m2v", "mpeg2video", 1)+" "+name)
		assert.Empty(t, takeStock(t, name).warnings, name)
	}
	assert.Empty(t, takeStock(t, "1.png").warnings)
}

func withPixelLimit(pixels int64) func(*transcode.DecodeRequest) {
	return func(r *transcode.DecodeRequest) { r.Limits = media.Limits{media.LimitPixels: pixels} }
}

func TestTheLimitOnPixelsIsExactInEveryContainer(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, codec := range map[string]string{
		"a.nut": "png", "a.png": "png", "%d.jpg": "mjpeg", "a.mkv": "ffv1",
		"a.ts": "libx264", "a.h264": "libx264", "a.vob": "mpeg2video", "a.flv": "flv",
	} {
		kit.FFmpeg(t, "-f lavfi -i color=s=802x602 -frames:v 1 -c:v "+codec+" "+name)
		fits := takeStock(t, name, withPixelLimit(802*602))
		assert.NoError(t, fits.err, name)
		assert.Len(t, fits.pictures, 1, name)
		assert.ErrorIs(t, takeStock(t, name, withPixelLimit(802*602-1)).err, media.ErrLimit, name)
		assert.ErrorIs(t, takeStock(t, name, withPixelLimit(1024)).err, media.ErrLimit, name)
	}
}

func TestProbingDecodesNoFrameOverTheLimit(t *testing.T) {
	t.Chdir(t.TempDir())
	// FFmpeg learns the pixel format only by decoding. The first file has no header, the second a small main video.
	for name, options := range map[string]string{
		"a.flv": "-c:v flv",
		"a.nut": "-map 0 -map 0 -s:v:0 16x16 -c:v png",
	} {
		kit.FFmpeg(t, "-f lavfi -i color=s=800x600 -frames:v 2 "+options+" "+name)
		for limit, decodes := range map[int64]bool{1024: false, math.MaxInt32: true} {
			request := transcode.DecodeRequest{Name: name, Reader: bytes.NewReader(kit.Load(t, name))}
			withPixelLimit(limit)(&request)
			d := newDecoder(request)
			require.NoError(t, d.open(t.Context()), name)
			streams := d.format.Streams()
			format := streams[len(streams)-1].CodecParameters().PixelFormat()
			assert.Equal(t, decodes, format >= 0, "%s within %d", name, limit)
			require.NoError(t, d.Close())
		}
	}
}

func TestAValidFileThatCannotBeReadIsUnsupported(t *testing.T) {
	t.Chdir(t.TempDir())
	const key = "00112233445566778899aabbccddeeff"
	replace := func(old, with string) func([]byte) []byte {
		return func(file []byte) []byte { return bytes.ReplaceAll(file, []byte(old), []byte(with)) }
	}
	set := func(offset int, value byte) func([]byte) []byte {
		return func(file []byte) []byte { return slices.Replace(file, offset, offset+1, value) }
	}
	for _, c := range []struct {
		name, options string
		change        func([]byte) []byte
		want          string
	}{
		{
			"cenc.mp4", "-encryption_scheme cenc-aes-ctr -encryption_key " + key + " -encryption_kid " + key,
			bytes.Clone, "track 1 is encrypted (Common Encryption)",
		},
		{"fairplay.mp4", "", replace("avc1", "drmi"), "track 1 is encrypted (FairPlay)"},
		{"unknown.avi", "-c:v mpeg4", replace("FMP4", "QQQQ"), `"QQQQ"`},
		{"depth.dpx", "-pix_fmt gray", set(800, 8), "Descriptor 8"},
		{"arithmetic.jpg", "", replace("\xff\xc0\x00", "\xff\xc9\x00"), "unsupported coding type"},
		{"jpeg-inside.bmp", "", set(30, 4), "BMP coding 4 not supported"},
	} {
		kit.FFmpeg(t, smallFrames+"-frames:v 1 "+c.options+" "+c.name)
		save(t, c.name, c.change(kit.Load(t, c.name)))
		err := takeStock(t, c.name).err
		assert.ErrorIs(t, err, media.ErrUnsupported, c.name)
		assert.NotErrorIs(t, err, media.ErrMalformed, c.name)
		assert.ErrorContains(t, err, c.want, c.name)
	}
}

func TestAnImageThatNeedsItsSizeIsUnsupportedOnAPipe(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-frames:v 1 a.exr")
	pipe := bytes.NewBuffer(kit.Load(t, "a.exr"))
	err := takeStock(t, "a.exr", func(r *transcode.DecodeRequest) { r.Reader = pipe }).err
	assert.ErrorIs(t, err, media.ErrUnsupported)
	assert.ErrorContains(t, err, "from a pipe")
}
