package tiff_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/raster/rastertest"
	"github.com/uncv-go/uncv/internal/raster/tiff"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func compressed(method int64, data string, page ifd.Directory) []byte {
	stored := kit.Hex(data)
	return build(littleEndian, stored, append(page, shorts(compression, method), longs(stripSizes, int64(len(stored)))))
}

// examples are worked out from TIFF 6.0 and its technical notes. They also seed the fuzzer.
var examples = []struct {
	name   string
	file   []byte
	kinds  string
	planes string
}{
	{
		"signed, big-endian", build(bigEndian, kit.Hex("ff9c 0102"), grey(2, 1, shorts(bitsPerSample, 16),
			shorts(sampleFormat, 2))),
		"M16s", "9cff 0201",
	},
	{
		"floats in a BigTIFF", build(ifd.Form{Big: true}, kit.Hex("0000c0bf"), grey(1, 1, shorts(bitsPerSample, 32),
			shorts(sampleFormat, 3))),
		"M32f", "0000c0bf",
	},
	{
		"each part of a complex value has the byte order", build(bigEndian, kit.Hex("3f800000 40000000"),
			grey(1, 1, shorts(bitsPerSample, 64), shorts(sampleFormat, 6))),
		"M64c", "0000803f 00000040",
	},
	{
		"complex integers", build(bigEndian, kit.Hex("0001 fffe"),
			grey(1, 1, shorts(bitsPerSample, 32), shorts(sampleFormat, 5))),
		"M64c", "0000803f 000000c0",
	},
	{
		"12 bits have no byte order, and rows end on a byte", build(littleEndian, kit.Hex("123f abcf"),
			grey(1, 2, shorts(bitsPerSample, 12))),
		"M12", "2301 bc0a",
	},
	{
		"white is zero",
		build(littleEndian, kit.Hex("a0"), grey(3, 1, shorts(bitsPerSample, 1), shorts(photometric, 0))),
		"M1", "00 01 00",
	},
	{
		"alpha is not inverted with its grey", build(littleEndian, kit.Hex("10 20"),
			grey(1, 1, shorts(photometric, 0), shorts(samplesPerPixel, 2), shorts(extraSamples, 2))),
		"M8 A8", "ef 20",
	},
	{
		"the lowest bit first",
		build(littleEndian, kit.Hex("01"), grey(2, 1, shorts(bitsPerSample, 1), shorts(266, 2))),
		"M1", "01 00",
	},
	{
		"a fourth band that is not alpha", build(littleEndian, kit.Hex("01 02 03 04"),
			grey(1, 1, shorts(photometric, 2), shorts(samplesPerPixel, 4), shorts(extraSamples, 0))),
		"R8 G8 B8 M8", "01 02 03 04",
	},
	{
		"inks",
		build(littleEndian, kit.Hex("01 02 03 04"), grey(1, 1, shorts(photometric, 5), shorts(samplesPerPixel, 4))),
		"C8 Mg8 Ye8 K8", "01 02 03 04",
	},
	{
		"five planes whose strips are out of order", build(littleEndian, kit.Hex("05 04 03 02 01"),
			grey(1, 1, shorts(samplesPerPixel, 5), shorts(planar, 2), longs(stripOffsets, 20, 19, 18, 17, 16))),
		"M8 M8 M8 M8 M8", "01 02 03 04 05",
	},
	{
		"tiles that reach past the edge", build(littleEndian, kit.Hex("01020405 03ee06ee 0708eeee 09eeeeee"),
			grey(3, 3, longs(tileWidth, 2), longs(tileHeight, 2), longs(tileOffsets, 16, 20, 24, 28))),
		"M8", "010203 040506 070809",
	},
	{
		"a strip that is left out has the no-data value", build(bigEndian, kit.Hex("0007"),
			grey(1, 2, shorts(bitsPerSample, 16), shorts(sampleFormat, 2), longs(rowsPerStrip, 1),
				longs(stripOffsets, 0, 16), longs(stripSizes, 0, 2), ifd.Text(42113, "-9999"))),
		"M16s", "f1d8 0700",
	},
	{
		"4:2:0 in blocks", build(littleEndian, kit.Hex("01020506 a1b1 03040708 a2b2"),
			grey(4, 2, shorts(photometric, 6), shorts(samplesPerPixel, 3))),
		"Y8 Cb8 Cr8", "01020304 05060708 a1a2 b1b2",
	},
	{
		"4:4:0 has its chroma repeated", build(littleEndian, kit.Hex("0102 a1b1"),
			grey(1, 2, shorts(photometric, 6), shorts(samplesPerPixel, 3), shorts(subsampling, 1, 2))),
		"Y8 Cb8 Cr8", "0102 a1a1 b1b1",
	},
	{"PackBits", compressed(32773, "feaa 80 01 0102", grey(5, 1)), "M8", "aaaaaa 0102"},
	// The codes are 256, 7, 258, 8 and 257, each of nine bits.
	{"LZW", compressed(5, "8001e0408808", grey(4, 1)), "M8", "070707 08"},
	{
		"differences of words", compressed(8, "7801 01 0400 fbff ff000200 04040102",
			grey(2, 1, shorts(bitsPerSample, 16), shorts(predictor, 2))),
		"M16", "ff00 0101",
	},
	{
		// 1 and 2 as half floats are 3c00 and 4000. Gathered, they are 3c 40 00 00.
		"differences of floats", compressed(8, "7801 01 0400 fbff 3c04c000 02800101",
			grey(2, 1, shorts(bitsPerSample, 16), shorts(sampleFormat, 3), shorts(predictor, 3))),
		"M16f", "003c 0040",
	},
	// This frame has one block that repeats a byte.
	{"zstd", compressed(50000, "28b52ffd 2003 1b0000 09", grey(3, 1)), "M8", "090909"},
}

