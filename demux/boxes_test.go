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
	"github.com/uncv-go/uncv/pixfmt"
)

// Each box is given as its published bytes. It must be read as the typed value,
// and a picture with that value must be written with the same bytes.
func TestEveryBoxBothWays(t *testing.T) {
	for _, c := range slices.Concat(extensionCases(), labelCases()) {
		t.Run(string(c.box[4:8]), func(t *testing.T) {
			if c.types == nil {
				c.types = []int{0}
			}
			p := video(t, kit.Image(2, 1, []byte{0, 1}, kit.Cmpd(c.types...), kit.Planar(8), c.box)).Picture
			assert.Equal(t, c.labels, p.Labels)
			assert.Equal(t, c.extensions, p.Extensions)
			typed := &media.Picture{Width: 2, Height: 1, Layout: p.Layout, Labels: c.labels, Extensions: c.extensions}
			written := writeImage(t, media.Item{Picture: typed}, []byte{0, 1})
			assert.True(t, bytes.Contains(written, c.box), "%x", written)
			assert.True(t, bytes.Contains(written, slices.Concat(kit.Cmpd(c.types...), kit.Planar(8))), "%x", written)
		})
	}
}

func TestEveryFieldOfTheLayoutBoxes(t *testing.T) {
	boxes := slices.Concat(
		kit.Box("cmpd", kit.U32(2), kit.U16(0x8001), []byte("urn:x\x00"), kit.U16(8)),
		kit.Full("uncC",
			kit.Hex("00000000 00000002"),            // no profile, two components
			kit.Hex("0000 0b 03 00  0001 0f 01 02"), // index, depth less one, format, alignment
			kit.Hex("00 01 04 78"),                  // sampling, interleave, block size, flags
			kit.Hex("00000005 00000008 00000010"),   // pixel size, row and tile alignment
			kit.Hex("00000001 00000002"),            // columns and rows of tiles, less one
		),
	)
	p := video(t, kit.Image(2, 3, make([]byte, 96), boxes)).Picture
	const want = "[32769=urn:x]12s,D16f@2:interleave=pixel:block=4:block-pad-lsb:block-le:block-reversed" +
		":pad-unknown:pixel-size=5:row-align=8:tile-align=16:tiles=2x3"
	assert.Equal(t, want, p.Layout.String())
	assert.True(t, bytes.Contains(writeImage(t, media.Item{Picture: p}, make([]byte, 96)), boxes))
}

func TestEveryProfileIsWrittenAndReadInBothVersions(t *testing.T) {
	for _, profile := range pixfmt.Profiles() {
		l, _ := profile.Layout()
		data := make([]byte, 1024)
		version1 := kit.Box("uncC", kit.U32(1<<24), []byte(profile))
		assert.True(t, video(t, kit.Image(48, 2, data, version1)).Picture.Layout.Equal(l), profile)
		written := writeImage(t, media.Item{Picture: media.NewPicture(l, 48, 2)}, data)
		assert.True(t, bytes.Contains(written, []byte("uncC\x00\x00\x00\x00"+profile)), profile)
	}
}

func TestChromaLocationAndTimestamps(t *testing.T) {
	boxes := [][]byte{
		kit.Full("cloc", kit.Hex("02")),
		kit.Full("taic", kit.Hex("0000000000000005 00000006 fffffff9 80")),
		kit.Full("itai", kit.Hex("0000000100000002 a0")),
	}
	uncC := kit.Box("uncC", kit.U32(1<<24), []byte("i420"))
	item := open(t, kit.Image(2, 2, make([]byte, 6), uncC, slices.Concat(boxes...))).Items[0]
	assert.Equal(t, media.ChromaTopLeft, item.Picture.ChromaLocation)
	assert.Equal(t, &media.Clock{Uncertainty: 5, Resolution: 6, Drift: -7, Type: 2}, item.Clock)
	assert.Equal(t, &media.Timestamp{Nanoseconds: 1<<32 + 2, Synchronised: true, Modified: true}, item.Timestamp)
	for _, b := range boxes {
		assert.True(t, bytes.Contains(writeImage(t, item.Item, make([]byte, 6)), b), "%s", b[4:8])
	}
}

func TestTheDraftsNarrowCountsAreRead(t *testing.T) {
	depi := kit.Full("depi", kit.Hex("0001 0000 20 80"))
	clev := kit.Full("clev", kit.Hex("0001 0000 00 00000001 00000002"))
	p := video(t, kit.Image(1, 1, []byte{0}, kit.Cmpd(8), kit.Planar(8), depi, clev)).Picture
	assert.Equal(t, &media.Depth{Components: []media.ComponentIndex{0}, Near: 32, Far: 128}, p.Depth)
	assert.Equal(t, []media.Level{{Black: 1, White: 2}}, p.Levels)
}

func TestUnknownBoxesAreKeptUnlessEssential(t *testing.T) {
	unknown := kit.Box("what", []byte("ever"))
	item := kit.Item{Width: 1, Height: 1, Data: []byte{0}, Essential: kit.Grey(), Optional: unknown}
	p := video(t, kit.HEIF(nil, item)).Picture
	assert.True(t, bytes.Contains(writeImage(t, media.Item{Picture: p}, []byte{0}), unknown))
	_, err := open(t, kit.Image(1, 1, []byte{0}, kit.Grey(), unknown)).Video()
	require.ErrorIs(t, err, media.ErrUnsupported)
	require.ErrorContains(t, err, `"what"`)

}

func TestTransformationsApplyInTheirStoredOrder(t *testing.T) {
	turn := kit.Box("irot", []byte{1})
	mirror := kit.Box("imir", []byte{0})
	firstRow := kit.Box("clap", kit.U32(2, 1, 1, 1, 0, 1, -1, 2))
	for want, boxes := range map[string][][]byte{
		"01030204": {turn, mirror},
		"04020301": {mirror, turn},
		"0204":     {turn, firstRow},
		"0201":     {firstRow, turn},
	} {
		frame, err := video(t, kit.Image(2, 2, twoFrames[0], kit.Grey(), slices.Concat(boxes...))).Frame(0)
		require.NoError(t, err)
		img, err := frame.Image()
		require.NoError(t, err)
		require.IsType(t, &image.Gray{}, img)
		assert.Equal(t, kit.Hex(want), img.(*image.Gray).Pix) //nolint:forcetypeassert // checked above
	}
}
