package npy

import (
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/rastertest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// saveArrays saves each type in both byte orders and both orders of axes, and beside it its bands as planes.
const saveArrays = `
import itertools
random = numpy.random.default_rng(1)
shapes = itertools.cycle([(3, 5), (3, 5, 1), (3, 5, 3), (2, 3, 5, 2), (4, 2, 7)])
versions = itertools.cycle([(1, 0), (2, 0), (3, 0)])
for code, order, axes in itertools.product(sys.argv[2:], "<>", "CF"):
    shape = next(shapes)
    size = numpy.prod(shape) * numpy.dtype(code).itemsize
    a = random.integers(0, 2 if code == "b1" else 120, size, "u1").view(order + code).reshape(shape)
    name = "%s/%s-%d%s" % (sys.argv[1], code, order == "<", axes)
    with open(name + ".npy", "wb") as f:
        numpy.lib.format.write_array(f, numpy.asarray(a, order=axes), next(versions))
    numpy.moveaxis(numpy.atleast_3d(a), -1, -3).astype("<" + code).tofile(name + ".planes")
`

func TestArraysThatNumPyWrites(t *testing.T) {
	components := map[string]string{
		"b1": "1", "u1": "8", "u2": "16", "u4": "32", "u8": "64", "i1": "8s", "i2": "16s", "i4": "32s", "i8": "64s",
		"f2": "16f", "f4": "32f", "f8": "64f", "c8": "64c", "c16": "128c",
	}
	args := []string{t.TempDir()}
	for code := range components {
		args = append(args, code)
	}
	slices.Sort(args[1:])
	kit.Python(t, []string{"numpy"}, saveArrays, args...)
	paths, _ := filepath.Glob(args[0] + "/*.npy")
	require.Len(t, paths, 4*len(components))
	for _, path := range paths {
		file, err := rastertest.Open(t, Format, kit.Load(t, path), raster.Options{})
		require.NoError(t, err, path)
		p, values := rastertest.AllBands(t, file)
		assert.Equal(t, kit.Load(t, strings.TrimSuffix(path, "npy")+"planes"), values, path)
		code, _, _ := strings.Cut(filepath.Base(path), "-")
		assert.Equal(t, components[code], p.Layout.Planes()[0].String()[1:], path)
		assert.Empty(t, file.Extras, path)
	}
}

func arrayFile(descr, order, shape string, values []byte) []byte {
	text := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, order, shape)
	return slices.Concat([]byte(magic), []byte{1, 0, byte(len(text)), 0}, []byte(text), values)
}

func TestWhatBandsAreTakenToBe(t *testing.T) {
	for _, c := range []struct {
		descr, shape, layout string
		notes                int
	}{
		{descr: "|u1", shape: "2L, 3L", layout: "M8"},
		{descr: "|u1", shape: "1, 1, 2", layout: "M8,M8"},
		{descr: "|u1", shape: "1, 1, 3", layout: "rgb24"},
		{descr: "<u2", shape: "1, 1, 4", layout: "R16@2,G16@2,B16@2,A16@2:le", notes: 1},
		{descr: ">f4", shape: "1, 1, 3", layout: "R32f,G32f,B32f"},
		{descr: ">i2", shape: "1, 1, 3", layout: "M16s,M16s,M16s"},
	} {
		content := arrayFile("'"+c.descr+"'", "False", c.shape, make([]byte, 12))
		file, err := rastertest.Open(t, Format, content, raster.Options{})
		require.NoError(t, err, c)
		p, _ := rastertest.AllBands(t, file)
		assert.True(t, pixfmt.MustParse(c.layout).SameBytes(p.Layout), "%v is %v", c, p.Layout)
		assert.Len(t, file.Warnings, c.notes, c)
	}
}

func TestAnyByteButZeroIsTrue(t *testing.T) {
	file, err := rastertest.Open(t, Format, arrayFile("'|b1'", "False", "1, 3", []byte{0, 2, 255}), raster.Options{})
	require.NoError(t, err)
	_, values := rastertest.AllBands(t, file)
	assert.Equal(t, []byte{0, 1, 1}, values)
}

func TestARegionOfALargeArrayInFortranOrder(t *testing.T) {
	// Columns lie too far apart to be read together, and are longer than one read.
	const height, width = 70000, 3
	stored := kit.Noise(1, height*width)
	content := arrayFile("'|u1'", "True", fmt.Sprint(height, ",", width), stored)
	file, err := rastertest.Open(t, Format, content, raster.Options{})
	require.NoError(t, err)
	f, err := file.Frame(0)
	require.NoError(t, err)
	for _, region := range []image.Rectangle{image.Rect(1, 5, 3, 9), image.Rect(0, 0, width, height)} {
		planes := new(native.Buffer).Planes(f.Picture.Layout.Planes(), region)
		require.NoError(t, f.Values.ReadRegion(planes, region))
		var want []byte
		for y := region.Min.Y; y < region.Max.Y; y++ {
			for x := region.Min.X; x < region.Max.X; x++ {
				want = append(want, stored[x*height+y])
			}
		}
		assert.Equal(t, want, planes[0].Data)
	}
}

