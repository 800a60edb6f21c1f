package fits

import (
	"bytes"
	"fmt"
	"image"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/rastertest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// saveImages saves an image of each type, and beside it the values that astropy reads, little-endian.
const saveImages = `
from astropy.io import fits
random = numpy.random.default_rng(1)
def save(name, *units, read=0):
    fits.HDUList(list(units)).writeto(name + ".fits", checksum=True)
    a = fits.getdata(name + ".fits", read)
    a.astype(a.dtype.newbyteorder("<")).tofile(name + ".values")
def noise(code, *shape):
    if code[0] == "f":
        return random.normal(size=shape).astype(code)
    return random.integers(0, 256, numpy.prod(shape) * int(code[1]), "u1").view(code).reshape(shape)
for code in "u1 i1 u2 i2 u4 i4 u8 i8 f4 f8".split():
    save(code, fits.PrimaryHDU(noise(code, 3, 5)))
save("counts", fits.PrimaryHDU(numpy.array([[1006, 3997], [2000, 3000]], "u2")))
save("cube", fits.PrimaryHDU(noise("u2", 4, 3, 5)))
save("series", fits.PrimaryHDU(noise("i2", 2, 4, 3, 5)))
save("spectrum", fits.PrimaryHDU(noise("f4", 7)))
table = fits.BinTableHDU.from_columns([fits.Column("a", "PJ()", array=[[1] * 900, [2]])], name="STARS")
science, errors = fits.ImageHDU(noise("i2", 3, 5), name="SCI"), fits.ImageHDU(noise("i2", 3, 5), name="ERR")
primary = fits.PrimaryHDU()
primary.header["OBJECT"] = "Barnard's loop " * 7
save("science", primary, table, science, errors, read=2)
save("errors", primary, table, science, errors, read=3)
save("compressed", fits.PrimaryHDU(), fits.CompImageHDU(noise("i2", 8, 8)), read=1)
`

func TestFilesThatAstropyWrites(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.Python(t, []string{"numpy", "astropy"}, saveImages)
	open := func(name string, item media.ItemID) (*raster.File, error) {
		return rastertest.Open(t, Format, kit.Load(t, name+".fits"), raster.Options{Item: item})
	}
	for name, c := range map[string]struct {
		components string
		frames     int64
		item       media.ItemID
	}{
		"u1": {"M8", 1, 0}, "u2": {"M16", 1, 0}, "u4": {"M32", 1, 0}, "u8": {"M64", 1, 0},
		"i1": {"M8s", 1, 0}, "i2": {"M16s", 1, 0}, "i4": {"M32s", 1, 0}, "i8": {"M64s", 1, 0},
		"f4": {"M32f", 1, 0}, "f8": {"M64f", 1, 0}, "counts": {"M16", 1, 0}, "spectrum": {"M32f", 1, 0},
		"cube":    {"M16,M16,M16,M16", 1, 0},
		"series":  {"M16s,M16s,M16s,M16s", 2, 0},
		"science": {"M16s", 1, 0},
		"errors":  {"M16s", 1, 4},
	} {
		file, err := open(name, c.item)
		require.NoError(t, err, name)
		p, values := rastertest.AllBands(t, file)
		assert.Equal(t, kit.Load(t, name+".values"), values, name)
		assert.Equal(t, c.components+":interleave=component", p.Layout.String(), name)
		assert.Equal(t, c.frames, file.Frames, name)
		assert.Empty(t, file.Extras, name)
		assert.Empty(t, file.Warnings, name)
	}

	file, err := open("counts", 0)
	require.NoError(t, err)
	_, values := rastertest.AllBands(t, file)
	assert.Equal(t, []byte{1006 % 256, 1006 / 256, 3997 % 256, 3997 / 256}, values[:4])
	assert.Empty(t, file.Tags, "a plain file has nothing to lose")
	assert.Empty(t, file.Images)

	file, err = open("science", 0)
	require.NoError(t, err)
	assert.Equal(t, []string{"2 table STARS false", "3 image SCI true", "4 image ERR false"}, imagesOf(file))
	longText := strings.TrimSpace(strings.Repeat("Barnard's loop ", 7))
	assert.Contains(t, file.Tags, media.Tag{Key: "OBJECT", Value: longText})
	_, err = open("science", 2)
	assert.ErrorContains(t, err, "item 2 (table STARS) is not an image")
	_, err = open("science", 5)
	assert.ErrorContains(t, err, "there is no item 5")

	_, err = open("compressed", 0)
	assert.ErrorIs(t, err, media.ErrUnsupported)
	assert.ErrorContains(t, err, `tile-compressed FITS image ("RICE_1")`)
}

func imagesOf(file *raster.File) (list []string) {
	for _, i := range file.Images {
		list = append(list, fmt.Sprint(i.ID, " ", i.Role, " ", i.IsFrame))
	}
	return list
}

// unitOf makes a unit of cards such as "NAXIS=2", which semicolons part. Its data is filled up to a block.
func unitOf(cards, data string) []byte {
	var out []byte
	for line := range strings.SplitSeq(cards+";END", ";") {
		if keyword, value, hasValue := strings.Cut(line, "="); hasValue {
			line = fmt.Sprintf("%-8s= %s", keyword, value)
		}
		out = fmt.Appendf(out, "%-80s", line)
	}
	out = append(out, bytes.Repeat([]byte(" "), (blockSize-len(out)%blockSize)%blockSize)...)
	return slices.Concat(out, []byte(data), make([]byte, (blockSize-len(data)%blockSize)%blockSize))
}

const (
	twoBytes  = "BITPIX=8;NAXIS=2;NAXIS1=2;NAXIS2=1"
	primary   = "SIMPLE=T;" + twoBytes
	extension = "XTENSION='IMAGE';" + twoBytes + ";PCOUNT=0;GCOUNT=1"
	oneShort  = "SIMPLE=T;BITPIX=16;NAXIS=2;NAXIS1=1;NAXIS2=1"
	cube      = "SIMPLE=T;BITPIX=8;NAXIS=3;NAXIS1=1;NAXIS2=1;NAXIS3=3"
)

func opened(t *testing.T, units ...[]byte) (*raster.File, *media.Picture, string) {
	t.Helper()
	file, err := rastertest.Open(t, Format, slices.Concat(units...), raster.Options{})
	require.NoError(t, err)
	p, values := rastertest.AllBands(t, file)
	return file, p, string(values)
}

func TestOnlyTheOffsetThatSaysUnsignedIsApplied(t *testing.T) {
	for cards, c := range map[string]struct{ component, values, extra string }{
		"BZERO=3.2768D4 / unsigned;BSCALE=1.0": {"M16", "\x02\x81", ""},
		"BZERO=0.0E0;BSCALE=1.":                {"M16s", "\x02\x01", ""},
		"BZERO=32767":                          {"M16s", "\x02\x01", "the FITS scaling (BSCALE 1, BZERO 32767)"},
		"BZERO=32768;BSCALE=0.5":               {"M16s", "\x02\x01", "the FITS scaling (BSCALE 0.5, BZERO 32768)"},
		"BLANK=-1":                             {"M16s", "\x02\x01", "the FITS mark of missing pixels (BLANK -1)"},
	} {
		file, p, values := opened(t, unitOf(oneShort+";"+cards, "\x01\x02"))
		assert.Equal(t, c.component, p.Layout.Components[0].String(), cards)
		assert.Equal(t, c.values, values, cards)
		assert.Equal(t, c.extra, strings.Join(rastertest.ExtraNames(file), ""), cards)
	}
	assert.False(t, equals("9223372036854775807", 1<<63))
}

func TestUnsignedValuesMayBeReadFromAnyByte(t *testing.T) {
	const cards = "SIMPLE=T;BITPIX=32;NAXIS=1;NAXIS1=2;BZERO=2147483648"
	file, _, _ := opened(t, unitOf(cards, "\x01\x02\x03\x04\x85\x06\x07\x08"))
	f, err := file.Frame(0)
	require.NoError(t, err)
	part, err := f.Data.Slice(3, 3).Bytes()
	require.NoError(t, err)
	assert.Equal(t, []byte{4, 5, 6}, part)
}

func TestTheFirstRowIsTheBottomOne(t *testing.T) {
	_, p, _ := opened(t, unitOf(primary, "ab"))
	assert.Equal(t, image.Pt(1, -1), p.Orientation.Apply(image.Pt(1, 1)))
	_, p, _ = opened(t, unitOf(primary+";ROWORDER='TOP-DOWN'", "ab"))
	assert.Zero(t, p.Orientation)
}

func TestWhatAThirdAxisIs(t *testing.T) {
	for kind, c := range map[string]struct {
		components string
		frames     int64
	}{"WAVE": {"M8,M8,M8", 1}, "RGB ": {"R8,G8,B8", 1}, "TIME": {"M8", 3}} {
		file, p, values := opened(t, unitOf(cube+";CTYPE3='"+kind+"'", "abc"))
		assert.Equal(t, c.components+":interleave=component", p.Layout.String())
		assert.Equal(t, c.frames, file.Frames, kind)
		assert.Equal(t, "abc", values, kind)
	}
	file, _, _ := opened(t, unitOf(strings.Replace(cube, "NAXIS3=3", "NAXIS3=5000", 1), strings.Repeat("a", 5000)))
	assert.EqualValues(t, 5000, file.Frames, "so many planes cannot be bands")
}

func TestCardsAreTagsOrExtras(t *testing.T) {
	file, _, _ := opened(t, unitOf(primary+";EXPTIME=30.0 / seconds;OBJECT='a/b''c  ';HISTORY one;HISTORY two;"+
		"DATE='2020-01-01';CRVAL1=83.6;CD1_1=0.1;COMMENT   FITS (Flexible Image Transport System) format is", "ab"))
	assert.Equal(t, []media.Tag{
		{Key: "EXPTIME", Value: "30.0"}, {Key: "OBJECT", Value: "a/b'c"}, {Key: "HISTORY", Value: "one\ntwo"},
	}, file.Tags)
	assert.Equal(t, []string{"the FITS world coordinate system"}, rastertest.ExtraNames(file))
	moved, _, _ := opened(t, unitOf(primary+";CRVAL1=83.7;CD1_1=0.1", "ab"))
	assert.NotEqual(t, file.Extras, moved.Extras)
}

func TestExtensionsThatAreAlikeAndHaveNoNameAreFrames(t *testing.T) {
	file, _, values := opened(t, unitOf(primary, "ab"), unitOf(extension+";AIRMASS=2", "cd"),
		unitOf(extension+";BSCALE=2", "ef"), []byte("more"))
	assert.Equal(t, "abcd", values)
	assert.Equal(t, []string{"1 image true", "2 image true", "3 image false"}, imagesOf(file))
	assert.Equal(t, []string{"the FITS header of each later frame", "what follows the last picture (4 bytes)"},
		rastertest.ExtraNames(file))
}

func TestTheLastBlockNeedNotBeFilled(t *testing.T) {
	_, _, values := opened(t, unitOf(primary, "ab")[:blockSize+2])
	assert.Equal(t, "ab", values)
}

var refused = []struct {
	content []byte
	kind    error
	words   string
}{
	{unitOf(primary, "ab")[:100], media.ErrTruncated, "no end"},
	{unitOf(primary, "ab")[:blockSize+1], media.ErrTruncated, "needs 2 bytes, and has 1"},
	{append(unitOf(primary, "ab"), "XTEN"...), media.ErrTruncated, "no end"},
	{slices.Concat(unitOf(primary, "ab"), unitOf(extension, "")), media.ErrTruncated, "needs 2 bytes"},
	{unitOf("SIMPLE=T;BITPIX=64;NAXIS=2;NAXIS1=4294967296;NAXIS2=4294967296", ""), media.ErrTruncated, "needs"},
	{unitOf("SIMPLE=T;BITPIX=12;NAXIS=0", ""), media.ErrMalformed, `BITPIX is "12"`},
	{unitOf("SIMPLE=T;BITPIX=8;NAXIS=2;NAXIS1=2", ""), media.ErrMalformed, "NAXIS2"},
	{unitOf("SIMPLE=T;BITPIX=8;NAXIS=0", ""), media.ErrUnsupported, "holds no image"},
	{
		unitOf("SIMPLE=T;BITPIX=8;NAXIS=2;NAXIS1=0;NAXIS2=1;GROUPS=T;PCOUNT=1;GCOUNT=2", "abcd"),
		media.ErrUnsupported, "holds no image",
	},
}

func TestWhatIsRefused(t *testing.T) {
	for _, c := range refused {
		_, err := rastertest.Open(t, Format, c.content, raster.Options{})
		assert.ErrorIs(t, err, c.kind, c.words)
		assert.ErrorContains(t, err, c.words)
	}
	for _, limit := range []media.Limit{media.LimitPixels, media.LimitMetadataBytes} {
		_, err := rastertest.Open(t, Format, unitOf(primary, "ab"), raster.Options{Limits: media.Limits{limit: 1}})
		assert.ErrorContains(t, err, string(limit))
	}
}

func FuzzRead(f *testing.F) {
	seeds := [][]byte{
		slices.Concat(unitOf(primary+";A='b&';CONTINUE  'c'", "ab"), unitOf(extension, "cd")),
		unitOf(oneShort+";BZERO=32768;CRVAL1=1", "ab"),
		unitOf(cube+";CTYPE3='RGB'", "abc"),
	}
	for _, c := range refused {
		seeds = append(seeds, c.content)
	}
	rastertest.Fuzz(f, Format, seeds...)
}
