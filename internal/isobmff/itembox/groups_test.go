package itembox

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

var twoGroups = slices.Concat(
	kit.Full("altr", kit.U32(7, 2, 1, 2)),
	kit.Full("pymd", kit.U32(8, 1, 3), kit.U16(256, 128, 4, 0, 1)),
)

func TestEntityGroupsBothWays(t *testing.T) {
	list := media.Box{Type: "grpl", Payload: twoGroups}
	groups := ReadGroups(list)
	require.Len(t, groups, 2)
	assert.Equal(t, []media.ItemID{1, 2}, groups[0].Entities)
	assert.Nil(t, groups[0].Pyramid)
	want := &Pyramid{TileSize: image.Pt(256, 128), Layers: []Layer{{Binning: 4, Tiles: image.Pt(2, 1)}}}
	assert.Equal(t, want, groups[1].Pyramid)
	assert.Equal(t, list, WriteGroups(groups))

	want.TileSize.X = 1 << 16
	_, fits := groups[1].WithPyramid(want)
	assert.False(t, fits)
}

func FuzzEntityGroups(f *testing.F) {
	f.Add(twoGroups)
	f.Fuzz(func(t *testing.T, payload []byte) {
		for _, g := range ReadGroups(media.Box{Type: "grpl", Payload: payload}) {
			if g.Pyramid != nil {
				rewritten, _ := g.WithPyramid(g.Pyramid)
				require.Equal(t, g, rewritten)
			}
		}
	})
}