var refused = []struct {
	content []byte
	kind    error
	words   string
}{
	{arrayFile("[('x', '<u2')]", "False", "2, 2", nil), media.ErrUnsupported, "structured"},
	{arrayFile("'|O'", "False", "2, 2", nil), media.ErrUnsupported, "Python objects"},
	{arrayFile("'<U3'", "False", "2, 2", nil), media.ErrUnsupported, "strings"},
	{arrayFile("'<f16'", "False", "2, 2", nil), media.ErrUnsupported, "long doubles"},
	{arrayFile("''", "False", "2, 2", nil), media.ErrUnsupported, "unknown type"},
	{arrayFile("'|u1'", "False", "4,", nil), media.ErrUnsupported, "two to four axes"},
	{arrayFile("'|u1'", "False", "0, 2", nil), media.ErrUnsupported, "empty"},
	{arrayFile("'<u8'", "False", "2000000000, 2000000000", nil), media.ErrUnsupported, "too large"},
	{arrayFile("'|u1'", "False", "1000000, 1000000", nil), media.ErrLimit, "pixels"},
	{arrayFile("'|u1'", "False", "1, 1, 5000", nil), media.ErrLimit, "components"},
	{arrayFile("'|u1'", "False", "2, -2", nil), media.ErrMalformed, `"-2"`},
	{arrayFile("'|u1'", "None", "2, 2", nil), media.ErrMalformed, "lacks"},
	{arrayFile("'|u1'", "False", "2, 2", []byte{1, 2, 3}), media.ErrTruncated, "needs 4 bytes, and has 3"},
	{arrayFile("'|u1'", "False", "2, 2", nil)[:20], media.ErrTruncated, "header"},
	{[]byte(magic + "\x04\x00\x00\x00\x00\x00"), media.ErrUnsupported, "version 4.0"},
}

func TestWhatIsRefused(t *testing.T) {
	for _, c := range refused {
		_, err := rastertest.Open(t, Format, c.content, raster.Options{})
		assert.ErrorIs(t, err, c.kind, c.words)
		assert.ErrorContains(t, err, c.words)
	}
}

func TestAFileThatIsLongerOrShorterThanItsArray(t *testing.T) {
	one := arrayFile("'|u1'", "False", "3, 1, 2, 1", []byte("abcdef"))
	file, err := rastertest.Open(t, Format, slices.Concat(one, one), raster.Options{})
	require.NoError(t, err)
	rest := fmt.Sprintf("what follows the last picture (%d bytes)", len(one))
	assert.Equal(t, []string{rest}, rastertest.ExtraNames(file))

	file, err = rastertest.Open(t, Format, one[:len(one)-1], raster.Options{Salvage: true})
	require.NoError(t, err)
	_, values := rastertest.AllBands(t, file)
	assert.Equal(t, "abcd", string(values))
	assert.True(t, file.Warnings[0].Loss)
}

func TestTheSmallestTypeThatHoldsAllBands(t *testing.T) {
	for bands, want := range map[string]string{
		"M1": "b1", "M2": "u1", "R5,G6,B5": "u1", "M12": "u2", "M24": "u4", "M12s": "i2", "M8,M8s": "i2",
		"M8,D16f": "f2", "M16,D16f": "f4", "M32,M32f": "f8", "M32c": "c8", "M128": "", "M64,M8s": "", "M8,M64c": "",
	} {
		got, err := typeFor(pixfmt.MustParse(bands).Components)
		assert.Equal(t, want, got.code, bands)
		assert.Equal(t, want == "", err != nil, bands)
	}
}

func TestFramesOfOneArrayMustBeAlike(t *testing.T) {
	w := NewWriter(new(kit.Memory))
	_, err := w.Add(media.NewPicture(pixfmt.MustParse("M8"), 2, 3))
	require.NoError(t, err)
	_, err = w.Add(media.NewPicture(pixfmt.MustParse("M8"), 3, 2))
	assert.ErrorContains(t, err, "change in size or type")
}

func FuzzRead(f *testing.F) {
	seeds := [][]byte{
		arrayFile("'>c8'", "True", "2, 1, 2, 2", kit.Noise(1, 64)),
		arrayFile("'|b1'", "False", "2, 2, 3", kit.Noise(2, 14)),
	}
	for _, c := range refused {
		seeds = append(seeds, c.content)
	}
	rastertest.Fuzz(f, Format, seeds...)
}
