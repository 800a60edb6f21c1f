package demux_test

import (
	"errors"
	"image"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// storedFrame returns the last frame of a file in object storage.
func storedFrame(t *testing.T, file []byte) (*demux.Frame, *kit.Store) {
	t.Helper()
	f, store := openStored(t, file)
	v, err := f.Video()
	require.NoError(t, err)
	frame, err := v.Frame(v.Len() - 1)
	require.NoError(t, err)
	return &frame, store
}

// gridFile returns a grid of so many tiles each way. Tile n is Noise(n).
func gridFile(t *testing.T, tile *media.Picture, tileBytes, across int) []byte {
	t.Helper()
	var out kit.Memory
	w := mux.NewWriter(&out, mux.Options{Format: mux.HEIF})
	var ids []media.ItemID
	for n := range across * across {
		id, err := w.AddItem(media.Item{Picture: tile, Hidden: true}, media.DataOf(kit.Noise(uint64(n), tileBytes)))
		require.NoError(t, err)
		ids = append(ids, id)
	}
	whole := media.NewPicture(tile.Layout, across*tile.Width, across*tile.Height)
	_, err := w.AddGrid(media.Item{Picture: whole, Primary: true}, across, ids)
	require.NoError(t, errors.Join(err, w.Close()))
	return out.Bytes
}

func TestALargeFrameInAFragmentTakesThreeReadsAtMost(t *testing.T) {
	var out kit.Memory
	w := mux.NewFragmentWriter(io.NewOffsetWriter(&out, 0), mux.Options{})
	track, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("yuv420p"), 1280, 720), 25)
	require.NoError(t, err)
	for n := range uint64(6) {
		sample := media.Sample{Duration: 1, Timestamp: &media.Timestamp{Nanoseconds: n}, ContentID: "id"}
		err = errors.Join(
			err,
			track.WritePacket(media.Packet{Sample: sample, Data: media.DataOf(kit.Noise(n, 1280*1080))}),
		)
		if n%3 == 2 {
			err = errors.Join(err, w.Flush())
		}
	}
	require.NoError(t, errors.Join(err, w.Close()))

	frame, store := storedFrame(t, out.Bytes)
	got, err := planesOf(frame, frame.Picture.Bounds())
	require.NoError(t, err)
	assert.True(t, slices.Equal(kit.Noise(5, 1280*1080), got))
	assert.LessOrEqual(t, store.Take().Count, int64(3))
	_, err = frame.Image()
	require.NoError(t, err)
	assert.EqualValues(t, 1, store.Take().Count)
}

func TestARegionTakesAReadForEachRowOfTiles(t *testing.T) {
	tiled := media.Item{Picture: media.NewPicture(pixfmt.MustParse("M8:tiles=32x32"), 2048, 2048)}
	compressed := tiled
	compressed.Compression = media.Zlib
	for name, file := range map[string][]byte{
		"tiles":      writeImage(t, tiled, kit.Noise(1, 2048*2048)),
		"compressed": writeImage(t, compressed, kit.Noise(1, 2048*2048)),
		"a grid":     gridFile(t, media.NewPicture(pixfmt.MustParse("M8"), 64, 64), 64*64, 32),
	} {
		r := image.Rect(1000, 1000, 1300, 1120)
		local, err := video(t, file).Frame(0)
		require.NoError(t, err)
		want, err := local.ImageWith(convert.ImageOptions{Region: r})
		require.NoError(t, err)

		frame, store := storedFrame(t, file)
		got, err := frame.ImageWith(convert.ImageOptions{Region: r})
		require.NoError(t, err)
		assert.Equal(t, want, got, name)
		reads := store.Take()
		assert.LessOrEqual(t, reads.Count, int64(3), name)
		assert.LessOrEqual(t, reads.Bytes, int64(3*6*64*65), name)
	}
}

func TestAFailedReadOfACompressedTileIsNotRemembered(t *testing.T) {
	item := media.Item{Picture: media.NewPicture(pixfmt.MustParse("M8:tiles=2x2"), 200, 200), Compression: media.Zlib}
	file := writeImage(t, item, kit.Noise(1, 200*200))
	frame, store := storedFrame(t, file)
	failure := errors.New("the store is away")
	store.FailOnce(failure)
	_, err := planesOf(frame, frame.Picture.Bounds())
	require.ErrorIs(t, err, failure)
	got, err := planesOf(frame, frame.Picture.Bounds())
	require.NoError(t, err)
	assert.Equal(t, frames(t, file)[0], got)
}

