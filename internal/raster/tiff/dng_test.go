package tiff_test

import (
	"image"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/raster/rastertest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

const blackLevelSize, blackLevel, whiteLevel, activeArea ifd.Tag = 50713, 50714, 50717, 50829

var (
	sensorValues = kit.Noise(1, 4*4*2)
	sensorFields = []ifd.Field{shorts(blackLevel, 256), shorts(whiteLevel, 4095)}
)

// camera returns a DNG as cameras write it: a turned preview first, and an RGGB sensor of 4x4 in a sub-directory.
func camera(fields ...ifd.Field) []byte {
	sensor := grey(4, 4, append([]ifd.Field{
		shorts(bitsPerSample, 16), shorts(photometric, 32803),
		shorts(33421, 2, 2), ifd.Ints(33422, ifd.Byte, 0, 1, 1, 2),
	}, fields...)...)
	return build(littleEndian, sensorValues, grey(1, 1,
		longs(subfileType, 1), shorts(274, 8), ifd.Ints(50706, ifd.Byte, 1, 4, 0, 0),
		ifd.Field{Tag: subDirectories, Child: sensor}))
}

func patternOf(p *media.Picture) (text string) {
	for _, cell := range p.Pattern.Cells {
		text += p.Components()[cell.Component].Type.String()
	}
	return text
}

func TestADNGGivesItsStoredMosaic(t *testing.T) {
	p, planes := firstFrame(t, camera(sensorFields...))
	require.Equal(t, sensorValues, planes)
	require.Equal(t, "FA16", kinds(p))
	require.Equal(t, "RGGB", patternOf(p))
	require.Equal(t, []media.Level{{Clip: true, Black: 256, White: 4095}}, p.Levels)
	require.Equal(t, media.Orientation{Turns: 1}, p.Orientation)
	require.Nil(t, p.Aperture)
}

func TestPatternsAndTheCropCountFromTheActiveArea(t *testing.T) {
	p, _ := firstFrame(t, camera(shorts(activeArea, 0, 1, 4, 4), shorts(50719, 0, 1), shorts(50720, 2, 2),
		shorts(blackLevelSize, 2, 2), shorts(blackLevel, 10, 20, 20, 30)))
	require.Equal(t, "GRBG", patternOf(p))
	require.Equal(t, image.Rect(1, 1, 3, 3), p.Aperture.Rectangle(image.Pt(4, 4)))
	blacks := map[string]int32{}
	for _, level := range p.Levels {
		blacks[p.Components()[level.Component].Type.String()] = level.Black
		require.EqualValues(t, 65535, level.White)
	}
	require.Equal(t, map[string]int32{"R": 10, "G": 20, "B": 30}, blacks)
}

func TestLevelsThatClevCannotSayAreReported(t *testing.T) {
	for name, fields := range map[string][]ifd.Field{
		"two greens": {shorts(blackLevelSize, 2, 2), shorts(blackLevel, 10, 20, 21, 30)},
		"a fraction": {ifd.Ints(blackLevel, ifd.Rational, 513, 2)},
		"a table":    {shorts(blackLevel, 10), shorts(50712, 0, 5, 20)},
	} {
		f := mustOpen(t, camera(fields...))
		p, planes, err := rastertest.Bands(f, 0)
		require.NoError(t, err)
		require.Equal(t, sensorValues, planes)
		require.Empty(t, p.Levels, name)
		require.Equal(t, "the black and white levels", f.Extras[len(f.Extras)-1].Name)
	}
}
