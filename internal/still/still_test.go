package still_test

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/still"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func join(parts ...[]byte) []byte { return slices.Concat(parts...) }

// jpeg has a frame of some bits, and components that are each a name, sampling factors and a table.
func jpeg(bits byte, components string, segments ...[]byte) []byte {
	list := kit.Hex(components)
	frame := kit.Segment(0xC1, []byte{bits}, kit.U16(8, 8), []byte{byte(len(list) / 3)}, list)
	return join(kit.Hex("ffd8"), join(segments...), frame, kit.Segment(0xDA), kit.Hex("12 ff00 ffd0 34 ffd9"))
}

func greyJPEG(segments ...[]byte) []byte { return jpeg(8, "011100", segments...) }

func extendedXMP(offset int, piece string) []byte {
	const mark = "http://ns.adobe.com/xmp/extension/\x00"
	return kit.Segment(0xE1, []byte(mark), make([]byte, 36), kit.U32(offset), []byte(piece))
}

func png(bits, colourType byte, chunks ...[]byte) []byte {
	header := kit.Chunk("IHDR", kit.U32(1, 1), []byte{bits, colourType, 0, 0, 0})
	return join([]byte("\x89PNG\r\n\x1a\n"), header, join(chunks...), kit.Chunk("IEND"))
}

func deflated(text string) []byte {
	var out bytes.Buffer
	z := zlib.NewWriter(&out)
	_, _ = z.Write([]byte(text)) // memory cannot fail
	_ = z.Close()
	return out.Bytes()
}

func webp(chunks ...[]byte) []byte { return kit.RIFFChunk("RIFF", []byte("WEBP"), join(chunks...)) }

func exr(channels string, attributes ...[]byte) []byte {
	return kit.EXR(2, nil, kit.EXRChannels(kit.EXRHalf, strings.Fields(channels)...), join(attributes...))
}

func exrWithFlags(flags byte, file []byte) []byte {
	file[5] = flags
	return file
}

// exrOfOddChannels has B, G and R, each with a type and a subsampling.
func exrOfOddChannels(blue, green, red [2]int) []byte {
	channel := func(name string, c [2]int) []byte {
		return join([]byte(name+"\x00"), kit.Little32(c[0], 0, c[1], c[1]))
	}
	list := join(channel("B", blue), channel("G", green), channel("R", red), []byte{0})
	return kit.EXR(2, nil, kit.EXRAttribute("channels", "chlist", list))
}

func codestream(depth byte) []byte {
	return join(kit.Hex("ff4fff51"), make([]byte, 36), kit.U16(1), []byte{depth, 1, 1})
}

func psd(channels, mode int, layers []byte) []byte {
	return join([]byte("8BPS"), kit.U16(1, 0, 0, 0, channels), kit.U32(1, 1), kit.U16(8, mode),
		kit.U32(0, 0, len(layers)), layers)
}

func tga(bits, descriptor byte, name string) []byte {
	return join([]byte{byte(len(name))}, make([]byte, 15), []byte{bits, descriptor}, []byte(name))
}

// jxl takes the bits of a header in the order in which they are read. Its size is 8x8.
func jxl(bits string) []byte {
	bits = strings.ReplaceAll("1 00000 100"+bits, " ", "")
	header := make([]byte, (len(bits)+7)/8)
	for i, bit := range []byte(bits) {
		header[i/8] |= (bit - '0') << (i % 8)
	}
	return join(kit.Hex("ff0a"), header)
}

var artist = ifd.Form{}.File(ifd.Directory{ifd.Text(315, "Ada")})

