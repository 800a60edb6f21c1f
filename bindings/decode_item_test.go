//go:build cgo

package bindings

import (
	"bytes"
	"context"
	"crypto/md5"
	"encoding/binary"
	"image"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/transcode"
)

const limitedGrey = "gray,setparams=range=tv"

var (
	square = image.Rect(0, 0, 64, 64)
	oblong = image.Rect(0, 0, 48, 32)
	// turnedByExif has one tag, the orientation 6.
	turnedByExif = kit.Hex("4d4d002a 00000008 0001 0112 0003 00000001 0006 0000 00000000")
)

func TestCodedItemsGiveTheirValues(t *testing.T) {
	// x265 may corrupt its memory on a picture that is lower than one of its blocks.
	odd := image.Rect(0, 0, 67, 65)
	shots := []shot{
		{"hvc1", "yuv420p", oblong, ""},
		{"hvc1", "yuv422p10le", oblong, ""},
		{"hvc1", "gray12le", odd, ""},
		{"av01", "yuv420p", odd, ""},
		{"av01", "yuv444p12le", oblong, ""},
		{"av01", "gbrp", oblong, ""},
		{"avc1", "yuv420p", oblong, ""},
		{"j2k1", "yuv420p", oblong, ""},
		{"j2k1", "gray16le", odd, ""},
	}
	for n, coded := range shoot(t, shots...) {
		input := saveItems(t, nil, coded.Item)
		requirePlanes(t, input, coded.planes, shots[n])
		output, warnings := convertItem(t, input, "out.heif", transcode.Options{Strict: true})
		assert.Empty(t, warnings, shots[n])
		assert.Empty(t, openConforming(t, output).Items[0].Picture.Boxes, shots[n])
	}
}

func TestJPEGItemSharesItsTablesAndIsNotTurnedByItsExif(t *testing.T) {
	coded := shoot(t, shot{"jpeg", "yuvj444p", oblong, ""})[0]
	want := shownByFFmpeg(t, kit.Save(t, "a.jpg", coded.Data), "yuvj444p")
	turnedExif := slices.Concat(kit.Hex("ffe1 0022"), []byte("Exif\x00\x00"), turnedByExif)
	scan := bytes.Index(coded.Data, kit.Hex("ffda"))
	coded.Essential = kit.Box("jpgC", coded.Data[:2], turnedExif, coded.Data[2:scan])
	coded.Data = coded.Data[scan:]
	input := saveItems(t, nil, coded.Item)
	requirePlanes(t, input, want)
	output, _ := convertItem(t, input, "out.heif", transcode.Options{})
	assert.Zero(t, openConforming(t, output).Items[0].Picture.Orientation)
}

func TestJPEG2000ItemKeepsItsDepthAndTakesItsMatrix(t *testing.T) {
	coded := shoot(t, shot{"j2k1", "gray16le", oblong, ""}, shot{"j2k1", "rgb24", oblong, ""})

	// The same samples, with a header that gives them 12 bits: the offset of half the range follows the depth.
	const depthField = 42
	flat := kit.Save(t, "flat.raw", bytes.Repeat([]byte{0x05, 0x80}, 48*32))
	twelve := coded[0]
	twelve.Data = []byte(kit.FFmpeg(t, "-f rawvideo -s 48x32 -pix_fmt gray16le -i "+flat+
		" -c:v "+losslessEncoders["j2k1"]+" -f rawvideo -"))
	twelve.Data[depthField] = 12 - 1
	requirePlanes(t, saveItems(t, nil, twelve.Item), bytes.Repeat([]byte{0x05, 0x08}, 48*32))

	var planes [3][]byte
	for n, value := range coded[1].planes {
		planes[n%3] = append(planes[n%3], value)
	}
	requirePlanes(t, saveItems(t, nil, coded[1].with(nclx(1, 13, 6, 0x80))), slices.Concat(planes[:]...))
	requirePlanes(t, saveItems(t, nil, coded[1].Item), slices.Concat(planes[1], planes[2], planes[0]))
}

