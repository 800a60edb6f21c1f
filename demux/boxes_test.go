package demux_test

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// Each box is given as its published bytes. It must be read as the typed value,
// and a picture with that value must be written with the same bytes.
func TestEveryBoxBothWays(t *testing.T) {
	rgb, only := []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}, []media.ComponentIndex{0}
	ratio := func(num, den int64) media.Rational { return media.Rational{Num: num, Den: den} }
	for _, c := range []struct {
		box        []byte
		types      []int
		labels     media.Labels
		extensions media.Extensions
	}{
		{box: kit.Full("cpal", kit.Hex("0003 00000001 0700 00000002 0700 00000003 0b00 00000002 0102abc0 03041230")), types: []int{10, 4, 5, 6},
			extensions: media.Extensions{Unstored: rgb, Palette: &media.Palette{Columns: []media.PaletteColumn{
				{Component: 1, Bits: 8, Values: []byte{1, 3}}, {Component: 2, Bits: 8, Values: []byte{2, 4}}, {Component: 3, Bits: 12, Values: kit.Hex("bc0a 2301")},
			}}}},
		{box: kit.Full("cpat", kit.Hex("0002 0001 00000003 3f800000 00000001 40000000")), types: []int{11, 4, 5, 6},
			extensions: media.Extensions{Unstored: rgb, Pattern: &media.Pattern{Width: 2, Height: 1, Cells: []media.PatternCell{{Component: 3, Gain: 1}, {Component: 1, Gain: 2}}}}},
		{box: kit.Full("clev", kit.Hex("00000001 00000000 80 fffffffe 000000eb")), extensions: media.Extensions{Levels: []media.Level{{Clip: true, Black: -2, White: 235}}}},
		{box: kit.Full("splz", kit.Hex("00000001 00000000 0002 0001 42340000 42b40000")),
			extensions: media.Extensions{Polarizations: []media.Polarization{{Components: only, Width: 2, Height: 1, Angles: []float32{45, 90}}}}},
		{box: kit.Full("snuc", kit.Hex("00000000 80 00000002 00000001 3f800000 40000000 00000000 bf800000")),
			extensions: media.Extensions{Corrections: []media.Correction{{Applied: true, Width: 2, Height: 1, Gains: []float32{1, 2}, Offsets: []float32{0, -1}}}}},
		{box: kit.Full("sbpm", kit.Hex("00000000 00 00000001 00000001 00000001 00000000 00000001 00000000 00000001")),
			extensions: media.Extensions{BadPixels: []media.BadPixels{{Rows: []int{0}, Columns: []int{1}, Pixels: []image.Point{{X: 1}}}}}},
		{box: kit.Full("disi", kit.Hex("00000001 00000000 0001 0002 0003 0004")), types: []int{9},
			extensions: media.Extensions{Disparity: &media.Disparity{Components: only, ParallaxZero: 1, ParallaxScale: 2, ReferenceDistance: 3, ReferenceWidth: 4}}},
		{box: kit.Full("depi", kit.Hex("00000001 00000000 20 80")), types: []int{8}, extensions: media.Extensions{Depth: &media.Depth{Components: only, Near: 32, Far: 128}}},
		{box: kit.Full("fpac", kit.Hex("32 80")), labels: media.Labels{Stereo: &media.Stereo{Packing: media.PackingSideBySide, Views: media.ViewsRightFirst, Quincunx: true}}},
		{box: kit.Box("ilcp", kit.Hex("68")), labels: media.Labels{Fields: media.Fields{Scan: media.Interlaced, BottomFirst: true}}},
		{box: kit.Box("ilcp", kit.Hex("c0")), labels: media.Labels{Fields: media.Fields{Scan: media.Segmented, Separate: true}}},
		{box: kit.Box("colr", []byte("nclx"), kit.Hex("0009 0010 00c8 80")), labels: media.Labels{Colour: &media.Colour{Primaries: 9, Transfer: 16, Matrix: 200, FullRange: true}}},
		{box: kit.Box("colr", []byte("rICCabc")), labels: media.Labels{ICCProfile: []byte("abc"), ICCRestricted: true}},
		{box: kit.Box("pasp", kit.U32(118, 108)), labels: media.Labels{Aspect: ratio(118, 108)}},
		{box: kit.Box("clap", kit.U32(6, 4, 1, 1, -1, 4, 0, 1)), labels: media.Labels{Aperture: &media.Aperture{Width: ratio(6, 4), Height: ratio(1, 1), OffsetX: ratio(-1, 4), OffsetY: ratio(0, 1)}}},
		{box: kit.Box("mdcv", kit.U16(1, 2, 3, 4, 5, 6, 7, 8), kit.U32(9, 10)), labels: media.Labels{Mastering: &media.MasteringDisplay{
			Green: media.Chromaticity{X: 1, Y: 2}, Blue: media.Chromaticity{X: 3, Y: 4}, Red: media.Chromaticity{X: 5, Y: 6}, White: media.Chromaticity{X: 7, Y: 8}, MaxLuminance: 9, MinLuminance: 10,
		}}},
		{box: kit.Box("clli", kit.U16(1000, 400)), labels: media.Labels{ContentLight: &media.ContentLight{Max: 1000, MaxAverage: 400}}},
		{box: kit.Box("irot", kit.Hex("03")), labels: media.Labels{Orientation: media.Orientation{Turns: 3}}},
		{box: kit.Box("imir", kit.Hex("01")), labels: media.Labels{Orientation: media.Orientation{Mirror: true}}},
	} {
		t.Run(string(c.box[4:8]), func(t *testing.T) {
			if c.types == nil {
				c.types = []int{0}
			}
			p := video(t, kit.Image(2, 1, []byte{0, 1}, kit.Cmpd(c.types...), kit.Planar(8), c.box)).Picture
			assert.Equal(t, c.labels, p.Labels)
			assert.Equal(t, c.extensions, p.Extensions)
			written := writeImage(t, media.Item{Picture: &media.Picture{Width: 2, Height: 1, Layout: p.Layout, Labels: c.labels, Extensions: c.extensions}}, []byte{0, 1})
			assert.True(t, bytes.Contains(written, c.box), "%x", written)
			assert.True(t, bytes.Contains(written, slices.Concat(kit.Cmpd(c.types...), kit.Planar(8))), "%x", written)
		})
	}
}

