//go:build cgo

package bindings

import (
	"bytes"
	"context"
	"image"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/transcode"
)

// alphaOfPNG returns the last of each four values.
func alphaOfPNG(t *testing.T, path string) (alpha []byte) {
	t.Helper()
	for pixel := range slices.Chunk(shownByFFmpeg(t, path, "rgba"), 4) {
		alpha = append(alpha, pixel[3])
	}
	return alpha
}

func TestCodedAlphaIsJoinedForAnEncoderAndKeptForHEIF(t *testing.T) {
	size := image.Pt(24, 32)
	coded := shoot(t, slices.Concat(
		[]shot{{"av01", "gbrp", oblong, ""}, {"hvc1", "yuv420p", oblong, ""}, {"av01", limitedGrey, oblong, ""}},
		tilesOf("hvc1", "gray", 2, 1, size),
		tilesOf("av01", "gbrp", 2, 1, size),
	)...)
	colour := coded[0]
	withChroma := coded[1]
	limited := coded[2]
	alphaTiles := coded[3:5]
	colourTiles := coded[5:]
	luma := withChroma.planes[:48*32]
	unsized := withChroma.with(auxiliaryAlpha)
	unsized.Width = 0
	ofTiles := mosaic(planesFrom(alphaTiles, 0), 2, size, oblong)
	var widened []byte
	for _, value := range limited.planes {
		widened = append(widened, byte(min(max((int(value)-16)*255+219/2, 0)/219, 255)))
	}
	reversed := slices.Clone(luma)
	slices.Reverse(reversed)
	isAlpha := links(link("auxl", 2, 1))
	for name, c := range map[string]struct {
		input string
		alpha []byte
	}{
		"with chroma and no size": {saveItems(t, isAlpha, colour.Item, unsized), luma},
		"limited range":           {saveItems(t, isAlpha, colour.Item, limited.with(auxiliaryAlpha)), widened},
		"turned": {
			saveItems(t, isAlpha, colour.with(irot(2)), withChroma.with(auxiliaryAlpha, irot(2))), reversed,
		},
		"a grid": {
			saveItems(t, links(link("auxl", 2, 1), link("dimg", 2, 3, 4)),
				colour.Item, gridItem(2, 1, 48, 32, auxiliaryAlpha), alphaTiles[0].Item, alphaTiles[1].Item),
			ofTiles,
		},
		"of each tile": {
			saveItems(t, links(link("dimg", 1, 2, 3), link("auxl", 4, 2), link("auxl", 5, 3)),
				gridItem(2, 1, 48, 32), colourTiles[0].Item, colourTiles[1].Item,
				alphaTiles[0].with(auxiliaryAlpha), alphaTiles[1].with(auxiliaryAlpha)),
			ofTiles,
		},
	} {
		kept, _ := convertItem(t, c.input, "out.heif", transcode.Options{Strict: true})
		openConforming(t, kept)
		direct, _ := convertItem(t, c.input, "out.png", transcode.Options{Strict: true})
		byWayOfHEIF, _ := convertItem(t, kept, "out.png", transcode.Options{Strict: true})
		assert.Equal(t, c.alpha, alphaOfPNG(t, direct), name)
		assert.Equal(t, kit.Load(t, direct), kit.Load(t, byWayOfHEIF), name)
	}

	multiplied := saveItems(t, links(link("auxl", 2, 1), link("prem", 1, 2)), colour.Item, limited.with(auxiliaryAlpha))
	kept, _ := convertItem(t, multiplied, "out.heif", transcode.Options{Strict: true})
	assert.Equal(t, []media.ItemID{2}, openConforming(t, kept).Item(1).Refers("prem"))
	_, warnings := convertItem(t, multiplied, "out.png", transcode.Options{})
	assert.Contains(t, warnings, "premultiplication")

	askew := saveItems(t, isAlpha, colour.Item, limited.with(auxiliaryAlpha, irot(2)))
	options := transcode.Options{Input: transcode.Input{Codecs: Codecs{}}}
	_, err := transcode.Convert(t.Context(), askew, filepath.Join(t.TempDir(), "out.png"), options)
	assert.ErrorContains(t, err, "the alpha in item 2 is cropped or turned otherwise")
}

func contentID(text string) []byte {
	return kit.Box("uuid", kit.Hex("261ef374 1d97 5bba acbd 9d2c8ea73522"), []byte(text+"\x00"))
}

// phonePicture is a grid (1) of two tiles with Exif (4), a thumbnail (5), a gain map (6) of one tile (7),
// and the image that those two make (8).
func phonePicture(t *testing.T, tileProperties []byte) string {
	t.Helper()
	coded := shoot(t, tilesOf("hvc1", "yuv420p", 2, 1, square.Max)...)
	tiles := hiddenItems(coded)
	main := gridItem(2, 1, 128, 64, irot(1))
	main.Optional = slices.Concat(contentID("urn:uuid:1"), kit.Full("itai", kit.U32(1, 2), []byte{0x80}),
		kit.Box("odd!", []byte("kept")))
	first := tiles[0]
	first.Optional = tileProperties
	gainMap := gridItem(1, 1, 64, 64)
	gainMap.Hidden = true
	references := links(link("dimg", 1, 2, 3), link("cdsc", 4, 1), link("thmb", 5, 1), link("dimg", 6, 7),
		link("dimg", 8, 1, 6))
	groups := kit.Box("grpl", kit.Full("altr", kit.U32(100, 2, 8, 1)))
	file := kit.HEIF(slices.Concat(references, groups), main, first, tiles[1],
		kit.Item{Type: "Exif", Data: kit.Hex("00000000 4d4d002a 00000008 0001 010f 0002 00000002 58000000 00000000")},
		coded[0].with(irot(1)), gainMap, tiles[1],
		kit.Item{Type: "tmap", Width: 64, Height: 128, Data: make([]byte, 62)})
	copy(file[8:], "tmap\x00\x00\x00\x00heic")
	return kit.Save(t, "phone.heic", file)
}