func TestStatedSizeCropsTheBitstream(t *testing.T) {
	coded := shoot(t, shot{"hvc1", "gray", square, ""})[0]
	coded.Width, coded.Height = 51, 37
	want := mosaic([][]byte{coded.planes}, 1, square.Max, image.Rect(0, 0, 51, 37))
	requirePlanes(t, saveItems(t, nil, coded.Item), want)

	coded.Width = 65
	_, err := hashOfItem(t, saveItems(t, nil, coded.Item), transcode.Input{})
	require.ErrorIs(t, err, media.ErrMalformed)
	assert.ErrorContains(t, err, "item 1 should be 65x37, but its bitstream is 64x64")
}

// countingCodecs counts the bitstreams that are decoded.
type countingCodecs struct {
	Codecs
	decoded *atomic.Int32
}

func (c countingCodecs) Decode(ctx context.Context, request transcode.DecodeRequest) (transcode.Decoder, error) {
	c.decoded.Add(1)
	return c.Codecs.Decode(ctx, request)
}

func TestGridOfCodedTiles(t *testing.T) {
	size := image.Pt(32, 32)
	tiles := shoot(t, tilesOf("hvc1", "yuv420p", 3, 2, size)...)
	planesIn := func(area image.Rectangle) []byte {
		chroma := image.Rectangle{area.Min.Div(2), area.Max.Add(image.Pt(1, 1)).Div(2)}
		return slices.Concat(mosaic(planesFrom(tiles, 0), 3, size, area),
			mosaic(planesFrom(tiles, 32*32), 3, size.Div(2), chroma),
			mosaic(planesFrom(tiles, 32*32+16*16), 3, size.Div(2), chroma))
	}
	items := append([]kit.Item{gridItem(3, 2, 81, 47)}, hiddenItems(tiles)...)
	references := links(link("dimg", 1, 2, 3, 4, 5, 6, 7))
	input := saveItems(t, references, items...)
	requirePlanes(t, input, planesIn(image.Rect(0, 0, 81, 47)))

	output, _ := convertItem(t, input, "out.heif", transcode.Options{Strict: true})
	written := openConforming(t, output)
	require.Len(t, written.Items, 1)
	assert.Empty(t, written.Items[0].References)
	assert.Equal(t, image.Rect(0, 0, 81, 47), written.Items[0].Picture.Unpadded())

	decodesIn := func(options transcode.Options) (count int32, err error) {
		codecs := countingCodecs{decoded: new(atomic.Int32)}
		options.Codecs = codecs
		_, err = transcode.Convert(t.Context(), input, filepath.Join(t.TempDir(), "out.heif"), options)
		return codecs.decoded.Load(), err
	}
	count, err := decodesIn(transcode.Options{})
	require.NoError(t, err)
	assert.EqualValues(t, 6, count)
	// The first tile tells the layout.
	inLastTile := image.Rect(68, 34, 80, 46)
	count, err = decodesIn(transcode.Options{Region: inLastTile})
	require.NoError(t, err)
	assert.EqualValues(t, 2, count)
	for _, limits := range []media.Limits{
		{media.LimitPixels: 81*47 - 1}, {media.LimitTiles: 5}, {media.LimitMemoryBytes: 1000},
	} {
		count, err = decodesIn(transcode.Options{Input: transcode.Input{Limits: limits}})
		require.ErrorIs(t, err, media.ErrLimit, limits)
		assert.Zero(t, count, limits)
	}

	// A damaged tile fails the jobs that need it, and no others.
	items[1].Data = items[1].Data[:100]
	input = saveItems(t, references, items...)
	_, err = decodesIn(transcode.Options{})
	require.ErrorIs(t, err, media.ErrMalformed)
	require.ErrorContains(t, err, "item 2")
	output, _ = convertItem(t, input, "out.heif", transcode.Options{Region: inLastTile})
	requirePlanes(t, output, planesIn(inLastTile))

	sum, err := hashOfItem(t, input, transcode.Input{Item: 4})
	require.NoError(t, err)
	assert.Equal(t, md5.Sum(tiles[2].planes), sum)
	output, _ = convertItem(t, input, "out.heif", transcode.Options{Strict: true, Input: transcode.Input{Item: 4}})
	assert.Len(t, openConforming(t, output).Items, 1)
}