// examples have a part of what is found in each file. Nothing at all must be found if that is empty.
var examples = []struct {
	coding string
	file   []byte
	found  string
}{
	{"exr", exr("B G R"), ""},
	{"exr", exr("Y"), ""},
	{"exr", exr("A B G R"), "extra the premultiplication by alpha"},
	{"exr", exr("B G R Z diffuse.R"), "drops 2 channels: Z, diffuse.R"},
	{"exr", exr("B G R Y"), "gives the channel G as grey"},
	{"exr", exr("BY RY Y"), "drops 2 channels: BY, RY"},
	{"exr", exr("X Y Z"), "gives the channels X, Y, Z as red, green and blue"},
	{"exr", exr("Z"), "cannot read an OpenEXR file that has neither"},
	{"exr", exrOfOddChannels([2]int{1, 1}, [2]int{2, 1}, [2]int{1, 1}), "differ in their type"},
	{"exr", exrOfOddChannels([2]int{1, 2}, [2]int{1, 1}, [2]int{1, 2}), "subsampled channels"},
	{"exr", exrWithFlags(0x08, exr("Y")), "deep data"},
	{"exr", join(kit.Hex("762f3101 02100000"), kit.EXRChannels(kit.EXRHalf, "Y"), []byte{0},
		kit.EXRChannels(kit.EXRHalf, "Z"), []byte{0, 0}), "only the first part of the file, and drops 1 other"},
	{"exr", exr("Y", kit.EXRAttribute("dataWindow", "box2i", kit.Little32(-1, 0, 1, 0))), "that lie outside"},
	{"exr", exr("Y", kit.EXRAttribute("dataWindow", "box2i", kit.Little32(1, 0, 1, 0))), "with zeros"},
	{"exr", exr("Y", kit.EXRAttribute("tiles", "tiledesc", kit.Hex("10000000 10000000 00"))), ""},
	{"exr", exr("Y", kit.EXRAttribute("tiles", "tiledesc", kit.Hex("10000000 10000000 01"))), "mipmap"},
	{"exr", exr("Y", kit.EXRAttribute("compression", "compression", []byte{8})), "DWA"},
	{"exr", exr("Y", kit.EXRAttribute("chromaticities", "chromaticities", make([]byte, 32))), "chromaticities"},
	{"exr", exr("Y", kit.EXRAttribute("xDensity", "float", kit.Little32(0x43960000))), "Exif 283=[300]"},
	{"exr", exr("Y", kit.EXRAttribute("timeCode", "timecode", make([]byte, 8))), `attribute "timeCode"`},

	{"mjpeg", jpeg(8, "012200 021101 031101", kit.Segment(0xFE, []byte("Lavc61"))), ""},
	{"mjpeg", jpeg(8, "011100 021100 031100 041100"), "inks"},
	{"mjpeg", jpeg(8, "014200 021101 031101"), "interpolates"},
	{"mjpeg", jpeg(12, "011100"), "gives the 12-bit values as 8-bit ones"},
	{"mjpeg", join(kit.Hex("ffd8"), kit.Segment(0xC2, kit.Hex("08 0008 0008 01 011100")), kit.Segment(0xDA)), "ends"},
	{"mjpeg", greyJPEG(kit.Segment(0xFE, []byte("caf\xe9"))), "tag comment café"},
	{"mjpeg", greyJPEG(kit.Segment(0xEB, []byte("JP\x00\x01"))), `APP11 "JP"`},
	{"mjpeg", greyJPEG(kit.Segment(0xE0, []byte("JFIF\x00\x01\x01\x01"), kit.U16(72, 72))), ""},
	{"mjpeg", greyJPEG(kit.Segment(0xE0, []byte("JFIF\x00\x01\x01\x01"), kit.U16(600, 600))), "Exif 282=[600]"},
	{"mjpeg", greyJPEG(kit.Segment(0xE1, []byte("Exif\x00\x00rubbish"))), "the Exif that cannot be read"},
	{"mjpeg", greyJPEG(extendedXMP(2, "cd"), extendedXMP(0, "ab")), "mime abcd"},
	{"mjpeg", join(greyJPEG(), make([]byte, 9)), ""},
	{"mjpeg", join(greyJPEG(), []byte("more")), "after the end of the image"},

	{"png", png(8, 2, kit.Chunk("gAMA", kit.U32(45455)), kit.Chunk("tIME"), kit.Chunk("sBIT", []byte{8, 8, 8}),
		kit.Chunk("tEXt", []byte("Software\x00x")), kit.Chunk("pHYs", kit.U32(2835, 2835), []byte{1})), ""},
	{"png", png(4, 0), "scales the 4-bit values"},
	{"png", png(4, 0, kit.Chunk("tRNS", kit.U16(2))), "tRNS"},
	{"png", png(8, 0, kit.Chunk("tRNS", kit.U16(2))), ""},
	{"png", png(16, 0, kit.Chunk("sBIT", []byte{12})), "sBIT"},
	{"png", png(8, 6, kit.Chunk("bKGD", kit.U16(1, 2, 3))), "bKGD"},
	{"png", png(8, 0, kit.Chunk("gAMA", kit.U32(100000))), "tag gamma 100000/100000"},
	{"png", png(8, 0, kit.Chunk("gAMA", kit.U32(100000)), kit.Chunk("sRGB")), ""},
	{"png", png(8, 2, kit.Chunk("cICP", []byte{9, 16, 0, 1})), "colour 9 16"},
	{"png", png(8, 2, kit.Chunk("cICP", []byte{9, 16, 0, 0})), "limited range"},
	{"png", png(8, 2, kit.Chunk("cLLI", kit.U32(10000000, 2500000))), "light 1000 250"},
	{"png", png(8, 0, kit.Chunk("pHYs", kit.U32(11811, 11811), []byte{1})), "Exif 282=[300]"},
	{"png", png(8, 0, kit.Chunk("abCd")), `chunk "abCd"`},
	{"png", png(8, 0, bytes.Repeat(kit.Chunk("abCd"), 70)), "a list of 6 more"},
	{"png", png(8, 0, kit.Chunk("iTXt", []byte("Title\x00\x01\x00de\x00Titel\x00"), deflated("Tür"))), "Title-de Tür"},
	{"png", png(8, 0, kit.Chunk("zTXt", []byte("Raw profile type exif\x00\x00"),
		deflated(fmt.Sprintf("\nexif\n%d\n%x\n", len(artist), artist)))), "Exif 315"},
	{"png", png(8, 0, kit.Chunk("iTXt", []byte("XML:com.adobe.xmp\x00\x00\x00\x00\x00 <tiff:Orientation>3<"))), "180°"},

	{"webp", webp(kit.RIFFChunk("VP8L", []byte{1})), ""},
	{"webp", webp(kit.RIFFChunk("ANIM")), "animated WebP"},
	{"webp", webp(kit.RIFFChunk("ICCP", []byte("abc")), kit.RIFFChunk("VP8L")), "profile abc"},
	{"webp", webp(kit.RIFFChunk("EXIF", []byte("Exif\x00\x00"), artist)), "Exif 315"},

	{"jpeg2000", codestream(7), ""},
	{"jpeg2000", codestream(0x87), "signed"},
	{"jpeg2000", kit.Box("jp2c", codestream(4)), "the 5-bit values"},
	{"jpeg2000", kit.Box("jp2h", kit.Box("colr", []byte("\x02\x00\x00abc"))), "profile abc"},
	{"jpeg2000", kit.Box("jp2h", kit.Box("res ", kit.Box("resc", kit.U16(11811, 1, 11811, 1, 0)))), "282=[300]"},
	{"jpeg2000", kit.Box("asoc"), `box "asoc"`},

	{"jpegxl", jxl("1"), ""},
	{"jpegxl", jxl("0 0 0 10 1 00"), "the 10-bit values"},
	{"jpegxl", jxl("0 1 101 000 1 00 1110 1 00"), "integers of the floats"},
	{"jpegxl", jxl("0 0 0 00 1 10 1"), ""},
	{"jpegxl", jxl("0 0 0 00 1 10 0 10"), "1 extra channel"},
	{"jpegxl", jxl("0 0 0 00 1 10 0 00 0 00 00 00 1"), "premultiplication"},
	{"jpegxl", join(kit.Box("Exif", kit.U32(0), artist), kit.Box("jxlc", jxl("1"))), "Exif 315"},

	{"psd", psd(3, 3, nil), ""},
	{"psd", psd(4, 4, nil), "inks"},
	{"psd", psd(5, 3, nil), "2 extra channels"},
	{"psd", psd(3, 3, kit.Hex("00000002 0002")), "layers"},
	{"bmp", join(make([]byte, 14), kit.Little32(40, 1, 1, 0, 0, 0, 3780, 3780)), ""},
	{"bmp", join(make([]byte, 14), kit.Little32(124), make([]byte, 52), []byte("DEBM"), make([]byte, 52),
		kit.Little32(124, 3, 0), []byte("abc")), "profile abc"},
	{"targa", tga(32, 8, ""), ""},
	{"targa", tga(16, 1, ""), "alpha"},
	{"targa", tga(24, 0, "dawn"), "tag title dawn"},
	{"targa", join(tga(32, 8, ""), make([]byte, 494), []byte{4}, kit.Little32(18, 0), []byte("TRUEVISION-XFILE.\x00")),
		"premultiplication"},
	{"sgi", join(make([]byte, 24), []byte("dawn"), make([]byte, 80)), "tag title dawn"},
	{"hdr", []byte("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=1.0\n\n-Y 2 +X 3\n"), ""},
	{"hdr", []byte("#?RADIANCE\nEXPOSURE=2\n\n-Y 2 +X 3\n"), "EXPOSURE"},
	{"hdr", []byte("#?RADIANCE\n\n+Y 2 +X 3\n"), "turned 180° anticlockwise, then mirrored"},
	{"hdr", []byte("#?RADIANCE\n\n+X 2 +Y 3\n"), "column by column"},
	{"gif", []byte("GIF89a\x01\x00\x01\x00\x00\x00\x00\x21\xff\x0bNETSCAPE2.0\x00;"), ""},
	{"gif", []byte("GIF89a\x01\x00\x01\x00\x80\x00\x00rgbrgb\x21\xff\x0bXMP DataXMP\x00;"), `"XMP DataXMP"`},
}

