package transcode

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

const describedTIFFs = `
import os
os.chdir(sys.argv[1])
a = numpy.arange(24, dtype='uint8').reshape(4, 6)
tifffile.imwrite('plain.tif', a)
tifffile.imwrite('imagej.tif', a, imagej=True)
tifffile.imwrite('scan.tif', a, byteorder='>', bigtiff=True, metadata=None, description='The harbour',
    resolution=(600, 600), datetime='2001:02:03 04:05:06', extratags=[
    (315, 's', 0, 'Ada', True),
    (50706, 'B', 4, (1, 4, 0, 0), True),
    (50721, '2i', 3, (1, 2, -3, 4, 5, 1), True),
    (33723, 'I', 2, (0x1c025000, 0x03426f62), True)])
`

func TestTheTagsOfATIFFComeBackFromHEIF(t *testing.T) {
	folder := t.TempDir()
	kit.Python(t, []string{"numpy", "tifffile"}, describedTIFFs, folder)
	for _, name := range []string{"plain.tif", "imagej.tif"} {
		image := exactly(t, filepath.Join(folder, name), "a.heif", Options{})
		assert.Len(t, opened(t, image).Items, 1, name)
	}
	scan := filepath.Join(folder, "scan.tif")
	image := exactly(t, scan, "a.heif", Options{})
	back := exactly(t, image, "back.tif", Options{})
	_, err := Verify(t.Context(), scan, back, Input{})
	require.NoError(t, err)
	for _, tags := range kit.Exiftool(t, image, back) {
		for name, want := range map[string]string{
			"IFD0:ImageDescription": `"The harbour"`, "IFD0:XResolution": "600", "IFD0:Artist": `"Ada"`,
			"IFD0:ModifyDate": `"2001:02:03 04:05:06"`, "IFD0:ColorMatrix1": `"0.5 -0.75 5"`,
			"IPTC:By-line": `"Bob"`, "IFD0:DNGVersion": "",
		} {
			assert.Equal(t, want, tags[name], "%s of %s", name, tags["SourceFile"])
		}
	}
}

// imageWithExif is a grey picture that irot turns a quarter anticlockwise.
func imageWithExif(t *testing.T, fields ...ifd.Field) string {
	t.Helper()
	picture := kit.Item{Width: 4, Height: 2, Data: make([]byte, 8)}
	picture.Essential = slices.Concat(kit.Grey(), kit.Box("irot", []byte{1}))
	block := slices.Concat(kit.U32(6), []byte("Exif\x00\x00"), ifd.Form{}.File(fields))
	return kit.Save(t, "a.heif", kit.HEIF(nil, picture, kit.Item{Type: "Exif", Data: block}))
}

func TestExifNeverOverridesWhatATIFFSaysOfItsPixels(t *testing.T) {
	input := imageWithExif(t, ifd.Text(315, "Ada"), ifd.Ints(274, ifd.Short, 3), ifd.Ints(256, ifd.Short, 999),
		ifd.Ints(259, ifd.Short, 6), ifd.Ints(50706, ifd.Byte, 1, 4, 0, 0))
	tags := kit.Exiftool(t, exactly(t, input, "a.tif", Options{}))[0]
	for name, want := range map[string]string{
		"IFD0:Artist": `"Ada"`, "IFD0:Orientation": "8", "IFD0:ImageWidth": "4", "IFD0:Compression": "1",
		"File:FileType": `"TIFF"`,
	} {
		assert.Equal(t, want, tags[name], name)
	}
}

func TestWhatATIFFCannotTakeOfExifIsNamed(t *testing.T) {
	// The note's one field lies outside it.
	note := ifd.Field{Tag: 37500, Type: ifd.Undefined, Value: kit.Hex("0100 0600 0200 08000000 00100000 00000000")}
	input := imageWithExif(t, ifd.Text(315, "Ada"), ifd.Field{Tag: 34665, Child: ifd.Directory{note}})
	_, losses := convertTo(t, input, "a.tif", Options{Verify: true})
	assert.Equal(t, []string{"the Exif is kept without the maker note"}, losses)
}
