//go:build cgo

package bindings

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

var withCodecs = transcode.Input{Codecs: Codecs{}}

// convertStill returns the losses of a job.
func convertStill(t *testing.T, input, output string, options transcode.Options) (losses []string) {
	t.Helper()
	CaptureLog()
	options.Codecs = Codecs{}
	options.NoSync = true
	options.Overwrite = true
	options.Warn = func(w media.Warning) {
		if w.Loss {
			losses = append(losses, w.Message)
		}
	}
	_, err := transcode.Convert(t.Context(), input, output, options)
	require.NoError(t, err, "%s to %s", input, output)
	return losses
}

// greyCard has six values: 1, 2, 3 above 4, 5, 6.
var greyCard = &image.Gray{Pix: []byte{1, 2, 3, 4, 5, 6}, Stride: 3, Rect: image.Rect(0, 0, 3, 2)}

func jpegWith(t *testing.T, segments ...[]byte) []byte {
	t.Helper()
	var file bytes.Buffer
	colours := &image.RGBA{Pix: kit.Noise(1, 32*16*4), Stride: 32 * 4, Rect: image.Rect(0, 0, 32, 16)}
	require.NoError(t, jpeg.Encode(&file, colours, nil))
	return slices.Insert(file.Bytes(), 2, slices.Concat(segments...)...)
}

func pngWith(t *testing.T, chunks ...[]byte) []byte {
	t.Helper()
	const headerEnd = 33
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, greyCard))
	return slices.Insert(file.Bytes(), headerEnd, slices.Concat(chunks...)...)
}

// cameraExif is big-endian, and has a maker note whose one offset counts from the start of the block.
func cameraExif(orientation, latitude int64) []byte {
	const noteSize = 30
	note := ifd.Field{Tag: 37500, Type: ifd.Undefined, Value: make([]byte, noteSize), At: func(offset int64) []byte {
		return slices.Concat(kit.U16(1, 6, 2), kit.U32(12, int(offset)+18, 0), []byte("IMG:Example\x00"))
	}}
	comment := ifd.Field{Tag: 37510, Type: ifd.Undefined, Value: []byte("UNICODE\x00\x00h\x00i")}
	return ifd.Form{BigEndian: true}.File(ifd.Directory{
		ifd.Text(271, "Canon"),
		ifd.Ints(274, ifd.Short, orientation),
		ifd.Ints(282, ifd.Rational, 300, 1),
		ifd.Ints(283, ifd.Rational, 300, 1),
		ifd.Ints(531, ifd.Short, 1),
		{Tag: 34665, Child: ifd.Directory{ifd.Ints(33434, ifd.Rational, 1, 250), note, comment}},
		{Tag: 34853, Child: ifd.Directory{ifd.Ints(2, ifd.Rational, latitude, 1, 30, 1, 0, 1)}},
	})
}

func xmpPacket(orientation int64) []byte {
	return fmt.Appendf(nil, `<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:tiff="http://ns.adobe.com/tiff/1.0/" tiff:Orientation="%d" tiff:Artist="Ada"/>
</rdf:RDF></x:xmpmeta>`, orientation)
}

func exifSegment(block []byte) []byte { return kit.Segment(0xE1, []byte("Exif\x00\x00"), block) }

