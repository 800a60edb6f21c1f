package demux_test

import (
	"bytes"
	"image"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/guard"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// faltering is a file of which one read fails: that after so many good ones.
type faltering struct {
	content []byte
	good    int
}

func (f *faltering) ReadAt(p []byte, offset int64) (int, error) {
	f.good--
	if f.good == -1 {
		return 0, io.ErrClosedPipe
	}
	return bytes.NewReader(f.content).ReadAt(p, offset)
}

func TestNoFailedReadOutlastsItsCall(t *testing.T) {
	const side = 600
	tiled := media.NewPicture(pixfmt.MustParse("M8:tiles=2x2"), side, side)
	for name, file := range map[string][]byte{
		"compressed": writeImage(t, media.Item{Picture: tiled, Compression: media.Zlib}, kit.Noise(1, side*side)),
		"a grid":     gridFile(t, media.NewPicture(pixfmt.MustParse("M8"), side, side), side*side, 2),
		"a movie":    recording(t, mux.Options{}, 6, 60_000, 0),
		"fragments":  recording(t, mux.Options{}, 8, 60_000, 2),
	} {
		want := frames(t, file)
		for good := 0; ; good++ {
			stored := &faltering{content: file, good: good}
			f, err := demux.NewReader(stored, int64(len(file)), demux.Options{})
			if err != nil {
				require.ErrorIs(t, err, io.ErrClosedPipe, "%s, read %d", name, good)
				continue
			}
			got, err := framesOf(f)
			if err != nil {
				got, err = framesOf(f)
			}
			require.NoError(t, err, "%s, read %d", name, good)
			require.True(t, assert.ObjectsAreEqual(want, got), "%s, read %d", name, good)
			if stored.good >= 0 {
				break
			}
		}
	}
}

func TestAPanicOfADecoderIsNotRemembered(t *testing.T) {
	calls := 0
	options := demux.Options{DecodeItem: func(i media.Item, data media.Data) (*media.Picture, native.Raster, error) {
		calls++
		if calls == 2 {
			panic("the store's client has a fault")
		}
		return decodeFlat(i, data)
	}}
	frame, err := frameOfItems(options, madeOf(1, 2, 3), gridOf(2, 1, 4, 2), flatTile(2, 2, 7), flatTile(2, 2, 8))
	require.NoError(t, err)
	_, err = planesOf(&frame, frame.Picture.Bounds())
	require.ErrorIs(t, err, guard.ErrPanic)
	luma, err := demux.AppendPlane([]uint8(nil), &frame, 0, image.Rect(0, 0, 4, 1))
	require.NoError(t, err)
	assert.Equal(t, []uint8{7, 7, 8, 8}, luma)
}