func TestOtherItemsOfACodedFileAreKept(t *testing.T) {
	input := phonePicture(t, nil)
	output, _ := convertItem(t, input, "out.heif", transcode.Options{Strict: true})
	before, err := demux.Open(input, demux.Options{})
	require.NoError(t, err)
	defer func() { require.NoError(t, before.Close()) }()
	after := openConforming(t, output)

	assert.Equal(t, []media.FourCC{"mif1", "tmap"}, after.Brands)
	assert.Equal(t, before.ItemBoxes, after.ItemBoxes)
	main := after.Item(1)
	assert.Equal(t, "urn:uuid:1", main.ContentID)
	assert.Equal(t, &media.Timestamp{Nanoseconds: 1<<32 + 2, Synchronised: true}, main.Timestamp)
	assert.Equal(t, []media.Box{{Type: "odd!", Payload: []byte("kept")}}, main.Picture.Boxes)
	assert.Len(t, after.Items, 6)
	for id := media.ItemID(4); id <= 8; id++ {
		assert.Equal(t, before.Item(id).Item, after.Item(id).Item)
		assert.Equal(t, bytesOfItem(t, before.Item(id)), bytesOfItem(t, after.Item(id)))
	}

	_, warnings := convertItem(t, input, "out.y4m", transcode.Options{})
	for _, lost := range []string{"Exif", "item 5 (hvc1)", "odd!", "TAI timestamps and content IDs"} {
		assert.Contains(t, warnings, lost)
	}
	// What shows the whole picture, and what only serves that, is not true of a part.
	part, _ := convertItem(t, input, "out.heif", transcode.Options{Region: oblong})
	assert.Len(t, openConforming(t, part).Items, 2)

	// Verifying sees a change in the properties of a coded item.
	changed := kit.Load(t, output)
	changed[bytes.LastIndex(changed, []byte("hvcC"))+5] ^= 1
	output = kit.Save(t, "changed.heif", changed)
	_, err = transcode.Verify(t.Context(), input, output, transcode.Input{Codecs: Codecs{}})
	require.ErrorContains(t, err, "hvc1")
}

func bytesOfItem(t *testing.T, item *demux.Item) []byte {
	t.Helper()
	data, err := item.Data()
	require.NoError(t, err)
	content, err := data.Bytes()
	require.NoError(t, err)
	return content
}

func TestWhatOnlyATileSaysIsReported(t *testing.T) {
	_, warnings := convertItem(t, phonePicture(t, contentID("urn:uuid:2")), "out.heif", transcode.Options{})
	assert.Contains(t, warnings, "the content ID of the picture's parts")
}

// lateFinder is codecs that find side data in the second tile of a [phonePicture] only.
type lateFinder struct{ Codecs }

func (c lateFinder) Decode(ctx context.Context, request transcode.DecodeRequest) (transcode.Decoder, error) {
	if request.Item.ID == 3 {
		request.Hold(media.Extra{Kind: media.ExtraProperty, Name: "a late find", Value: "1"})
	}
	return c.Codecs.Decode(ctx, request)
}

func TestStrictHearsOfWhatOnlyALaterTileHas(t *testing.T) {
	output := filepath.Join(t.TempDir(), "out.heif")
	options := transcode.Options{Strict: true}
	options.Codecs = lateFinder{}
	_, err := transcode.Convert(t.Context(), phonePicture(t, nil), output, options)
	require.ErrorIs(t, err, transcode.ErrStrict)
	require.ErrorContains(t, err, "a late find")
	require.NoFileExists(t, output)
}

func TestLibheifShowsTheSameBeforeAndAfter(t *testing.T) {
	// Versions that have this program know unci.
	if _, err := exec.LookPath("heif-dec"); err != nil {
		t.Skip("heif-dec is not installed")
	}
	shown := func(path string) []byte {
		png := filepath.Join(t.TempDir(), "shown.png")
		kit.Run(t, "heif-dec", path, png)
		return shownByFFmpeg(t, png, "rgba")
	}
	coded := shoot(t, shot{"av01", "yuv420p", square, ""}, shot{"av01", "gray,setparams=range=pc", square, ""})
	withAlpha := saveItems(t, links(link("auxl", 2, 1)),
		coded[0].with(nclx(1, 13, 6, 0x80), irot(1)), coded[1].with(auxiliaryAlpha, irot(1)))
	for _, input := range []string{withAlpha, phonePicture(t, nil)} {
		output, _ := convertItem(t, input, "out.heif", transcode.Options{Strict: true})
		assert.Equal(t, shown(input), shown(output))
	}
}

func TestACodedSequenceIsNotTakenForItsCover(t *testing.T) {
	input := filepath.Join(t.TempDir(), "in.avif")
	kit.FFmpeg(t, "-f lavfi -i testsrc2=s=48x32 -frames:v 3 -c:v "+losslessEncoders["av01"]+" "+input)
	output, _ := convertItem(t, input, "out.heif", transcode.Options{})
	written := openConforming(t, output)
	require.Len(t, written.Tracks, 1)
	assert.EqualValues(t, 3, written.Tracks[0].Len())
}
