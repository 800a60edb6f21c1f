package matroska

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// master returns an element of fewer than 127 bytes.
func master(id string, children ...[]byte) []byte {
	payload := slices.Concat(children...)
	return slices.Concat(kit.Hex(id), []byte{0x80 | byte(len(payload))}, payload)
}

// videoTrack has frames of 720x576, and more settings.
func videoTrack(settings string) []byte {
	return master("ae", kit.Hex("d78101"), master("e0", kit.Hex("b08202d0ba820240"+settings)))
}

// file has a segment that states no size, and a cluster before its tracks.
func file(tracks ...[]byte) []byte {
	return slices.Concat(master("1a45dfa3"), kit.Hex("18538067ff"), master("1f43b675", kit.Hex("e78100")),
		master("1654ae6b", tracks...))
}

var (
	size  = image.Pt(720, 576)
	whole = image.Rectangle{Max: size}
)

var geometries = map[string]Video{
	"": {Size: size, Shown: whole, InPixels: true},
	"54aa8101" + "54bb8102" + "54cc8103" + "54dd8104": {Size: size, Shown: image.Rect(3, 2, 716, 575), InPixels: true},
	"54b08104" + "54ba8103" + "54b28103":              {Size: size, Shown: whole, Display: image.Pt(4, 3)},
	"54b08104" + "54ba8103" + "54b28104":              {Size: size, Shown: whole},
	// A yaw of 180 degrees, and a roll of -90.
	"767092" + "76738443340000" + "767588c056800000000000": {
		Size: size, Shown: whole, InPixels: true, Orientation: media.Orientation{Turns: 1, Mirror: true},
	},
	// A roll of 90 degrees, on a sphere.
	"76708b" + "76718101" + "76758442b40000": {Size: size, Shown: whole, InPixels: true},
	"54bb8110" + "54b0820400": {
		Size: size, Shown: image.Rect(0, 16, 720, 576), Display: image.Pt(1024, 560), InPixels: true,
	},
}

func TestReadVideosFindsCropAndDisplaySize(t *testing.T) {
	soundTrack := master("ae", master("e1"))
	for settings, want := range geometries {
		videos, err := ReadVideos(media.DataOf(file(soundTrack, videoTrack(settings), videoTrack(""))))
		require.NoError(t, err, settings)
		assert.Equal(t, []Video{want, geometries[""]}, videos, settings)
	}
}

func TestReadVideosRefusesWhatIsNoElementOrNumber(t *testing.T) {
	for _, settings := range []string{"00", "54aa", "54aa00", "54aa89000000000000000001", "54aa84ffffffff"} {
		_, err := ReadVideos(media.DataOf(file(videoTrack(settings))))
		assert.ErrorIs(t, err, media.ErrMalformed, settings)
	}
}

func FuzzReadVideos(f *testing.F) {
	for settings := range geometries {
		f.Add(file(videoTrack(settings)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		EarlyBlockTime(media.DataOf(data), int64(len(data)/2))
		videos, _ := ReadVideos(media.DataOf(data))
		for _, v := range videos {
			assert.GreaterOrEqual(t, min(v.Size.X, v.Size.Y, v.Shown.Min.X, v.Shown.Min.Y, v.Display.X, v.Display.Y), 0)
		}
	})
}