func writeImage(t *testing.T, item media.Item, data []byte) []byte {
	t.Helper()
	var file kit.Memory
	w := mux.NewWriter(&file, mux.Options{Format: mux.HEIF})
	_, err := w.AddItem(item, media.DataOf(data))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return file.Bytes
}

func TestEveryFieldOfTheLayoutBoxes(t *testing.T) {
	boxes := slices.Concat(
		kit.Box("cmpd", kit.U32(2), kit.U16(0x8001), []byte("urn:x\x00"), kit.U16(8)),
		kit.Full("uncC", kit.Hex("00000000 00000002 0000 0b 03 00 0001 0f 01 02  00 01 04 78 00000005 00000008 00000010 00000001 00000002")))
	p := video(t, kit.Image(2, 3, make([]byte, 96), boxes)).Picture
	assert.Equal(t, "[32769=urn:x]12s,D16f@2:interleave=pixel:block=4:block-pad-lsb:block-le:block-reversed:pad-unknown:pixel-size=5:row-align=8:tile-align=16:tiles=2x3",
		p.Layout.String())
	assert.True(t, bytes.Contains(writeImage(t, media.Item{Picture: p}, make([]byte, 96)), boxes))
}

func TestEveryProfileIsWrittenAndReadInBothVersions(t *testing.T) {
	for _, profile := range pixfmt.Profiles() {
		l, _ := profile.Layout()
		data := make([]byte, 1024)
		assert.True(t, video(t, kit.Image(48, 2, data, kit.Box("uncC", kit.U32(1<<24), []byte(profile)))).Picture.Layout.Equal(l), profile)
		assert.True(t, bytes.Contains(writeImage(t, media.Item{Picture: media.NewPicture(l, 48, 2)}, data), []byte("uncC\x00\x00\x00\x00"+profile)), profile)
	}
}

func TestChromaLocationAndTimestamps(t *testing.T) {
	boxes := [][]byte{kit.Full("cloc", kit.Hex("02")), kit.Full("taic", kit.Hex("0000000000000005 00000006 fffffff9 80")), kit.Full("itai", kit.Hex("0000000100000002 a0"))}
	item := open(t, kit.Image(2, 2, make([]byte, 6), kit.Box("uncC", kit.U32(1<<24), []byte("i420")), slices.Concat(boxes...))).Items[0]
	assert.Equal(t, media.ChromaTopLeft, item.Picture.ChromaLocation)
	assert.Equal(t, &media.Clock{Uncertainty: 5, Resolution: 6, Drift: -7, Type: 2}, item.Clock)
	assert.Equal(t, &media.Timestamp{Nanoseconds: 1<<32 + 2, Synchronised: true, Modified: true}, item.Timestamp)
	for _, b := range boxes {
		assert.True(t, bytes.Contains(writeImage(t, item.Item, make([]byte, 6)), b), "%s", b[4:8])
	}
}

func TestTheDraftsNarrowCountsAreRead(t *testing.T) {
	p := video(t, kit.Image(1, 1, []byte{0}, kit.Cmpd(8), kit.Planar(8), kit.Full("depi", kit.Hex("0001 0000 20 80")), kit.Full("clev", kit.Hex("0001 0000 00 00000001 00000002")))).Picture
	assert.Equal(t, &media.Depth{Components: []media.ComponentIndex{0}, Near: 32, Far: 128}, p.Depth)
	assert.Equal(t, []media.Level{{Black: 1, White: 2}}, p.Levels)
}

func TestUnknownBoxesAreKeptUnlessEssential(t *testing.T) {
	unknown := kit.Box("what", []byte("ever"))
	p := video(t, kit.HEIF(nil, kit.Item{Width: 1, Height: 1, Data: []byte{0}, Essential: kit.Grey(), Optional: unknown})).Picture
	assert.True(t, bytes.Contains(writeImage(t, media.Item{Picture: p}, []byte{0}), unknown))
	_, err := open(t, kit.Image(1, 1, []byte{0}, kit.Grey(), unknown)).Video()
	require.ErrorIs(t, err, media.ErrUnsupported)
	require.ErrorContains(t, err, `"what"`)
}

func TestTransformationsApplyInTheirStoredOrder(t *testing.T) {
	turn, mirror, firstRow := kit.Box("irot", []byte{1}), kit.Box("imir", []byte{0}), kit.Box("clap", kit.U32(2, 1, 1, 1, 0, 1, -1, 2))
	for want, boxes := range map[string][][]byte{"01030204": {turn, mirror}, "04020301": {mirror, turn}, "0204": {turn, firstRow}, "0201": {firstRow, turn}} {
		frame, err := video(t, kit.Image(2, 2, twoFrames[0], kit.Grey(), slices.Concat(boxes...))).Frame(0)
		require.NoError(t, err)
		img, err := frame.Image()
		require.NoError(t, err)
		require.IsType(t, &image.Gray{}, img)
		assert.Equal(t, kit.Hex(want), img.(*image.Gray).Pix) //nolint:forcetypeassert // checked above
	}
}