func TestDamagedBitstreamsAreErrors(t *testing.T) {
	// On several threads, x265 now and then crashes on slices so small.
	const twoSlices = "-x265-params log-level=none:slices=2:pools=1:frame-threads=1"
	coded := shoot(t,
		shot{"hvc1", "yuv420p", square, ""},
		shot{"hvc1", "yuv420p", image.Rect(0, 0, 128, 128), twoSlices},
		shot{"avc1", "yuv420p", square, ""},
		shot{"av01", "yuv420p", square, ""},
		shot{"jpeg", "yuvj420p", square, ""},
		shot{"j2k1", "yuv420p", square, ""},
	)
	refuses := func(fault string, c codedShot, data []byte) {
		c.Data = data
		_, err := hashOfItem(t, saveItems(t, nil, c.Item), transcode.Input{})
		assert.ErrorIs(t, err, media.ErrMalformed, "%s: %s", c.Type, fault)
	}
	for _, c := range coded {
		refuses("cut off", c, c.Data[:len(c.Data)-200])
	}
	lastUnit := func(data []byte) (start int) {
		for at := 0; at < len(data); at += 4 + int(binary.BigEndian.Uint32(data[at:])) {
			start = at
		}
		return start
	}
	for _, c := range coded[:3] {
		start := lastUnit(c.Data)
		unit := c.Data[start+4:]
		half := unit[:len(unit)/2]
		refuses("a short slice", c, slices.Concat(c.Data[:start], kit.U32(len(half)), half))
		holed := slices.Clone(c.Data)
		clear(holed[len(holed)-300:][:200])
		refuses("a hole", c, holed)
	}
	refuses("a missing slice", coded[1], coded[1].Data[:lastUnit(coded[1].Data)])
}

func TestTransformationsApplyInTheirOrder(t *testing.T) {
	coded := shoot(t, shot{"hvc1", "gray", oblong, ""})[0]
	raw := kit.Save(t, "a.raw", coded.planes)
	// It is 20x10, with its centre 2 to the right and 3 up.
	clap := kit.Box("clap", kit.U32(20, 1, 10, 1, 2, 1, -3, 1))
	mirror := kit.Box("imir", []byte{1})
	identity := kit.Item{Type: "iden", Width: 20, Height: 10, Essential: slices.Concat(mirror, clap), Data: []byte{0}}
	exif := kit.Item{Type: "Exif", Data: slices.Concat(kit.U32(0), turnedByExif)}
	ofTurned := saveItems(t, links(link("dimg", 1, 2)), identity, coded.with(irot(1)))
	for filters, input := range map[string]string{
		"transpose=clock":                        saveItems(t, links(link("cdsc", 2, 1)), coded.with(irot(3)), exif),
		"crop=20:10:16:8,transpose=cclock":       saveItems(t, nil, coded.with(clap, irot(1))),
		"hflip,transpose=cclock":                 saveItems(t, nil, coded.with(mirror, irot(1))),
		"transpose=cclock,crop=20:10:8:16":       saveItems(t, nil, coded.with(irot(1), clap)),
		"transpose=cclock,hflip,crop=20:10:8:16": ofTurned,
	} {
		want := kit.FFmpeg(t, "-f rawvideo -s 48x32 -pix_fmt gray -i "+raw+" -vf "+filters+" -f rawvideo -")
		// By way of HEIF, which must keep them.
		kept, _ := convertItem(t, input, "out.heif", transcode.Options{Strict: true})
		full := transcode.Relabel{Range: convert.RangeFull}
		for _, from := range []string{input, kept} {
			shown, _ := convertItem(t, from, "out.png", transcode.Options{Relabel: full})
			requirePlanes(t, shown, []byte(want), filters)
		}
	}
}

