package transcode

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func twoGreyPixels(essential, optional []byte) kit.Item {
	essential = slices.Concat(kit.Grey(), essential)
	return kit.Item{Width: 2, Height: 1, Data: []byte{1, 2}, Essential: essential, Optional: optional}
}

func TestTheReservedBitsOfTAIBoxesAreKept(t *testing.T) {
	taic := kit.Full("taic", kit.U32(0, 5, 1000, 7), []byte{0x82})
	itai := kit.Full("itai", kit.U32(1, 2), []byte{0x95})
	input := kit.Save(t, "in.heif", kit.HEIF(nil, twoGreyPixels(nil, slices.Concat(taic, itai))))
	// The way through a track has other boxes for both.
	for _, from := range []string{input, exactly(t, input, "o.mp4", Options{})} {
		output, _ := convertTo(t, from, "o.heif", Options{})
		assert.Contains(t, string(kit.Load(t, output)), string(taic))
		assert.Contains(t, string(kit.Load(t, output)), string(itai))
	}
}

func TestAnEssentialProjectionIsPassedOn(t *testing.T) {
	const cubeMap = 1
	input := kit.Save(t, "in.heif", kit.HEIF(nil, twoGreyPixels(kit.Full("prfr", []byte{cubeMap}), nil)))
	want := media.Box{Type: "prfr", Payload: []byte{0, 0, 0, 0, cubeMap}, Essential: true}
	assert.Equal(t, []media.Box{want}, opened(t, exactly(t, input, "o.heif", Options{})).Items[0].Picture.Boxes)

	_, losses := convertTo(t, input, "o.raw", Options{})
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], "prfr")
}

func TestAWrongLocationLosesOnlyItsMetadataItem(t *testing.T) {
	const pictureOffset = 28
	// withPlaces returns a picture and Exif, given an offset and a length of 64 bits for each.
	withPlaces := func(picture, exif []byte) string {
		iloc := kit.Full("iloc", kit.U16(0x8800, 2), kit.U16(1, 0, 1), picture, kit.U16(2, 0, 1), exif)
		file := kit.HEIF(iloc, twoGreyPixels(nil, nil), kit.Item{Type: "Exif", Data: []byte("data")})
		return kit.Save(t, "in.heif", file)
	}
	right := kit.U32(0, pictureOffset, 0, 2)
	for _, wrong := range [][]byte{kit.U32(0, 9999, 0, 4), kit.U32(0, 30, 0, 9999), kit.U32(-1, -1, -1, -1)} {
		output, losses := convertTo(t, withPlaces(right, wrong), "o.heif", Options{})
		require.Len(t, losses, 1)
		assert.Contains(t, losses[0], "item 2 cannot be read and is dropped")
		assert.Len(t, opened(t, output).Items, 1)

		_, err := Convert(t.Context(), withPlaces(wrong, right), output+".heif", Options{})
		assert.ErrorIs(t, err, media.ErrTruncated)
	}
}

func TestAnImageSequenceHasTheBrandsThatHEIFRequires(t *testing.T) {
	sequence := exactly(t, animation(t, 0), "o.heif", Options{})
	assert.Subset(t, opened(t, sequence).Brands, []media.FourCC{"msf1", "iso8"})
	still := exactly(t, sequence, "o.heif", Options{Frames: 1})
	assert.Equal(t, []media.FourCC{"mif1"}, opened(t, still).Brands)
}
