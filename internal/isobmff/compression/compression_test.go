package compression_test

import (
	"bytes"
	"compress/flate"
	"io"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/expand"
	"github.com/uncv-go/uncv/internal/isobmff/compression"
	"github.com/uncv-go/uncv/internal/isobmff/internal/boxtest"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// stored returns some bytes as a deflate stream of one block that is not compressed.
func stored(data ...byte) []byte {
	size := byte(len(data))
	return append([]byte{1, size, 0, ^size, 0xFF}, data...)
}

// The values of compressed_unit_type.
const (
	wholeItem = 0
	byTile    = 2
	byRow     = 3
)

func cmpC(method string, unit byte) []byte { return kit.Full("cmpC", []byte(method), []byte{unit}) }

func icef(digits string) []byte { return kit.Full("icef", kit.Hex(digits)) }

// expandFrame returns the frame that some boxes describe and data holds.
func expandFrame(t *testing.T, layout string, width, height int, data []byte, boxes ...[]byte) media.Data {
	t.Helper()
	list, _ := boxtest.List(boxes...)
	b := compression.Read(list)
	require.NoError(t, list.Parent().Err())
	l := pixfmt.MustParse(layout)
	g, err := l.Geometry(width, height)
	require.NoError(t, err)
	return b.Expand(media.DataOf(data), l, g, new(expand.Cache))
}

// Every case is a picture of 2x2 in two tiles, one above the other, with the values 1 to 4.
func TestExpanding(t *testing.T) {
	top := stored(1, 2)
	bottom := stored(3, 4)
	both := slices.Concat(top, bottom)
	for _, c := range []struct {
		name             string
		cmpC, icef, data []byte
		err              string
	}{
		{name: "deflate", cmpC: cmpC("defl", wholeItem), data: stored(1, 2, 3, 4)},
		{name: "zlib", cmpC: cmpC("zlib", wholeItem), data: kit.Hex("7801 01 0400 fbff 01020304 0018000b")},
		{name: "brotli", cmpC: cmpC("brot", wholeItem), data: kit.Hex("300010 01020304 03")},
		{name: "8-bit sizes", cmpC: cmpC("defl", byTile), icef: icef("00 00000002 07 07"), data: both},
		{name: "24-bit sizes", cmpC: cmpC("defl", byRow), icef: icef("08 00000002 000007 000007"), data: both},
		{
			name: "64-bit offsets out of order",
			cmpC: cmpC("defl", byTile),
			icef: icef("84 00000002 0000000000000007 0007 0000000000000000 0007"),
			data: slices.Concat(bottom, top),
		},
		{
			name: "more in the last tile",
			cmpC: cmpC("defl", byTile),
			icef: icef("00 00000002 07 08"),
			data: slices.Concat(top, stored(3, 4, 5)),
		},
		{
			name: "more in the first tile",
			cmpC: cmpC("defl", byTile),
			icef: icef("00 00000002 08 07"),
			data: slices.Concat(stored(1, 2, 9), bottom),
			err:  "unit 0: it is larger than its tile",
		},
		{
			name: "too few rows",
			cmpC: cmpC("defl", byRow),
			icef: icef("00 00000002 07 06"),
			data: slices.Concat(top, stored(3)),
			err:  "expand to 3 bytes, not 4",
		},
		{
			name: "bad checksum",
			cmpC: cmpC("zlib", wholeItem),
			data: kit.Hex("7801 01 0400 fbff 01020304 0018000c"),
			err:  "checksum",
		},
		{name: "outside", cmpC: cmpC("defl", byTile), icef: icef("00 00000002 07 08"), data: both, err: "outside"},
		{name: "cut off", cmpC: cmpC("defl", wholeItem), data: stored(1, 2, 3, 4)[:7], err: "it ends too soon"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := expandFrame(t, "M8:tiles=1x2", 2, 2, c.data, c.cmpC, c.icef).Bytes()
			if c.err != "" {
				require.ErrorIs(t, err, media.ErrMalformed)
				require.ErrorContains(t, err, c.err)
				return
			}
			require.NoError(t, err)
			assert.Equal(t, []byte{1, 2, 3, 4}, got)
		})
	}
}

