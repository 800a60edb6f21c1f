package tiff_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/raster/rastertest"
	"github.com/uncv-go/uncv/media"
)

// pyramid has two pages of 2x1, and between them an overview, a mask and a page of another size.
func pyramid() []byte {
	return build(littleEndian, []byte{1, 2, 3, 4},
		grey(2, 1),
		grey(1, 1, longs(subfileType, 1)),
		grey(2, 1, longs(subfileType, 4), shorts(photometric, 4)),
		grey(1, 3),
		grey(2, 1, longs(subfileType, 2), longs(stripOffsets, dataStart+2)))
}

func allPlanes(t *testing.T, f *raster.File) []byte {
	t.Helper()
	_, all := rastertest.AllBands(t, f)
	return all
}

func TestPagesOfOneSizeAreFrames(t *testing.T) {
	f := mustOpen(t, pyramid())
	require.EqualValues(t, 2, f.Frames)
	require.Equal(t, []byte{1, 2, 3, 4}, allPlanes(t, f))
	var listed []string
	for _, image := range f.Images {
		listed = append(listed, fmt.Sprint(image.ID, " ", image.Role, " ", image.IsFrame))
	}
	require.Equal(t, []string{"1 page true", "2 overview false", "3 mask false", "4 page false", "5 page true"}, listed)
}

func TestAnItemIsOnePage(t *testing.T) {
	f, err := open(pyramid(), raster.Options{Item: 4})
	require.NoError(t, err)
	require.Equal(t, []byte{1, 2, 3}, allPlanes(t, f))
	_, err = open(pyramid(), raster.Options{Item: 6})
	require.ErrorContains(t, err, "no item 6")
}

func TestOnlyAFrameMustBeReadable(t *testing.T) {
	jpeg := shorts(compression, 7)
	f := mustOpen(t, build(littleEndian, []byte{1, 2}, grey(2, 1), grey(1, 1, jpeg)))
	require.ErrorIs(t, f.Images[1].Err, media.ErrUnsupported)
	_, err := open(build(littleEndian, []byte{1, 2}, grey(2, 1), grey(2, 1, jpeg)), raster.Options{})
	require.ErrorContains(t, err, "picture 2 of 2")
}

func TestWhatOnlyALaterPageSaysIsReported(t *testing.T) {
	name := func(text string) ifd.Field { return ifd.Text(285, text) }
	same := mustOpen(t, build(littleEndian, []byte{1}, grey(1, 1, name("a")), grey(1, 1, name("a")), grey(1, 1)))
	require.Empty(t, same.Extras)
	differs := mustOpen(t, build(littleEndian, []byte{1}, grey(1, 1, name("a")), grey(1, 1, name("b"))))
	require.Len(t, differs.Extras, 1)
	require.Contains(t, differs.Extras[0].Name, "[285]")
}

func TestOnePremultipliedPageDoesNotSpeakForAll(t *testing.T) {
	const premultiplied, straight = 1, 2
	page := func(alpha int64) ifd.Directory {
		return grey(1, 1, shorts(samplesPerPixel, 2), shorts(bitsPerSample, 8, 8), shorts(extraSamples, alpha))
	}
	all := mustOpen(t, build(littleEndian, []byte{1, 2}, page(premultiplied), page(premultiplied)))
	require.Equal(t, []media.Extra{raster.Premultiplied}, all.Extras)
	some := mustOpen(t, build(littleEndian, []byte{1, 2}, page(straight), page(premultiplied)))
	require.Len(t, some.Extras, 1)
	require.Equal(t, "the premultiplication of only some pages", some.Extras[0].Name)
	require.Equal(t, "[2]", some.Extras[0].Value)
}

func TestACutOffFileIsRefusedOrSalvaged(t *testing.T) {
	file := build(littleEndian, []byte{1, 2}, grey(1, 1), grey(1, 1, longs(stripOffsets, dataStart+1)))
	file = file[:len(file)-10]
	_, err := open(file, raster.Options{})
	require.ErrorIs(t, err, media.ErrTruncated)
	f, err := open(file, raster.Options{Salvage: true})
	require.NoError(t, err)
	require.Equal(t, []byte{1}, allPlanes(t, f))
	require.True(t, f.Warnings[0].Loss)
}

func TestStacksWithOneDirectory(t *testing.T) {
	values := []byte{1, 2, 3, 4, 5, 6}
	for _, field := range []ifd.Field{
		ifd.Text(270, "ImageJ=1.54f\nimages=3\nslices=3\n"),
		ifd.Text(270, `{"shape": [3, 1, 2], "truncated": true}`),
		ifd.Ints(33629, ifd.Rational, slices.Repeat([]int64{1}, 6)...),
	} {
		require.Equal(t, values, allPlanes(t, mustOpen(t, build(littleEndian, values, grey(2, 1, field)))))
	}
	// The directory follows the only page here, and must not be taken for the others.
	f := mustOpen(t, build(littleEndian, values[:2], grey(2, 1, ifd.Text(270, "ImageJ=1.54f\nimages=3\n"))))
	require.EqualValues(t, 1, f.Frames)
	require.Contains(t, f.Warnings[0].Message, "3 frames")
}
