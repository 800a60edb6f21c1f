package convert

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestRetypeLeavesEachValueInItsStoredPlace(t *testing.T) {
	p := media.NewPicture(pixfmt.MustParse("Y8,Cb8,Cr8"), 1, 1)
	source := &native.Image{Kinds: p.Layout.Planes(), Bounds: p.Bounds()}
	for _, value := range []byte("yuv") {
		source.Planes = append(source.Planes, native.Plane{Data: []byte{value}, Stride: 1})
	}
	chain := NewChain(p)
	rgb := []media.ComponentKind{{Type: pixfmt.Red}, {Type: pixfmt.Green}, {Type: pixfmt.Blue}}
	require.NoError(t, chain.Retype(rgb))
	assert.Equal(t, "R8,G8,B8:interleave=pixel", chain.Picture.Layout.String())

	planes := new(native.Buffer).Planes(chain.Picture.Layout.Planes(), p.Bounds())
	require.NoError(t, chain.Bind(source).ReadRegion(planes, p.Bounds()))
	green, blue, red := planes[0].Data[0], planes[1].Data[0], planes[2].Data[0]
	assert.Equal(t, "yuv", string([]byte{red, green, blue}))

	assert.ErrorIs(t, NewChain(p).Retype(rgb[:2]), media.ErrUnsupported)
	subsampled := media.NewPicture(pixfmt.MustParse("yuv420p"), 2, 2)
	assert.ErrorIs(t, NewChain(subsampled).Retype(rgb), media.ErrUnsupported)
}

func TestRetypeTellsOfATableThatLosesItsComponent(t *testing.T) {
	p := media.NewPicture(pixfmt.MustParse("P8"), 1, 1)
	p.Unstored = []media.ComponentKind{{Type: pixfmt.Monochrome}}
	p.Palette = &media.Palette{Columns: []media.PaletteColumn{{Component: 1, Bits: 8, Values: []byte{7}}}}
	chain := NewChain(p)
	require.NoError(t, chain.Retype([]media.ComponentKind{{Type: pixfmt.Palette}}))
	assert.Empty(t, chain.Warnings)
	require.NoError(t, chain.Retype([]media.ComponentKind{{Type: pixfmt.Monochrome}}))
	require.Len(t, chain.Warnings, 1)
	assert.True(t, chain.Warnings[0].Loss)
	assert.Contains(t, chain.Warnings[0].Message, "dropped: palette")
}
