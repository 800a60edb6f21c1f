package tiff_test

import (
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/raster/rastertest"
	"github.com/uncv-go/uncv/internal/raster/tiff"
	"github.com/uncv-go/uncv/media"
)

// The tests have the tags by their numbers in TIFF 6.0, so that a wrong constant shows.
const (
	subfileType, width, height, bitsPerSample, compression, photometric ifd.Tag = 254, 256, 257, 258, 259, 262
	stripOffsets, samplesPerPixel, rowsPerStrip, stripSizes, planar     ifd.Tag = 273, 277, 278, 279, 284
	predictor, tileWidth, tileHeight, tileOffsets, tileSizes            ifd.Tag = 317, 322, 323, 324, 325
	subDirectories, extraSamples, sampleFormat, subsampling             ifd.Tag = 330, 338, 339, 530
)

func shorts(tag ifd.Tag, values ...int64) ifd.Field { return ifd.Ints(tag, ifd.Short, values...) }

func longs(tag ifd.Tag, values ...int64) ifd.Field { return ifd.Ints(tag, ifd.Long, values...) }

// dataStart is where [build] puts the pixels.
const dataStart = 16

// grey returns a page of 8-bit grey in one strip at dataStart. Other fields replace its own.
func grey(w, h int64, other ...ifd.Field) ifd.Directory {
	page := ifd.Directory{
		longs(width, w), longs(height, h), shorts(bitsPerSample, 8), shorts(photometric, 1),
		longs(stripOffsets, dataStart),
	}
	for _, field := range other {
		page = append(page.Without(field.Tag), field)
	}
	return page
}

// build returns a file with some bytes at dataStart, and the directories after them.
func build(form ifd.Form, data []byte, pages ...ifd.Directory) []byte {
	end := dataStart + (len(data)+1)&^1
	file := make([]byte, end)
	copy(file, form.Header(int64(end)))
	copy(file[dataStart:], data)
	return slices.Concat(file, form.Chain(int64(end), pages...))
}

var (
	littleEndian = ifd.Form{}
	bigEndian    = ifd.Form{BigEndian: true}
)

func open(file []byte, options raster.Options) (*raster.File, error) {
	return tiff.Format.Read(media.DataOf(file), options)
}

func mustOpen(t *testing.T, file []byte) *raster.File {
	t.Helper()
	f, err := open(file, raster.Options{})
	require.NoError(t, err)
	return f
}

func load(t *testing.T, path string) []byte {
	t.Helper()
	file, err := os.ReadFile(path)
	require.NoError(t, err)
	return file
}

func firstFrame(t *testing.T, file []byte) (*media.Picture, []byte) {
	t.Helper()
	p, planes, err := rastertest.Bands(mustOpen(t, file), 0)
	require.NoError(t, err)
	return p, planes
}

// kinds returns a picture's components without how they are stored, such as "R8 G8 B8".
func kinds(p *media.Picture) (text string) {
	for _, c := range p.Layout.Components {
		c.AlignSize = 0
		text += " " + c.String()
	}
	return text[1:]
}