func TestAFailedDecodingOfATileIsNotRemembered(t *testing.T) {
	calls := 0
	options := demux.Options{DecodeItem: func(i media.Item, data media.Data) (*media.Picture, native.Raster, error) {
		calls++
		if calls == 2 {
			return nil, nil, io.ErrClosedPipe
		}
		return decodeFlat(i, data)
	}}
	frame, err := frameOfItems(options, madeOf(1, 2, 3), gridOf(2, 1, 4, 2), flatTile(2, 2, 7), flatTile(2, 2, 8))
	require.NoError(t, err)
	_, err = demux.AppendPlane([]uint8(nil), &frame, 0, image.Rect(0, 0, 4, 1))
	require.ErrorIs(t, err, io.ErrClosedPipe)
	luma, err := demux.AppendPlane([]uint8(nil), &frame, 0, image.Rect(0, 0, 4, 1))
	require.NoError(t, err)
	assert.Equal(t, []uint8{7, 7, 8, 8}, luma)
}

func TestAPlaneIsFoundByItsTypeAndComesAsNumbers(t *testing.T) {
	p := media.NewPicture(pixfmt.MustParse("R16,G16,B16:interleave=pixel"), 2, 1)
	frame, _ := storedFrame(t, writeImage(t, media.Item{Picture: p}, kit.U16(1000, 2, 3, 4000, 5, 6)))
	red, err := demux.AppendPlane([]float32{9}, frame, p.Layout.PlaneOf(pixfmt.Red), p.Bounds())
	require.NoError(t, err)
	assert.Equal(t, []float32{9, 1000, 4000}, red)

	_, err = demux.AppendPlane(red, frame, p.Layout.PlaneOf(pixfmt.Alpha), p.Bounds())
	require.ErrorIs(t, err, demux.ErrOutOfRange)
	_, err = demux.AppendPlane(red, frame, 0, image.Rectangle{})
	require.ErrorContains(t, err, "not within")
	_, err = demux.AppendPlane([]uint8{}, frame, 0, p.Bounds())
	require.ErrorIs(t, err, media.ErrUnsupported)
}

func TestOneBandOfTwoHundredIsReadAlone(t *testing.T) {
	bands := "M8" + strings.Repeat(",M8", 199)
	planar := pixfmt.MustParse(bands + ":interleave=component")
	tiledBands := pixfmt.MustParse(bands + ":tiles=2x2:interleave=tile-component")
	const size = 64 * 64 * 200
	for name, file := range map[string][]byte{
		"planes": writeImage(t, media.Item{Picture: media.NewPicture(planar, 64, 64)}, kit.Noise(1, size)),
		"compressed": writeImage(t,
			media.Item{Picture: media.NewPicture(tiledBands, 64, 64), Compression: media.Zlib}, kit.Noise(1, size)),
		"a grid": gridFile(t, media.NewPicture(planar, 32, 32), size/4, 2),
	} {
		frame, store := storedFrame(t, file)
		got, err := demux.AppendPlane([]uint8(nil), frame, 150, frame.Picture.Bounds())
		require.NoError(t, err)
		assert.Equal(t, frames(t, file)[0][150*64*64:][:64*64], got, name)
		assert.Less(t, store.Take().Bytes, int64(size/190), name)
	}
}

func TestOnePlaneOfAGridDoesNotTakeAReadForEachTile(t *testing.T) {
	const side, across = 16, 8
	tile := media.NewPicture(pixfmt.MustParse("rgb3"), side, side)
	frame, store := storedFrame(t, gridFile(t, tile, side*side*3, across))
	green, err := demux.AppendPlane([]uint8(nil), frame, 0, frame.Picture.Bounds())
	require.NoError(t, err)
	assert.EqualValues(t, 1, store.Take().Count)
	lastTile := kit.Noise(across*across-1, side*side*3)
	assert.Equal(t, lastTile[len(lastTile)-2], green[len(green)-1])
}
