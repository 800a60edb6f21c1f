//go:build cgo

package bindings

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// The pipeline reads these formats itself and leaves writing them to FFmpeg, so the two must agree.
func TestWhatFFmpegWritesOfPNMAndFITSIsVerified(t *testing.T) {
	t.Chdir(t.TempDir())
	floats := slices.Concat([]byte("Pf\n1 3\n-1.000000\n"), kit.Hex("0000803e 0000003f 0000803f"))
	for name, content := range map[string][]byte{
		"a.pbm":    []byte("P4\n8 2\n\x0f\xa0"),
		"a.pgm":    []byte("P5\n1 2\n65535\nabcd"),
		"a.ppm":    []byte("P6\n1 2\n255\nabcdef"),
		"a.pam":    []byte("P7\nWIDTH 1\nHEIGHT 2\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\nabcd"),
		"a.pgmyuv": []byte("P5\n2 3\n255\nabcdef"),
		"a.pfm":    floats,
	} {
		save(t, name, content)
		convertExactly(t, name, "again-"+name)
		assert.Equal(t, content, kit.Load(t, "again-"+name), name)
	}

	// FITS has the bottom row first, and each colour in a plane.
	convertExactly(t, "a.ppm", "a.fits")
	assert.Equal(t, "daebfc", string(kit.Load(t, "a.fits")[2880:][:6]))
	convertExactly(t, "a.fits", "again.fits")
	assert.Equal(t, kit.Load(t, "a.fits"), kit.Load(t, "again.fits"))
	convertExactly(t, "a.fits", "back.ppm")
	assert.Equal(t, kit.Load(t, "a.ppm"), kit.Load(t, "back.ppm"))
}

func convertExactly(t *testing.T, input, output string) {
	t.Helper()
	options := transcode.Options{Input: transcode.Input{Codecs: Codecs{}}, Strict: true, Verify: true, NoSync: true}
	options.Overwrite = true
	_, err := transcode.Convert(t.Context(), input, output, options)
	require.NoError(t, err, output)
}

func TestADecoderThatScalesValuesIsALoss(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "12.pgm", slices.Concat([]byte("P5\n# 255\n2 1\n4095\n"), kit.U16(1, 4095)))
	save(t, "16.pgm", slices.Concat([]byte("P5\n2 1\n65535\n"), kit.U16(1, 4095)))
	warnings := takeStock(t, "12.pgm").warnings
	require.Len(t, warnings, 1)
	assert.Equal(t, media.SubjectValues, warnings[0].Subject)
	assert.Empty(t, takeStock(t, "16.pgm").warnings)
}
