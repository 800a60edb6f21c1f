package demux_test

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestDecodeConfigKeepsNoFramesOfAStream(t *testing.T) {
	file := recording(t, mux.Options{}, 200, 20000, 0)
	require.Less(t, bytes.Index(file, []byte("mdat")), bytes.Index(file, []byte("moov")))
	used := allocated(func() {
		config, err := demux.DecodeConfig(bytes.NewBuffer(file))
		require.NoError(t, err)
		assert.Equal(t, image.Config{ColorModel: color.GrayModel, Width: 20000, Height: 2}, config)
	})
	assert.Less(t, used, uint64(len(file)/10))

	_, err := demux.DecodeConfig(bytes.NewBuffer(file[:len(file)/2]))
	require.ErrorIs(t, err, media.ErrTruncated)
}

func TestDecodeConfigFindsAGridAtTheEndOfAStream(t *testing.T) {
	const side = 3000
	file := gridFile(t, media.NewPicture(pixfmt.MustParse("M8"), side, side), side*side, 2)
	config, err := demux.DecodeConfig(bytes.NewBuffer(file))
	require.NoError(t, err)
	assert.Equal(t, image.Config{ColorModel: color.GrayModel, Width: 2 * side, Height: 2 * side}, config)
}

func TestDecodeConfigSaysWhenItHasDroppedAGrid(t *testing.T) {
	var out kit.Memory
	w := mux.NewWriter(&out, mux.Options{Format: mux.HEIF})
	p := media.NewPicture(pixfmt.MustParse("M8"), 8, 8)
	tile, err := w.AddItem(media.Item{Picture: p, Hidden: true}, media.DataOf(make([]byte, 64)))
	require.NoError(t, err)
	_, err = w.AddGrid(media.Item{Picture: p, Primary: true}, 1, []media.ItemID{tile})
	require.NoError(t, err)
	_, err = w.AddItem(media.Item{Picture: p}, media.DataOf(make([]byte, 17<<20)))
	require.NoError(t, errors.Join(err, w.Close()))

	_, err = demux.DecodeConfig(bytes.NewBuffer(out.Bytes))
	require.ErrorContains(t, err, "a reader that can seek")
	_, err = demux.DecodeConfig(bytes.NewReader(out.Bytes))
	require.NoError(t, err)
}

func TestDecodeStopsAtTheIndexOfACodedImage(t *testing.T) {
	file := slices.Concat(kit.HEIF(nil, flatTile(2, 2, 0)), kit.Box("mdat", make([]byte, 1<<20)))
	rest := bytes.NewBuffer(file)
	_, err := demux.Decode(rest)
	require.ErrorIs(t, err, demux.ErrCoded)
	assert.Less(t, len(file)-rest.Len(), 1000)
}
