package entry_test

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func picture(layout string, width, height int) *media.Picture {
	return media.NewPicture(pixfmt.MustParse(layout), width, height)
}

func readPicture(t *testing.T, b []byte) (*entry.Entry, *box.Report) {
	t.Helper()
	e, report, err := read(b, media.HandlerVideo)
	require.NoError(t, err)
	require.NoError(t, e.Err)
	return e, report
}

// labels returns the extensions that TN2162 requires, for a picture of 2x2.
func labels(fiel string) []byte {
	return slices.Concat(
		kit.Box("colr", []byte("nclc"), kit.U16(2, 2, 2)),
		hexBox("fiel", fiel),
		kit.Box("clap", kit.U32(2, 1, 2, 1, 0, 1, 0, 1)),
	)
}

func TestAnUncompressedEntryBothWays(t *testing.T) {
	uncv := kit.Visual("uncv", 3, 2,
		kit.Grey(),
		hexBox("ccst", "00000000 80000000"),
		kit.Full("auxi", []byte("urn:x\x00")),
		hexBox("taic", "00000000 0000000000000001 00000002 fffffffd 80"),
	)
	e, report := readPicture(t, uncv)
	assert.Empty(t, report.Findings)
	assert.Equal(t, image.Rect(0, 0, 3, 2), e.Picture.Bounds())
	assert.Empty(t, e.Picture.Boxes)
	assert.Equal(t, "urn:x", e.AuxiliaryType)
	assert.Equal(t, &media.Clock{Uncertainty: 1, Resolution: 2, Drift: -3, Type: 2}, e.Clock)
	assert.Equal(t, uncv, write(t, e.Description, entry.Target{Handler: media.HandlerImageSequence}))
}

func TestABadPictureDoesNotStopTheFile(t *testing.T) {
	e, _, err := read(kit.Visual("uncv", 3, 2, kit.Cmpd(0)), media.HandlerVideo)
	require.NoError(t, err)
	require.ErrorIs(t, e.Err, media.ErrMalformed)
	assert.Nil(t, e.Picture)
	assert.Equal(t, image.Pt(3, 2), image.Pt(entry.VisualDimensions(*e.Entry)))
}

func TestWritingAQuickTimeEntry(t *testing.T) {
	const name = "Component Y'CbCrA 8-bit 4:4:4:4"
	want := kit.Box("v408",
		kit.Hex(header+"0002 0000"), []byte("uncv"), // version, revision, vendor
		kit.Hex("00000000 00000400 0002 0002"),     // qualities, width, height
		kit.Hex("00480000 00480000 00000000 0001"), // resolution, data size, frames
		[]byte{31}, []byte(name),
		kit.Hex("0020 ffff"), // depth, colour table
		labels("0100"),
	)
	assert.Equal(t, want, write(t, media.Description{Picture: picture("v408", 2, 2)}, quickTime))
}

func TestQuickTimeTypes(t *testing.T) {
	const v216 = "Cb12,Y12,Cr12,Y12:block=2:block-pad-lsb:block-le"
	for _, c := range []struct {
		layout    string
		fullRange bool
		want      media.FourCC
	}{
		{layout: "2vuy", want: "2vuy"},
		{layout: "v210", want: "v210"},
		{layout: "v308", want: "v308"},
		{layout: "v410", want: "v410"},
		{layout: v216, want: "v216"},
		{layout: "yuv2", fullRange: true, want: "yuv2"},
		{layout: "yuv2"},
		{layout: "rgb3"},
		{layout: "i420"},
	} {
		p := picture(c.layout, 2, 2)
		p.Colour = &media.Colour{FullRange: c.fullRange}
		written, err := entry.Write(&media.Description{Picture: p}, quickTime)
		if c.want == "" {
			require.ErrorIs(t, err, media.ErrUnsupported, c.layout)
			continue
		}
		require.NoError(t, err, c.layout)
		assert.Equal(t, c.want, written.Type)
		assert.Equal(t, c.want == "yuv2", written.SignedChroma)
		assert.Equal(t, c.want == "v216", bytes.HasSuffix(written.Payload, hexBox("sgbt", "0c")))
	}
}

