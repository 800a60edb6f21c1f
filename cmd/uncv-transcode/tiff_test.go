package main

import (
	"crypto/md5"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// scannedPictures has tifffile write a picture of each kind, and prints the MD5 of its planes.
const scannedPictures = `
import hashlib
noise = numpy.random.default_rng(1)
def write(name, dtype, planes, **options):
    values = noise.uniform(-3000, 3000, (24, 32, len(planes))).astype("int16").astype(dtype)
    tifffile.imwrite(name, values.squeeze(), **options)
    print(name, hashlib.md5(values.transpose(2, 0, 1)[planes].tobytes()).hexdigest())
GBR = [1, 2, 0]
write("tiled.tif", "uint8", GBR, tile=(16, 16))
write("signed.tif", "int16", [0])
write("float.tif", "float32", [0])
write("big.tif", "uint8", GBR, bigtiff=True)
write("five.tif", "uint16", [0, 1, 2, 3, 4], photometric="minisblack", planarconfig="contig")
write("cmyk.tif", "uint8", [0, 1, 2, 3], photometric="separated")
write("infrared.tif", "uint8", [3] + GBR, photometric="rgb", extrasamples=[0])
write("premultiplied.tif", "uint8", GBR + [3], photometric="rgb", extrasamples=[1])
write("turned.tif", "uint8", GBR, extratags=[(274, "H", 1, 6)])
write("sensor.dng", "uint16", [0], photometric="cfa", extratags=[(33421, "H", 2, (2, 2)),
    (33422, "B", 4, (0, 1, 1, 2)), (50706, "B", 4, (1, 4, 0, 0)), (50714, "H", 1, 256), (50717, "H", 1, 4095)])
`

func TestTIFFsOfScannersAndSensors(t *testing.T) {
	t.Chdir(t.TempDir())
	digests := map[string]string{}
	for line := range strings.Lines(kit.Python(t, []string{"numpy", "tifffile"}, scannedPictures)) {
		name, digest, _ := strings.Cut(strings.TrimSpace(line), " ")
		digests[name] = digest
	}
	pictures := map[string]*media.Picture{}
	for name, want := range map[string]string{
		"tiled.tif":         "[G8 B8 R8]",
		"signed.tif":        "[M16s]",
		"float.tif":         "[M32f]",
		"big.tif":           "[G8 B8 R8]",
		"five.tif":          "[M16 M16 M16 M16 M16]",
		"cmyk.tif":          "[C8 Mg8 Ye8 K8]",
		"infrared.tif":      "[M8 G8 B8 R8]",
		"premultiplied.tif": "[G8 B8 R8 A8]",
		"turned.tif":        "[G8 B8 R8]",
		"sensor.dng":        "[FA16]",
	} {
		said := succeed(t, "--verify "+name+" "+name+".heif").stderr
		require.Equal(t, []string{digests[name]}, hashes(t, name+".heif"), name)
		require.Equal(t, name == "premultiplied.tif", strings.Contains(said, "warning"), said)
		pictures[name] = storedPicture(t, name+".heif")
		require.Equal(t, want, fmt.Sprint(pictures[name].Layout.Planes()))
		require.Nil(t, pictures[name].Colour, "no gamma is made up")
	}
	require.Equal(t, media.Orientation{Turns: 3}, pictures["turned.tif"].Orientation)
	require.Equal(t, []media.Level{{Clip: true, Black: 256, White: 4095}}, pictures["sensor.dng"].Levels)
	require.Len(t, pictures["sensor.dng"].Pattern.Cells, 4)

	require.Equal(t, []string{digests["tiled.tif"]}, hashes(t, "--item 1 tiled.tif"))

	succeed(t, "--strict premultiplied.tif kept.tif")
	require.Contains(t, kit.Run(t, "tiffinfo", "kept.tif"), "<assoc-alpha>")

	require.Contains(t, succeed(t, "sensor.dng seen.tif").stderr, "demosaiced")
	succeed(t, "--stored --verify sensor.dng stored.tif")
	require.Equal(t, []string{digests["sensor.dng"]}, hashes(t, "stored.tif"))

	succeed(t, "--components 4,2,0 five.tif view.tif")
	require.Contains(t, kit.Run(t, "tiffinfo", "view.tif"), "RGB color")
	succeed(t, "--verify --components 4,2 five.tif two.tif")
	require.Contains(t, kit.Run(t, "tiffinfo", "two.tif"), "Samples/Pixel: 2")

	succeed(t, "--verify --region 9x7+12+13 tiled.tif part.tif")
	same := "print(numpy.array_equal(tifffile.imread('tiled.tif')[13:20, 12:21], tifffile.imread('part.tif')))"
	require.Equal(t, "True\n", kit.Python(t, []string{"numpy", "tifffile"}, same))
}

func TestSignedValuesReachATIFFAsTheyAre(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.raw", kit.Hex("ff9c 0064"))
	succeed(t, "--input-layout M16s --size 2x1 in.raw signed.heif")
	succeed(t, "--strict --verify signed.heif out.tif")
	values := kit.Python(t, []string{"tifffile"}, "a = tifffile.imread('out.tif'); print(a.dtype, a.tolist())")
	require.Equal(t, "int16 [[-100, 100]]\n", values)

	streamed := succeed(t, "--format tiff signed.heif -").stdout
	written, err := os.ReadFile("out.tif")
	require.NoError(t, err)
	require.Equal(t, md5.Sum(written), md5.Sum([]byte(streamed)))
}

func TestTheColourOfAPhotographIsNoLossInATIFF(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.raw", kit.Noise(1, 24))
	const input = "-y --input-layout yuv420p --size 4x4 --range full --matrix smpte170m --transfer srgb "
	succeed(t, input+"--primaries bt709 in.raw usual.heif")
	succeed(t, "--strict --verify usual.heif usual.tif")
	succeed(t, input+"--primaries bt2020 in.raw wide.heif")
	require.Contains(t, refuse(t, statusFailed, "--strict wide.heif wide.tif"), "colour")
}

func TestWhatATIFFDoesNotKeepIsSaid(t *testing.T) {
	t.Chdir(t.TempDir())
	put(t, "in.raw", kit.Noise(1, 48))
	for _, c := range []struct{ input, options, warning, layout string }{
		{"yuv422p16le --size 6x2", "", "RGB", "[G16 B16 R16]"},
		{"yuv422p16le --size 6x2", "--stored --verify", "chroma is repeated", "[Y16 Cb16 Cr16]"},
		{"rgb565le --size 6x4", "--verify", "scaled up", "[G8 B8 R8]"},
		{"R8,G8,B8,D8 --size 6x2", "--verify", "does not say what its components are", "[M8 G8 B8 R8]"},
		{"M8,M16s --size 4x4", "--verify", "", "[M16s M16s]"},
	} {
		said := succeed(t, "-y --input-layout "+c.input+" "+c.options+" in.raw out.tif").stderr
		require.Contains(t, said, c.warning, c.input)
		succeed(t, "-y out.tif back.heif")
		require.Equal(t, c.layout, fmt.Sprint(storedPicture(t, "back.heif").Layout.Planes()))
	}
	require.Contains(t, refuse(t, statusUsage, "--compress brotli back.heif new.tif"), "lzw")
	require.Contains(t, refuse(t, statusUsage, "--compress lzw out.tif new.heif"), "brotli")
}