func TestValues(t *testing.T) {
	for _, example := range examples {
		t.Run(example.name, func(t *testing.T) {
			p, planes := firstFrame(t, example.file)
			require.Equal(t, example.kinds, kinds(p))
			require.Equal(t, kit.Hex(example.planes), planes)
		})
	}
}

func TestPlainTilesAreARangeOfTheFile(t *testing.T) {
	page := grey(32, 16, longs(tileWidth, 16), longs(tileHeight, 16), longs(tileOffsets, 16, 272))
	frame, err := mustOpen(t, build(littleEndian, make([]byte, 512), page)).Frame(0)
	require.NoError(t, err)
	require.True(t, frame.Picture.Layout.SameBytes(pixfmt.MustParse("M8:tiles=2x1")))
	require.IsType(t, new(bytes.Reader), frame.Data.Source)
	require.EqualValues(t, dataStart, frame.Data.Offset)
}

func TestLabels(t *testing.T) {
	f := mustOpen(t, build(littleEndian, make([]byte, 2), grey(1, 1,
		shorts(274, 6), shorts(samplesPerPixel, 2), shorts(extraSamples, 1),
		ifd.Ints(282, ifd.Rational, 204, 1), ifd.Ints(283, ifd.Rational, 98, 1),
		ifd.Field{Tag: 34675, Type: ifd.Undefined, Value: []byte("a profile")})))
	p, _, err := rastertest.Bands(f, 0)
	require.NoError(t, err)
	require.Equal(t, media.Labels{
		Orientation: media.Orientation{Turns: 3},
		Aspect:      media.Rational{Num: 49, Den: 102},
		ICCProfile:  []byte("a profile"),
	}, p.Labels, "and no colour is made up")
	require.Contains(t, f.Extras, raster.Premultiplied)
}

func TestPalettes(t *testing.T) {
	for _, c := range []struct {
		reds []int64
		want string
	}{
		{[]int64{0x1212, 0xffff}, "12 ff"},
		{[]int64{0x1234, 0xffff}, "3412 ffff"},
		{[]int64{0x12, 0xff}, "12 ff"},
	} {
		colours := shorts(320, slices.Concat(c.reds, make([]int64, 4))...)
		page := grey(1, 1, shorts(bitsPerSample, 1), shorts(photometric, 3), colours)
		p, _ := firstFrame(t, build(littleEndian, []byte{0}, page))
		red := p.Palette.Columns[0]
		require.Equal(t, pixfmt.Red, p.Components()[red.Component].Type)
		require.Equal(t, kit.Hex(c.want), red.Values)
	}
}