func TestOddQuickTimeEntries(t *testing.T) {
	e, report := readPicture(t, kit.Visual("v216", 2, 2, labels("0100"), hexBox("sgbt", "0b")))
	assert.Equal(t, 16, e.Picture.Layout.Components[0].Bits)
	assert.Equal(t, []string{rule.SignificantBits.Name}, boxtest.Broken(report))

	e, _ = readPicture(t, kit.Visual("2vuy", 3, 2, hexBox("fiel", "0100")))
	assert.Equal(t, 4, e.Picture.Width)
	assert.Equal(t, image.Pt(1, 0), e.Picture.Padding)

	separate := kit.Visual("2vuy", 2, 2, labels("0206"))
	e, _ = readPicture(t, separate)
	assert.True(t, e.Picture.Fields.Separate)
	e, _ = readPicture(t, kit.Patch(separate, "2vuy", 12, []byte("FFMP")))
	assert.Equal(t, media.Fields{Scan: media.Interlaced, BottomFirst: true}, e.Picture.Fields)
}

func TestEntriesWithoutLabels(t *testing.T) {
	interlaced := media.Fields{Scan: media.Interlaced}
	progressive := media.Fields{Scan: media.Progressive}
	for _, c := range []struct {
		entry  []byte
		colour *media.Colour
		fields media.Fields
		level  string
	}{
		{
			entry:  kit.Visual("2vuy", 720, 486),
			colour: &media.Colour{Primaries: 6, Transfer: 1, Matrix: 6},
			fields: media.Fields{Scan: media.Interlaced, BottomFirst: true},
			level:  "525-line, 13.5 MHz, 4:3",
		},
		{
			entry:  kit.Visual("2vuy", 720, 576),
			colour: &media.Colour{Primaries: 5, Transfer: 1, Matrix: 6},
			fields: interlaced,
			level:  "625-line, 13.5 MHz, 4:3",
		},
		{
			entry:  kit.Visual("yuv2", 384, 288),
			colour: &media.Colour{Primaries: 5, Transfer: 1, Matrix: 6, FullRange: true},
			fields: progressive,
		},
		{entry: kit.Visual("2vuy", 1920, 1080)},
	} {
		e, _ := readPicture(t, c.entry)
		assert.True(t, e.Unlabelled)
		assert.Equal(t, c.colour, e.Picture.Colour)
		assert.Equal(t, c.fields, e.Picture.Fields)
		assert.Equal(t, c.level, entry.ProductionLevel(e.Picture))
	}
}

func TestRowsOfV210FitTheSample(t *testing.T) {
	for sampleSize, want := range map[int64]int{300: 128, 256: 128, 128: 64, 64: 32, 32: 16, 100: 128} {
		e, _ := readPicture(t, kit.Visual("v210", 2, 2, labels("0100")))
		e.FitRows(sampleSize)
		assert.Equal(t, want, e.Picture.Layout.RowAlign, "for %d bytes", sampleSize)
	}
}

func TestSuspectFrameRates(t *testing.T) {
	for _, c := range []struct {
		height  int
		rate    media.Rational
		suspect bool
	}{
		{486, media.Rational{Num: 30000, Den: 1001}, false},
		{486, media.Rational{Num: 600, Den: 20}, true},
		{720, media.Rational{Num: 600, Den: 20}, false},
		{720, media.Rational{Num: 2997, Den: 100}, true},
	} {
		e, report := readPicture(t, kit.Visual("2vuy", 2, c.height, labels("0100")))
		e.CheckRate(c.rate)
		assert.Equal(t, c.suspect, slices.Contains(boxtest.Broken(report), rule.FrameRate.Name), c)
	}
}

func TestChromaIsFlippedFromAnyOffset(t *testing.T) {
	signed := kit.Hex("10 00 11 ff")
	unsigned := kit.Hex("10 80 11 7f")
	for offset := range int64(4) {
		got, err := entry.UnsignedChroma(media.DataOf(signed)).Slice(offset, 4-offset).Bytes()
		require.NoError(t, err)
		assert.Equal(t, unsigned[offset:], got)

		var file kit.Memory
		_, err = entry.SignedChromaWriter{To: &file, Start: 1}.WriteAt(unsigned[offset:], 1+offset)
		require.NoError(t, err)
		assert.Equal(t, signed[offset:], file.Bytes[1+offset:])
	}
}