// findings puts all that is found in a file into words, for a decoder that gives 8 bits.
func findings(coding string, file []byte) string {
	h, err := still.Read(coding, file, media.Limits{media.LimitMetadataBytes: 1 << 20})
	if err != nil {
		return err.Error()
	}
	var words strings.Builder
	say := func(applies bool, format string, args ...any) {
		if applies {
			fmt.Fprintf(&words, format+"\n", args...)
		}
	}
	words.WriteString(h.Alteration(pixfmt.MustParse("M8")))
	for _, w := range h.Warnings {
		say(true, "%s", w.Message)
	}
	for _, e := range h.Extras {
		say(true, "extra %s", e.Name)
	}
	for _, tag := range h.Tags {
		say(true, "tag %s %s", tag.Key, tag.Value)
	}
	for _, m := range h.Metadata {
		say(m.Type == media.ItemMIME, "mime %s", m.Data)
		fields, _ := exif.FieldsOf(m.Data)
		for _, f := range fields.Main {
			say(true, "Exif %d=%v", f.Tag, f.Floats())
		}
	}
	say(h.Orientation != media.Orientation{}, "%v", h.Orientation)
	say(h.Colour != media.UnspecifiedColour(), "colour %d %d", h.Colour.Primaries, h.Colour.Transfer)
	say(len(h.ICCProfile) > 0, "profile %s", h.ICCProfile)
	if light := h.ContentLight; light != nil {
		say(true, "light %d %d", light.Max, light.MaxAverage)
	}
	return words.String()
}

func TestWhatEachHeaderSays(t *testing.T) {
	for i, e := range examples {
		found := findings(e.coding, e.file)
		assert.Contains(t, found, e.found, "example %d", i)
		assert.Equal(t, e.found == "", found == "", "example %d: %s", i, found)
	}
}

func TestCompressedTextHasALimit(t *testing.T) {
	file := png(8, 0, kit.Chunk("zTXt", []byte("Title\x00\x00"), deflated(strings.Repeat("a", 101))))
	_, err := still.Read("png", file, media.Limits{media.LimitMetadataBytes: 100})
	require.ErrorIs(t, err, media.ErrLimit)
}

func TestACutEXRIsKnown(t *testing.T) {
	file := kit.EXR(2, make([]byte, 4), kit.EXRChannels(kit.EXRHalf, "Y"))
	assert.False(t, still.IsCutEXR(file))
	assert.True(t, still.IsCutEXR(file[:len(file)-1]))
}

func FuzzHeaders(f *testing.F) {
	for i, e := range examples {
		f.Add(uint(i), e.file)
	}
	f.Fuzz(func(_ *testing.T, example uint, file []byte) {
		findings(examples[example%uint(len(examples))].coding, file)
		still.IsCutEXR(file)
	})
}