func TestWhatHasNoPlaceIsReported(t *testing.T) {
	three := shorts(samplesPerPixel, 3)
	inkNames := ifd.Text(333, "gold\x00tin\x00ash")
	for want, page := range map[string]ifd.Directory{
		"CIE L*a*b*":             grey(1, 1, three, shorts(photometric, 8)),
		"3 inks: gold, tin, ash": grey(1, 1, three, shorts(photometric, 5), shorts(332, 2), inkNames),
		"[16 235 16 235 16 235]": grey(1, 1, three, shorts(photometric, 2), longs(532, 16, 235, 16, 235, 16, 235)),
		"yes":                    grey(1, 1, shorts(photometric, 0), shorts(sampleFormat, 2)),
	} {
		f := mustOpen(t, build(littleEndian, make([]byte, 3), page))
		require.Len(t, f.Extras, 1, want)
		require.Equal(t, want, f.Extras[0].Value)
	}
}

func TestRefusals(t *testing.T) {
	page := func(fields ...ifd.Field) []byte { return build(littleEndian, make([]byte, 16), grey(2, 2, fields...)) }
	for _, c := range []struct {
		file []byte
		kind error
		want string
	}{
		{page(shorts(compression, 7)), media.ErrUnsupported, "compressed with JPEG"},
		{page(shorts(compression, 60000)), media.ErrUnsupported, "method 60000"},
		{page(shorts(compression, 4)), fault.ErrNeedsCodecs, "Group 4"},
		{page(shorts(photometric, 32845)), media.ErrUnsupported, "photometric interpretation 32845"},
		{page(shorts(bitsPerSample, 24), shorts(sampleFormat, 3)), media.ErrUnsupported, "24 bits"},
		{page(longs(32997, 4)), media.ErrUnsupported, "volume"},
		{page(shorts(compression, 8), shorts(predictor, 34894)), media.ErrUnsupported, "predictor 34894"},
		{page(shorts(photometric, 2)), media.ErrMalformed, "needs 3 samples"},
		{page(shorts(photometric, 3)), media.ErrMalformed, "colour map"},
		{page(longs(width, 0)), media.ErrMalformed, "0x2"},
		{page(longs(rowsPerStrip, 1)), media.ErrMalformed, "needs 2 strips"},
		{page(longs(stripSizes, 3)), media.ErrMalformed, "has 3 bytes, and needs 4"},
		{page(longs(stripOffsets, 0), longs(stripSizes, 4)), media.ErrMalformed, "at byte 0"},
		{page(longs(height, 1000)), media.ErrTruncated, "strip 0"},
		{page(longs(width, 1<<20), longs(height, 1<<20)), media.ErrLimit, "pixels"},
		{page(longs(width, 1<<18), longs(height, 1<<18), longs(stripOffsets, 0)), media.ErrLimit, "decompressed"},
		{page(shorts(samplesPerPixel, 5000)), media.ErrLimit, "components"},
	} {
		_, err := open(c.file, raster.Options{})
		require.ErrorIs(t, err, c.kind, c.want)
		require.ErrorContains(t, err, c.want)
	}
}

func TestDamagedSegmentsAreErrors(t *testing.T) {
	for want, file := range map[string][]byte{
		"checksum":         compressed(8, "7801 01 0200 fdff 0102 00060005", grey(2, 1)),
		"it ends too soon": compressed(32773, "00 01", grey(2, 1)),
		"strip 0":          compressed(5, "8001e0408808", grey(5, 1)),
		"TIFF 5.0":         compressed(5, "0001", grey(2, 1)),
	} {
		_, _, err := rastertest.Bands(mustOpen(t, file), 0)
		require.ErrorContains(t, err, want)
	}
}

func FuzzRead(f *testing.F) {
	seeds := [][]byte{camera(sensorFields...), pyramid()}
	for _, example := range examples {
		seeds = append(seeds, example.file)
	}
	rastertest.Fuzz(f, tiff.Format, seeds...)
}