func TestLabelsOfTheItemOutrankThoseOfTheBitstream(t *testing.T) {
	labelled := "yuv420p,setparams=range=tv:color_primaries=bt709:color_trc=bt709:colorspace=bt709"
	coded := shoot(t, shot{"hvc1", labelled, oblong, ""}, shot{"hvc1", limitedGrey, oblong, ""})
	pictureOf := func(extra []byte, items ...kit.Item) (*media.Picture, string) {
		output, warnings := convertItem(t, saveItems(t, extra, items...), "out.heif", transcode.Options{Strict: true})
		return openConforming(t, output).Items[0].Picture, warnings
	}
	p, _ := pictureOf(nil, coded[0].with(kit.Box("colr", []byte("profICC!"))))
	assert.Equal(t, &media.Colour{Primaries: 1, Transfer: 1, Matrix: 1}, p.Colour)
	assert.Equal(t, []byte("ICC!"), p.ICCProfile)

	grid := gridItem(1, 1, 48, 32, nclx(9, 2, 9, 0x80), kit.Box("pasp", kit.U32(4, 3)),
		kit.Box("clli", kit.U16(1000, 400)), kit.Box("mdcv", kit.U16(1, 2, 3, 4, 5, 6, 7, 8), kit.U32(9000, 10)))
	p, warnings := pictureOf(links(link("dimg", 1, 2)), grid, coded[0].Item)
	assert.Equal(t, &media.Colour{Primaries: 9, Transfer: 1, Matrix: 9, FullRange: true}, p.Colour)
	assert.Equal(t, media.Rational{Num: 4, Den: 3}, p.Aspect)
	assert.Equal(t, &media.ContentLight{Max: 1000, MaxAverage: 400}, p.ContentLight)
	assert.EqualValues(t, 9000, p.Mastering.MaxLuminance)
	assert.Contains(t, warnings, "disagree on the matrix")

	p, warnings = pictureOf(nil, coded[1].with(nclx(1, 13, 6, 0x80), kit.Full("pixi", []byte{1, 10})))
	assert.True(t, p.Colour.FullRange)
	assert.Contains(t, warnings, "says that it has 10 bits")
}

func TestUnreadableImagesAreRefusedByName(t *testing.T) {
	coded := shoot(t, shot{"av01", "gray", oblong, ""})[0]
	derived := func(itemType string) string {
		item := kit.Item{Type: itemType, Width: 48, Height: 32, Data: make([]byte, 18)}
		return saveItems(t, links(link("dimg", 1, 2)), item, coded.Item)
	}
	ofTurnedTile := saveItems(t, links(link("dimg", 1, 2)), gridItem(1, 1, 8, 8), coded.with(irot(2)))
	for words, input := range map[string]string{
		"an overlay of other images (iovl)": derived("iovl"),
		"a gain map applied (tmap)":         derived("tmap"),
		"of type what":                      derived("what"),
		`its property "odd!"`:               saveItems(t, nil, coded.with(kit.Box("odd!"))),
		"selects a layer":                   saveItems(t, nil, coded.with(kit.Box("lsel", kit.U16(0)))),
		"are cropped or turned":             ofTurnedTile,
	} {
		_, err := hashOfItem(t, input, transcode.Input{})
		require.ErrorIs(t, err, media.ErrUnsupported, words)
		assert.ErrorContains(t, err, words)
	}
}

func TestOwnAVIFIsVerified(t *testing.T) {
	coded := shoot(t, shot{"hvc1", "yuv420p10le", oblong, ""})[0]
	input := saveItems(t, nil, coded.with(nclx(9, 16, 9, 0)))
	options := transcode.Options{Strict: true, Codec: "libaom-av1"}
	options.CodecOptions = map[string]string{"aom-params": "lossless=1", "cpu-used": "8"}
	output, _ := convertItem(t, input, "out.avif", options)
	requirePlanes(t, output, coded.planes)
}
