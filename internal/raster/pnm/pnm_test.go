package pnm

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/rastertest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func pam(fields, values string) string {
	return "P7\nWIDTH 1\nHEIGHT 1\n" + fields + "\nENDHDR\n" + values
}

// examples give the planes of each file in hexadecimal, little-endian.
var examples = []struct{ content, layout, planes string }{
	{"P1 3 2\n101\n0 1\n1", "M1@1", "000100 010000"},
	{"P2\n2 1 4095\n1 # one\n4095\n", "M12@2", "0100 ff0f"},
	{"P3 1 2 255 1 2 3 4 5 6", "R8,G8,B8", "0104 0205 0306"},
	{"P4 3 2\n\xbf\x60", "M1", "000100 010000"},
	{"P4 8 1\n\x0f", "M1", "01010101 00000000"},
	{"P5 2 1 255\n\n ", "M8", "0a20"},
	{"P5 2 1 15\n\x01\x0f", "M4@1", "010f"},
	{"P5 2 1 4095\n\x04\x97\x0f\xff", "M12@2", "9704 ff0f"},
	{"P5#a\n1#b\r1\t65535#c\n\x01\x02", "M16", "0201"},
	{"P5\r\n2 1\r\n255\r\nab", "M8", "6162"},
	{"P5\r2 1\r255\r\na", "M8", "0a61"},
	{"P6 1 1 1023\n\x00\x01\x00\x02\x03\xff\n", "R10@2,G10@2,B10@2", "0100 0200 ff03"},
	{pam("DEPTH 1\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE", "\x01"), "M1@1", "01"},
	{pam("DEPTH 2\n# a\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA", "ab"), "M8,A8", "6162"},
	{pam("DEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA", "abcd"), "R8,G8,B8,A8", "61626364"},
	{pam("DEPTH 4\nMAXVAL 255\nTUPLTYPE RGB", "abcd"), "R8,G8,B8,M8", "61626364"},
	{pam("DEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK", "abcd"), "C8,Mg8,Ye8,K8", "61626364"},
	{pam("DEPTH 3\nMAXVAL 255", "abc"), "M8,M8,M8", "616263"},
	{"Pf 1 2 -1.0\nabcdefgh", "M32f@4:le", "65666768 61626364"},
	{"PF 1 1 1\nabcdefghijkl", "R32f,G32f,B32f", "64636261 68676665 6c6b6a69"},
}

func opened(t *testing.T, content string) (*raster.File, *media.Picture, []byte) {
	t.Helper()
	file, err := rastertest.Open(t, Format, []byte(content), raster.Options{})
	require.NoError(t, err, content)
	p, values := rastertest.AllBands(t, file)
	return file, p, values
}

func TestTheValuesAreThoseThatAreStored(t *testing.T) {
	for _, c := range examples {
		file, p, values := opened(t, c.content)
		assert.Equal(t, pixfmt.MustParse(c.layout).String(), p.Layout.String(), c.content)
		assert.Equal(t, kit.Hex(c.planes), values, c.content)
		assert.Empty(t, file.Extras, c.content)
		assert.Empty(t, p.Levels, c.content)
	}
}

func TestFilesThatFFmpegWrites(t *testing.T) {
	t.Chdir(t.TempDir())
	formats := map[string]string{"a.pbm": "gray", "a.pgm": "gray16le", "a.ppm": "rgb48le"}
	kit.FFmpeg(t, "-f lavfi -i testsrc=s=19x6:d=0.04 a.pbm -pix_fmt gray16be a.pgm -pix_fmt rgb48be a.ppm")
	for name, format := range formats {
		_, p, values := opened(t, string(kit.Load(t, name)))
		decoded := []byte(kit.FFmpeg(t, "-i "+name+" -f rawvideo -pix_fmt "+format+" -"))
		size, bands := p.Layout.Planes()[0].ValueSize(), len(p.Layout.Components)
		var want []byte
		for band := range bands {
			for at := band * size; at < len(decoded); at += bands * size {
				want = append(want, decoded[at:][:size]...)
			}
		}
		if name == "a.pbm" {
			for i := range want {
				want[i] &= 1
			}
		}
		assert.Equal(t, want, values, name)
	}
}

func TestAnyPartOfTheBytesCanBeRead(t *testing.T) {
	for content, want := range map[string]string{
		"P4 9 2\n\x00\x00\xf0\x00":     "\xff\x80\x0f\x80",
		"Pf 1 3 1\naaaabbbbcccc":       "ccccbbbbaaaa",
		"P5 2 1 511\n\x01\xff\x00\xfe": "\x01\xff\x00\xfe",
	} {
		file, _, _ := opened(t, content)
		f, err := file.Frame(0)
		require.NoError(t, err)
		for from := range int64(len(want)) {
			part, err := f.Data.Slice(from, f.Data.Size-from).Bytes()
			require.NoError(t, err)
			assert.Equal(t, want[from:], string(part))
		}
	}
}

