package demux_test

import (
	"bytes"
	"fmt"
	"image"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// decodeFlat stands in for a codec whose bitstream is one byte: every value of a 4:2:0 picture.
func decodeFlat(item media.Item, bitstream media.Data) (*media.Picture, native.Raster, error) {
	value, err := bitstream.Bytes()
	if err != nil || len(value) != 1 {
		return nil, nil, fmt.Errorf("%w: it is not one byte", media.ErrMalformed)
	}
	p := media.NewPicture(pixfmt.MustParse("yuv420p"), item.Picture.Width, item.Picture.Height)
	p.Colour = item.Picture.Colour
	var buffer native.Buffer
	values := &native.Image{Kinds: p.Layout.Planes(), Bounds: p.Bounds()}
	values.Planes = buffer.Planes(values.Kinds, values.Bounds)
	copy(buffer.Bytes(), bytes.Repeat(value, len(buffer.Bytes())))
	return p, values, nil
}

func flatTile(width, height int, value byte, properties ...[]byte) kit.Item {
	optional := slices.Concat(properties...)
	return kit.Item{Type: "hvc1", Width: width, Height: height, Data: []byte{value}, Optional: optional}
}

func gridOf(columns, rows, width, height int) kit.Item {
	data := slices.Concat([]byte{0, 0, byte(rows - 1), byte(columns - 1)}, kit.U16(width, height))
	return kit.Item{Type: "grid", Width: width, Height: height, Data: data}
}

func madeOf(item int, inputs ...int) []byte {
	return kit.Box("dimg", kit.U16(item, len(inputs)), kit.U16(inputs...))
}

func frameOfItems(options demux.Options, references []byte, items ...kit.Item) (demux.Frame, error) {
	file := kit.HEIF(kit.Full("iref", references), items...)
	f, err := demux.NewReader(bytes.NewReader(file), int64(len(file)), options)
	if err != nil {
		return demux.Frame{}, err
	}
	v, err := f.Video()
	if err != nil {
		return demux.Frame{}, err
	}
	return v.Frame(0)
}

func TestTilesOfAnOddSizeKeepTheirOwnChroma(t *testing.T) {
	options := demux.Options{DecodeItem: decodeFlat}
	f, err := frameOfItems(options, madeOf(1, 2, 3), gridOf(2, 1, 5, 1), flatTile(3, 2, 1), flatTile(3, 2, 2))
	require.NoError(t, err)
	planes, err := planesOf(&f, f.Picture.Bounds())
	require.NoError(t, err)
	assert.Equal(t, bytes.Repeat([]byte{1, 1, 1, 2, 2}, 3), planes)
}

func TestDecodedTilesAreHeldWithinTheLimit(t *testing.T) {
	const tileBytes = 16 * 16 * 3 / 2
	for room, want := range map[int64]int32{3 * tileBytes: 3, 2 * tileBytes: 4} {
		var decoded atomic.Int32
		options := demux.Options{Limits: media.Limits{media.LimitMemoryBytes: room}}
		options.DecodeItem = func(item media.Item, bitstream media.Data) (*media.Picture, native.Raster, error) {
			decoded.Add(1)
			return decodeFlat(item, bitstream)
		}
		f, err := frameOfItems(options, madeOf(1, 2, 3, 4),
			gridOf(1, 3, 16, 48), flatTile(16, 16, 0), flatTile(16, 16, 1), flatTile(16, 16, 2))
		require.NoError(t, err)
		for _, row := range []int{0, 1, 2, 0} {
			planes, err := planesOf(&f, image.Rect(0, 16*row, 1, 16*row+1))
			require.NoError(t, err)
			assert.Equal(t, bytes.Repeat([]byte{byte(row)}, 3), planes)
		}
		assert.Equal(t, want, decoded.Load())
	}
}

func TestAnIdentityOfAnUncompressedImageNeedsNoCodec(t *testing.T) {
	turn := kit.Box("irot", []byte{1})
	stored := kit.Item{Width: 2, Height: 1, Data: []byte{7, 8}, Essential: slices.Concat(kit.Grey(), turn)}
	f, err := frameOfItems(demux.Options{}, madeOf(1, 2), kit.Item{Type: "iden", Essential: turn}, stored)
	require.NoError(t, err)
	assert.Equal(t, media.Orientation{Turns: 2}, f.Picture.Orientation)
	planes, err := planesOf(&f, f.Picture.Bounds())
	require.NoError(t, err)
	assert.Equal(t, []byte{7, 8}, planes)

	_, err = frameOfItems(demux.Options{}, madeOf(1, 2), kit.Item{Type: "iden"}, flatTile(2, 2, 0))
	assert.ErrorIs(t, err, demux.ErrCoded)
}

func TestBrokenDerivedImagesAreRefused(t *testing.T) {
	tile := flatTile(2, 2, 0)
	fullRange := flatTile(2, 2, 0, kit.Box("colr", []byte("nclx"), kit.U16(1, 1, 1), []byte{0x80}))
	identity := kit.Item{Type: "iden"}
	for words, c := range map[string]struct {
		references []byte
		items      []kit.Item
	}{
		"made of itself":               {slices.Concat(madeOf(1, 2), madeOf(2, 1)), []kit.Item{identity, identity}},
		"has 0 inputs":                 {nil, []kit.Item{identity}},
		"item 9, which does not exist": {madeOf(1, 2, 9), []kit.Item{gridOf(2, 1, 4, 2), tile}},
		"a grid of 2x1 has 1 tiles":    {madeOf(1, 2), []kit.Item{gridOf(2, 1, 4, 2), tile}},
		"do not cover":                 {madeOf(1, 2), []kit.Item{gridOf(1, 1, 4, 2), tile}},
		"differ in size":               {madeOf(1, 2, 3), []kit.Item{gridOf(2, 1, 4, 2), tile, flatTile(4, 2, 0)}},
		"matrix or range":              {madeOf(1, 2, 3), []kit.Item{gridOf(2, 1, 4, 2), tile, fullRange}},
		"no ispe":                      {nil, []kit.Item{flatTile(0, 0, 0)}},
	} {
		f, err := frameOfItems(demux.Options{DecodeItem: decodeFlat}, c.references, c.items...)
		if err == nil {
			_, err = planesOf(&f, f.Picture.Bounds())
		}
		assert.ErrorContains(t, err, words)
	}
}

func FuzzCodedItems(f *testing.F) {
	alpha := flatTile(2, 2, 9, kit.Full("auxC", []byte(media.AuxiliaryAlpha+"\x00")), kit.Full("pixi", []byte{1, 8}))
	identity := kit.Item{Type: "iden", Essential: kit.Box("clap", kit.U32(2, 1, 1, 1, 0, 1, 0, 1))}
	tile := flatTile(2, 2, 1, kit.Box("imir", []byte{0}))
	upright := flatTile(2, 2, 2)
	isAlpha := kit.Box("auxl", kit.U16(4, 2, 2, 3))
	f.Add(kit.HEIF(kit.Full("iref", madeOf(1, 2, 3), isAlpha), gridOf(2, 1, 3, 2), upright, upright, alpha))
	f.Add(kit.HEIF(kit.Full("iref", madeOf(1, 2), madeOf(3, 1), isAlpha), identity, tile, gridOf(1, 1, 2, 1), alpha))
	f.Fuzz(func(t *testing.T, file []byte) {
		options := demux.Options{Limits: fuzzLimits, DecodeItem: decodeFlat}
		opened, err := demux.NewReader(bytes.NewReader(file), int64(len(file)), options)
		require.NotErrorIs(t, err, guard.ErrPanic)
		if err != nil {
			return
		}
		for _, item := range opened.Items {
			v, err := item.Video()
			if err == nil {
				v, err = v.WithAlpha()
			}
			if err != nil {
				continue
			}
			frame, err := v.Frame(0)
			require.NoError(t, err)
			_, err = planesOf(&frame, frame.Picture.Bounds())
			require.NotErrorIs(t, err, guard.ErrPanic)
		}
	})
}
