package transcode

import (
	"image"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// pymd has item 2 at half the size of item 1. The numbers are the tile size, and each layer's rows and columns.
func pymd(width, height int, small, large [2]int) []byte {
	return kit.Full("pymd", kit.U32(9, 2, 2, 1),
		kit.U16(width, height, 2, small[0]-1, small[1]-1, 1, large[0]-1, large[1]-1))
}

var (
	wholeLayers  = pymd(32, 32, [2]int{1, 1}, [2]int{1, 1})
	alternatives = kit.Full("altr", kit.U32(10, 1, 1))
)

func overview() kit.Item {
	return kit.Item{Width: 16, Height: 16, Data: counting(16 * 16), Essential: kit.Grey()}
}

func pyramidOf(t *testing.T, small kit.Item, group []byte) string {
	t.Helper()
	return kit.Save(t, "in.heif", kit.HEIF(kit.Box("grpl", group, alternatives), greyItem(), small))
}

func TestAPyramidFollowsNewTiles(t *testing.T) {
	input := pyramidOf(t, overview(), wholeLayers)
	requireHolds(t, exactly(t, input, "out.heif", Options{}), wholeLayers)

	tiled := exactly(t, input, "out.heif", Options{Layout: layout("M8:tiles=4x8")})
	requireHolds(t, tiled, pymd(8, 4, [2]int{4, 2}, [2]int{8, 4}), alternatives)
	assert.Equal(t, hashes(t, input, Input{Item: 2}), hashes(t, tiled, Input{Item: 2}))
	assert.Equal(t, 4, opened(t, tiled).Item(2).Picture.Layout.TileRows)
	requireHolds(t, exactly(t, tiled, "out.heif", Options{Layout: layout("M8"), Compression: "defl"}), wholeLayers)

	padded := exactly(t, input, "out.heif", Options{Layout: layout("M8:tiles=3x1")})
	requireHolds(t, padded, pymd(11, 32, [2]int{1, 2}, [2]int{1, 3}))
	assert.Equal(t, image.Pt(6, 0), opened(t, padded).Item(2).Picture.Padding)
}

func TestVerifyLooksIntoAPyramid(t *testing.T) {
	tiled := exactly(t, pyramidOf(t, overview(), wholeLayers), "out.heif", Options{Layout: layout("M8:tiles=4x4")})
	altered := overview()
	altered.Data[200]++
	_, err := Verify(t.Context(), pyramidOf(t, altered, wholeLayers), tiled, Input{})
	assert.ErrorContains(t, err, "item 2")
	_, err = Verify(t.Context(), pyramidOf(t, overview(), pymd(8, 8, [2]int{2, 2}, [2]int{4, 4})), tiled, Input{})
	assert.ErrorContains(t, err, "pymd")
}

func TestAPyramidThatCannotBeTrueIsDropped(t *testing.T) {
	coded := kit.Item{Type: "j2k1", Width: 16, Height: 16, Data: []byte("coded")}
	options := Options{Layout: layout("M8:tiles=4x4"), Verify: true}
	output, losses := convertTo(t, pyramidOf(t, coded, wholeLayers), "out.heif", options)
	requireLacks(t, output, []byte("pymd"))
	requireHolds(t, output, alternatives, coded.Data)
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], "pymd group 9 cannot follow")

	// MP4 keeps the items and not their groups.
	_, losses = convertTo(t, pyramidOf(t, overview(), wholeLayers), "out.mp4", Options{Verify: true})
	assert.Contains(t, strings.Join(losses, "\n"), "pymd")

	cutShort := kit.Full("pymd", kit.U32(9, 2, 2, 1))
	output, losses = convertTo(t, pyramidOf(t, overview(), cutShort), "out.heif", options)
	requireLacks(t, output, []byte("pymd"))
	assert.Len(t, losses, 1)

	options = Options{Region: image.Rect(0, 0, 8, 8), Verify: true}
	output, losses = convertTo(t, pyramidOf(t, overview(), wholeLayers), "out.heif", options)
	requireLacks(t, output, []byte("pymd"))
	assert.Len(t, opened(t, output).Items, 1)
	assert.Contains(t, strings.Join(losses, "\n"), "pymd")
}