func TestAWhiteThatDoesNotFillItsBitsIsALevel(t *testing.T) {
	_, p, values := opened(t, "P5 1 1 1000\n\x03\xe8")
	assert.Equal(t, []byte{0xe8, 3}, values)
	assert.Equal(t, 10, p.Layout.Components[0].Bits)
	assert.Equal(t, []media.Level{{Clip: true, White: 1000}}, p.Levels)
}

func TestAValueIsNeverCutToFit(t *testing.T) {
	for _, content := range []string{"P5 2 1 4095\n\x00\xff\x10\x00", "P5 1 1 15\n\x10"} {
		file, err := rastertest.Open(t, Format, []byte(content), raster.Options{})
		require.NoError(t, err)
		_, _, err = rastertest.Bands(file, 0)
		assert.ErrorContains(t, err, "values above its greatest")
	}
}

func TestSeveralImagesAreFrames(t *testing.T) {
	const content = "P5 1 1 255\naP2 2 1 255 98 99\n\nP6 1 1 255\ndef"
	file, _, values := opened(t, content)
	assert.EqualValues(t, 3, file.Frames)
	assert.Equal(t, "abcdef", string(values))

	file, err := rastertest.Open(t, Format, []byte(content[:len(content)-1]), raster.Options{Salvage: true})
	require.NoError(t, err)
	assert.EqualValues(t, 2, file.Frames)
	assert.True(t, file.Warnings[0].Loss)
}

func TestWhatAPictureHasNoPlaceFor(t *testing.T) {
	for content, want := range map[string]string{
		"Pf 1 1 -2.5\nabcd": "the PFM scale (2.5)",
		"P5 1 1 255\nabc":   "what follows the last picture (2 bytes)",
		pam("DEPTH 1\nMAXVAL 255\nTUPLTYPE sea\nTUPLTYPE level", "a"): "the PAM tuple type (sea level)",
		pam("DEPTH 1\nMAXVAL 255\nTUPLTYPE RGB", "a"):                 "the PAM tuple type (RGB)",
	} {
		file, _, _ := opened(t, content)
		assert.Equal(t, []string{want}, rastertest.ExtraNames(file))
	}
	file, _, _ := opened(t, "P5\n# Created by GIMP\n# plate 7\n#\n# north is up\n1 1 255\na")
	assert.Equal(t, []media.Tag{
		{Key: "comment", Value: "plate 7\nnorth is up"}, {Key: "encoder", Value: "Created by GIMP"},
	}, file.Tags)
}

var refused = map[string]error{
	"P5 2":                    media.ErrTruncated,
	"P5 2 1 255":              media.ErrTruncated,
	"P5 2 1 255\na":           media.ErrTruncated,
	"P5 1 1 255\naP5 1 1 ":    media.ErrTruncated,
	"P2 2 1 255\n7":           media.ErrTruncated,
	"P5 # no end":             media.ErrTruncated,
	"P7\nWIDTH 1\n":           media.ErrTruncated,
	"P5 0 1 255\n":            media.ErrMalformed,
	"P5 1 1 0\na":             media.ErrMalformed,
	"P5 1 1 65536\nab":        media.ErrMalformed,
	"P2 1 1 255 256":          media.ErrMalformed,
	"P1 1 1 2":                media.ErrMalformed,
	"Pf 1 1 0\nabcd":          media.ErrMalformed,
	"P7 332\n":                media.ErrMalformed,
	pam("DEPTH 1", "a"):       media.ErrMalformed,
	"P5 999999 999999 255\na": media.ErrLimit,

	pam("DEPTH 5000\nMAXVAL 1", ""): media.ErrLimit,
}

func TestWhatIsRefused(t *testing.T) {
	for content, kind := range refused {
		_, err := rastertest.Open(t, Format, []byte(content), raster.Options{})
		assert.ErrorIs(t, err, kind, content)
	}
	const content = "P2 #ab\n2 1 255 1 2 P5 1 1 255\na"
	for _, limit := range []media.Limit{media.LimitMetadataBytes, media.LimitMemoryBytes, media.LimitTableBytes} {
		_, err := rastertest.Open(t, Format, []byte(content), raster.Options{Limits: media.Limits{limit: 1}})
		assert.ErrorContains(t, err, string(limit))
	}
}

func FuzzRead(f *testing.F) {
	var seeds [][]byte
	for _, c := range examples {
		seeds = append(seeds, []byte(c.content))
	}
	for content := range refused {
		seeds = append(seeds, []byte(content))
	}
	rastertest.Fuzz(f, Format, seeds...)
}
