package plan

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/reference"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// A bit is spare if flipping it changes no value, as the reference unpacks them.
func TestEverySpareBitIsFoundAndNoOther(t *testing.T) {
	for _, text := range []string{
		"2vuy",
		"v210:row-align=32",
		"v410",
		"yuv420p10le",
		"R5,G6,B4:row-align=4:tiles=2x2:tile-align=11",
		"R3,G3,B3:interleave=row:row-align=2:tiles=1x2:tile-align=16",
		"R7,G8,B8:interleave=tile-component:tiles=2x1:tile-align=9",
		"Y8,Cb8,Cr8:sampling=420:interleave=component:row-align=8:tiles=1x2:tile-align=20",
		"R8,G8,B8:pixel-size=4",
	} {
		p := media.NewPicture(pixfmt.MustParse(text), 6, 4)
		spare, err := findSpareBits(p)
		require.NoError(t, err)
		clean := kit.NoiseFrame(1, p.Layout, p.Width, p.Height)
		values := reference.Unpack(p.Layout, p.Width, p.Height, clean)
		for bit := range 8 * len(clean) {
			frame := slices.Clone(clean)
			frame[bit/8] ^= 1 << (bit % 8)
			isSpare := slices.EqualFunc(values, reference.Unpack(p.Layout, p.Width, p.Height, frame), bytes.Equal)
			require.Equal(t, isSpare, spare != nil && searchInThirds(t, spare, frame), "%s, bit %d", text, bit)
		}
	}
}

// searchInThirds uses a buffer that is shorter than most rows.
func searchInThirds(t *testing.T, spare *spareBits, frame []byte) bool {
	t.Helper()
	for third := range int64(3) {
		found, err := spare.anySet(new(media.DataOf(frame)), span{third, third + 1}, 3, make([]byte, 37))
		require.NoError(t, err)
		if found {
			return true
		}
	}
	return false
}

func TestPaddingComponentsAreNotSearched(t *testing.T) {
	for _, name := range []string{"bgr0", "x2rgb10le"} {
		spare, err := findSpareBits(media.NewPicture(pixfmt.MustParse(name), 6, 4))
		require.NoError(t, err)
		require.Nil(t, spare, name)
	}
}

func TestOverlapsSeesEveryByte(t *testing.T) {
	mask := bytes.Repeat([]byte{0x10}, 2*stepBytes+3)
	for i := range mask {
		data := bytes.Repeat([]byte{0xEF}, len(mask))
		require.False(t, overlaps(data, mask))
		data[i] = 0x10
		require.True(t, overlaps(data, mask), i)
	}
}