func TestExifAndXMPReachHEIFAndTIFF(t *testing.T) {
	t.Chdir(t.TempDir())
	block, packet := cameraExif(6, 48), xmpPacket(6)
	byline := []byte("\x1c\x02\x50\x00\x03Bob")
	save(t, "a.jpg", jpegWith(t, exifSegment(block),
		kit.Segment(0xE1, []byte("http://ns.adobe.com/xap/1.0/\x00"), packet),
		kit.Segment(0xED, []byte("Photoshop 3.0\x008BIM"), kit.U16(1028, 0), kit.U32(len(byline)), byline)))
	save(t, "a.png", pngWith(t, kit.Chunk("eXIf", block),
		kit.Chunk("iTXt", []byte("XML:com.adobe.xmp\x00\x00\x00\x00\x00"), packet)))
	// This is a lossless picture of one pixel.
	pixel := kit.RIFFChunk("VP8L", kit.Hex("2f00000000 071011118888fe0700"))
	save(t, "a.webp", kit.RIFFChunk("RIFF", []byte("WEBP"), kit.RIFFChunk("VP8X", kit.Hex("0c000000 000000 000000")),
		pixel, kit.RIFFChunk("EXIF", block), kit.RIFFChunk("XMP ", packet)))

	var outputs []string
	for _, input := range []string{"a.jpg", "a.png", "a.webp"} {
		convertExactly(t, input, input+".heif")
		convertExactly(t, input, input+".tif")
		convertExactly(t, input+".tif", input+".tif.heif")
		convertExactly(t, input+".heif", input+".heif.tif")
		piped := transcode.Options{Strict: true}
		piped.Stdin = bytes.NewBuffer(kit.Load(t, input))
		convertStill(t, transcode.StandardStream, input+".piped.heif", piped)
		for _, ending := range []string{".heif", ".tif", ".tif.heif", ".heif.tif", ".piped.heif"} {
			outputs = append(outputs, input+ending)
		}
	}
	for i, tags := range kit.Exiftool(t, outputs...) {
		want := map[string]string{
			"IFD0:Make": `"Canon"`, "IFD0:XResolution": "300", "ExifIFD:ExposureTime": "0.004",
			"ExifIFD:UserComment": `"hi"`, "GPS:GPSLatitude": "48.5", "Canon:CanonImageType": `"IMG:Example"`,
			"XMP-tiff:Artist": `"Ada"`, "IFD0:Orientation": "6", "XMP-tiff:Orientation": "6", "ExifTool:Warning": "",
		}
		if strings.HasSuffix(outputs[i], ".heif") {
			want["QuickTime:Rotation"] = "270"
			want["IFD0:Orientation"] = tags["IFD0:Orientation"]
			want["XMP-tiff:Orientation"] = "1"
			assert.Contains(t, []string{"", "1"}, tags["IFD0:Orientation"], outputs[i])
			// Versions of exiftool count it in degrees or in quarter turns.
			tags["QuickTime:Rotation"] = strings.Replace(tags["QuickTime:Rotation"], "3", "270", 1)
		}
		if strings.HasPrefix(outputs[i], "a.jpg") {
			want["IPTC:By-line"] = `"Bob"`
		}
		for name, value := range want {
			assert.Equal(t, value, tags[name], "%s of %s", name, outputs[i])
		}
	}

	file, err := demux.Open("a.jpg.heif", demux.Options{})
	require.NoError(t, err)
	defer func() { require.NoError(t, file.Close()) }()
	require.Len(t, file.Items, 3)
	for _, item := range file.Items {
		if !item.Primary {
			assert.True(t, file.Item(item.Refers("cdsc")[0]).Primary)
		}
	}

	save(t, "moved.png", pngWith(t, kit.Chunk("eXIf", cameraExif(6, 49)),
		kit.Chunk("iTXt", []byte("XML:com.adobe.xmp\x00\x00\x00\x00\x00"), packet)))
	_, err = transcode.Verify(t.Context(), "moved.png", "a.png.heif.tif", withCodecs)
	require.ErrorContains(t, err, "(Exif)")
	_, err = transcode.Verify(t.Context(), "a.png", "a.png.heif.tif", withCodecs)
	require.NoError(t, err)
}

func TestEveryOrientationIsAppliedOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	// These are worked out from where Exif says that the first row and column are shown.
	shown := [][]byte{
		{1, 2, 3, 4, 5, 6}, {3, 2, 1, 6, 5, 4}, {6, 5, 4, 3, 2, 1}, {4, 5, 6, 1, 2, 3},
		{1, 4, 2, 5, 3, 6}, {4, 1, 5, 2, 6, 3}, {6, 3, 5, 2, 4, 1}, {3, 6, 2, 5, 1, 4},
	}
	for i, want := range shown {
		block := ifd.Form{}.File(ifd.Directory{ifd.Ints(274, ifd.Short, int64(i+1))})
		save(t, "a.png", pngWith(t, kit.Chunk("eXIf", block)))
		convertExactly(t, "a.png", "a.heif")
		convertExactly(t, "a.heif", "a.tif")
		for _, input := range []string{"a.png", "a.heif", "a.tif"} {
			convertExactly(t, input, "upright.pgm")
			assert.True(t, bytes.HasSuffix(kit.Load(t, "upright.pgm"), want), "orientation %d of %s", i+1, input)
		}
		save(t, "a.jpg", jpegWith(t, exifSegment(block)))
		assert.Equal(t, takeStock(t, "a.png").pictures[0].Orientation, takeStock(t, "a.jpg").pictures[0].Orientation)
	}
}

func TestTheImagesAfterAJPEGAreNotItsNextFrames(t *testing.T) {
	t.Chdir(t.TempDir())
	second := jpegWith(t)
	listing := func(kind int) []byte {
		entries := ifd.Field{Tag: 0xB002, Type: ifd.Undefined, Value: kit.Little32(0, 0, 0, 0, kind, len(second), 0, 0)}
		return jpegWith(t, kit.Segment(0xE2, []byte("MPF\x00"), ifd.Form{}.File(ifd.Directory{entries})))
	}
	const preview = 0x010002
	for _, c := range []struct {
		file   []byte
		frames int
		extra  string
	}{
		{slices.Concat(listing(0), second), 1, "a gain map"},
		{slices.Concat(listing(preview), second), 1, ""},
		{slices.Concat(listing(preview), second, listing(preview), second), 2, ""},
		{slices.Concat(second, []byte("a film \xFF\xD8\xFF\xE0 and more of it")), 1, "after the end"},
		{slices.Concat(second, second), 2, ""},
	} {
		// Only without the extension does FFmpeg look for several images in a file.
		names := []string{"a"}
		if c.frames == 1 {
			names = append(names, "a1.jpg", "a%d.jpg")
		}
		save(t, "a", c.file)
		save(t, "a1.jpg", c.file)
		for _, name := range names {
			s := takeStock(t, name)
			require.NoError(t, s.err)
			assert.Len(t, s.pictures, c.frames)
			assert.Contains(t, strings.Join(s.listed(), ""), c.extra)
			assert.Equal(t, c.extra == "", len(s.extras) == 0, "%s: %v", name, s.extras)
		}
	}
}

func TestEachImageOfASequenceHasItsOwnHeader(t *testing.T) {
	t.Chdir(t.TempDir())
	for i, latitude := range []int64{48, 48, 49} {
		save(t, fmt.Sprintf("%d.jpg", i), jpegWith(t, exifSegment(cameraExif(int64(i+1), latitude))))
	}
	s := takeStock(t, "%d.jpg")
	require.NoError(t, s.err)
	assert.Empty(t, s.tags)
	require.Len(t, s.extras, 2)
	assert.Contains(t, s.listed()[1], "the Exif or XMP in later frames = frame 2")
	for i, want := range []media.Orientation{{}, {Mirror: true}, {Turns: 2}} {
		assert.Equal(t, want, s.pictures[i].Orientation)
	}
}

func TestAnAnimatedPNGHasOneHeaderForAllItsFrames(t *testing.T) {
	t.Chdir(t.TempDir())
	kit.FFmpeg(t, smallFrames+"-frames:v 2 plain.apng")
	save(t, "a.png", withPNGChunk(kit.Load(t, "plain.apng"), "eXIf", cameraExif(3, 48)))
	s := takeStock(t, "a.png")
	require.NoError(t, s.err)
	assert.Len(t, s.extras, 1)
	assert.Equal(t, media.Orientation{Turns: 2}, s.pictures[1].Orientation)
}

