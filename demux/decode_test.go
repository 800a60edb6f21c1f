package demux_test

import (
	"bytes"
	"errors"
	"image"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

func TestEveryKindOfReaderDecodesAlike(t *testing.T) {
	want := &image.Gray{Pix: kit.Noise(0, 4), Stride: 2, Rect: image.Rect(0, 0, 2, 2)}
	for name, file := range map[string][]byte{
		"by hand":   kit.Image(2, 2, want.Pix, kit.Grey()),
		"a movie":   recording(t, mux.Options{}, 3, 2, 0),
		"fragments": recording(t, mux.Options{}, 3, 2, 1),
	} {
		readers := func() []io.Reader {
			afterOtherBytes := bytes.NewReader(append([]byte("junk"), file...))
			_, _ = afterOtherBytes.Seek(4, io.SeekStart)
			pipe, into, err := os.Pipe()
			require.NoError(t, err)
			t.Cleanup(func() { _ = pipe.Close() })
			_, err = into.Write(file)
			require.NoError(t, errors.Join(err, into.Close()))
			return []io.Reader{afterOtherBytes, pipe, iotest.OneByteReader(bytes.NewReader(file))}
		}
		for _, r := range readers() {
			got, err := demux.Decode(r)
			require.NoError(t, err, name)
			assert.Equal(t, want, got, name)
		}
		for _, r := range readers() {
			config, err := demux.DecodeConfig(r)
			require.NoError(t, err, name)
			assert.Equal(t, image.Config{ColorModel: want.ColorModel(), Width: 2, Height: 2}, config)
		}
	}
}

func TestAStreamIsReadNoFurtherThanItsPicture(t *testing.T) {
	file := recording(t, mux.Options{}, 10, 5000, 1)
	rest := bytes.NewBuffer(file)
	_, err := demux.DecodeConfig(rest)
	require.NoError(t, err)
	assert.Less(t, len(file)-rest.Len(), 2000)

	rest = bytes.NewBuffer(file)
	_, err = demux.Decode(rest)
	require.NoError(t, err)
	assert.Less(t, len(file)-rest.Len(), 12000)
}

func TestWhatDecodeRefuses(t *testing.T) {
	file := recording(t, mux.Options{}, 3, 2, 0)
	failure := errors.New("the line is down")
	claimsMuch := slices.Concat(
		file[:bytes.Index(file, []byte("mdat"))-4],
		kit.U32(1),
		[]byte("mdat"),
		kit.U32(1<<20, 0),
	)
	for r, want := range map[io.Reader]error{
		bytes.NewBuffer(nil): demux.ErrFormat,
		bytes.NewBufferString(strings.Repeat("GIF89a", 9)):                    demux.ErrFormat,
		bytes.NewBuffer(file[:len(file)-1]):                                   media.ErrTruncated,
		bytes.NewBuffer(claimsMuch):                                           media.ErrTruncated,
		io.MultiReader(bytes.NewBuffer(file[:99]), iotest.ErrReader(failure)): failure,
	} {
		img, err := demux.Decode(r)
		require.ErrorIs(t, err, want)
		assert.Nil(t, img)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(kit.Image(2, 2, twoFrames[0], kit.Grey()))
	f.Add(recording(f, mux.Options{}, 2, 2, 1))
	f.Fuzz(func(t *testing.T, file []byte) {
		config, err := demux.DecodeConfig(bytes.NewBuffer(file))
		require.NotErrorIs(t, err, guard.ErrPanic)
		if err != nil || config.Width > 1<<10 || config.Height > 1<<10 {
			return
		}
		img, err := demux.Decode(bytes.NewBuffer(file))
		require.NotErrorIs(t, err, guard.ErrPanic)
		if err == nil {
			require.Equal(t, image.Rect(0, 0, config.Width, config.Height), img.Bounds())
		}
	})
}