func TestBadBoxes(t *testing.T) {
	for _, c := range []struct {
		name       string
		cmpC, icef []byte
		err        error
	}{
		{"unknown method", cmpC("lzma", wholeItem), nil, media.ErrUnsupported},
		{"unknown unit", cmpC("zlib", 5), nil, media.ErrUnsupported},
		{"no unit", kit.Full("cmpC", []byte("zlib")), nil, media.ErrMalformed},
		{"reserved offset code", cmpC("zlib", byTile), icef("a0 00000000"), media.ErrMalformed},
		{"reserved size code", cmpC("zlib", byTile), icef("14 00000000"), media.ErrMalformed},
		{"count too large", cmpC("zlib", byTile), icef("00 00000003 07 07"), media.ErrMalformed},
	} {
		list, _ := boxtest.List(c.cmpC, c.icef)
		compression.Read(list)
		require.ErrorIs(t, list.Parent().Err(), c.err, c.name)
	}
	list, _ := boxtest.List(icef("00 00000000"))
	assert.Nil(t, compression.Read(list), "without cmpC nothing is compressed")
}

// compress returns the stored bytes of a frame, and its boxes.
func compress(t *testing.T, layout string, width, height int, frame []byte, threads int) ([]byte, []media.Box) {
	t.Helper()
	l := pixfmt.MustParse(layout)
	g, err := l.Geometry(width, height)
	require.NoError(t, err)
	var out bytes.Buffer
	b, err := compression.Compress(&out, media.Deflate, media.DataOf(frame), l, g, threads)
	require.NoError(t, err)
	return out.Bytes(), b.Write()
}

func TestEachTileIsAStreamOfItsOwn(t *testing.T) {
	const (
		tiles    = 7
		tileSize = 300 // noise of this size needs 16 bits in icef
	)
	frame := kit.Noise(1, tiles*tileSize)
	for _, threads := range []int{0, 1, 3, 10} {
		data, boxes := compress(t, "M8:tiles=1x7", tileSize, tiles, frame, threads)
		// The standard library's reader takes no more bytes than a stream has.
		var sizes []int
		rest := bytes.NewReader(data)
		for want := range slices.Chunk(frame, tileSize) {
			before := rest.Len()
			got, err := io.ReadAll(flate.NewReader(rest))
			require.NoError(t, err)
			assert.Equal(t, want, got)
			sizes = append(sizes, before-rest.Len())
		}
		assert.Zero(t, rest.Len())
		wantExtents := kit.Full("icef", []byte{0x04}, kit.U32(tiles), kit.U16(sizes...))
		assert.Equal(t, slices.Concat(cmpC("defl", byTile), wantExtents), boxtest.Join(boxes...))
		assert.True(t, boxes[0].Essential && boxes[1].Essential)
	}
}

func TestALargeUnitIsReadInAnyOrder(t *testing.T) {
	const mebibyte = 1 << 20
	frame := kit.Noise(2, 3*mebibyte)
	data, boxes := compress(t, "M8", 1024, 3*1024, frame, 1)
	require.Equal(t, cmpC("defl", wholeItem), boxtest.Join(boxes...))

	expanded := expandFrame(t, "M8", 1024, 3*1024, data, cmpC("defl", wholeItem))
	var readers sync.WaitGroup
	for _, offset := range []int64{3*mebibyte - 8, 0, mebibyte - 4, 2*mebibyte - 4, 5} {
		readers.Go(func() {
			got, err := expanded.Slice(offset, 8).Bytes()
			assert.NoError(t, err)
			assert.Equal(t, frame[offset:][:8], got)
		})
	}
	readers.Wait()
}