func TestChannelsThatEXRsDecoderDropsAreNeverVerified(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "0.exr", kit.EXR(1, make([]byte, 12), kit.EXRChannels(kit.EXRFloat, "B", "G", "R")))
	save(t, "1.exr", kit.EXR(1, make([]byte, 20), kit.EXRChannels(kit.EXRFloat, "B", "G", "N.X", "R", "Z")))
	convertExactly(t, "0.exr", "plain.heif")
	for _, input := range []string{"1.exr", "%d.exr"} {
		losses := convertStill(t, input, "a.mp4", transcode.Options{})
		assert.Equal(t, []string{"FFmpeg's decoder drops 2 channels: N.X, Z"}, losses)
		_, err := transcode.Convert(t.Context(), input, "b.mp4", transcode.Options{Input: withCodecs, Verify: true})
		require.ErrorContains(t, err, "drops 2 channels")
	}
}

// everyHalf returns all half floats, and the same values in 32 bits. Both are little-endian.
func everyHalf() (halves, singles []byte) {
	for half := range uint32(1 << 16) {
		sign, exponent, fraction := half>>15, half>>10&31, half&1023
		single := (exponent+127-15)<<23 | fraction<<13
		switch exponent {
		case 0:
			single = math.Float32bits(float32(fraction) * 0x1p-24)
		case 31:
			single |= 255 << 23
		}
		halves = binary.LittleEndian.AppendUint16(halves, uint16(half))
		singles = binary.LittleEndian.AppendUint32(singles, sign<<31|single)
	}
	return halves, singles
}

func TestHalfFloatsComeFromEXRExactly(t *testing.T) {
	t.Chdir(t.TempDir())
	halves, singles := everyHalf()
	save(t, "a.exr", kit.EXR(len(halves)/2, halves, kit.EXRChannels(kit.EXRHalf, "Y")))
	convertStill(t, "a.exr", "a.raw", transcode.Options{})
	got := kit.Load(t, "a.raw")
	if len(got) == len(halves) {
		// Newer versions of FFmpeg give the halves themselves.
		assert.True(t, bytes.Equal(halves, got))
		return
	}
	assert.True(t, bytes.Equal(quieted(singles), quieted(got)))
}

// quieted makes signalling NaNs quiet ones, as some versions of FFmpeg do.
func quieted(singles []byte) (quiet []byte) {
	for word := range slices.Chunk(singles, 4) {
		bits := binary.LittleEndian.Uint32(word)
		if math.IsNaN(float64(math.Float32frombits(bits))) {
			bits |= 1 << 22
		}
		quiet = binary.LittleEndian.AppendUint32(quiet, bits)
	}
	return quiet
}

func TestFloatsReachEXRUnchanged(t *testing.T) {
	t.Chdir(t.TempDir())
	halves, singles := everyHalf()
	// The halves from minus zero to minus infinity
	negative := func(all []byte, size int) []byte { return all[0x8000*size : 0xFC01*size] }
	for _, c := range []struct {
		layout      string
		input, want []byte
		// planes counts those of the input, and channels those of the output.
		planes, channels int
	}{
		{"M16f@2", halves, singles, 1, 1},
		{"M32f@4", singles, singles, 1, 1},
		{"D32f@4", singles, singles, 1, 1},
		{"R16f@2,G16f@2,B16f@2", halves, singles, 3, 3},
		{"R16f@2,G16f@2,B16f@2,A16f@2", halves, singles, 4, 4},
		{"M16f@2,A16f@2", negative(halves, 2), negative(singles, 4), 2, 4},
	} {
		save(t, "a.raw", bytes.Repeat(c.input, c.planes))
		var options transcode.Options
		options.Headerless = media.NewPicture(pixfmt.MustParse(c.layout+":interleave=component:le"), len(c.want)/4, 1)
		convertStill(t, "a.raw", "a.heif", options)
		convertExactly(t, "a.heif", "a.exr")
		// The file is not compressed, so it ends with each channel's row.
		assert.True(t, bytes.HasSuffix(kit.Load(t, "a.exr"), bytes.Repeat(c.want, c.channels)), c.layout)
	}
	convertExactly(t, "a.exr", "b.exr")
	losses := convertStill(t, "a.exr", "b.heif", transcode.Options{})
	assert.Contains(t, losses, "the premultiplication by alpha is dropped")
}
