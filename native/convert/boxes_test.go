package convert

import (
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/internal/geo"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestKnownBoxesFollowATurn(t *testing.T) {
	p := media.NewPicture(pixfmt.MustParse("bgr24"), 6, 4)
	p.Padding = image.Pt(1, 0)
	p.Orientation = media.Orientation{Turns: 1}
	northUp := geo.Reference{
		Transform: &geo.Transform{X: geo.Axis{Column: 10, Origin: 100}, Y: geo.Axis{Row: -20, Origin: 200}},
	}
	ids := slices.Concat(kit.Hex("9db9dd6e373c5a4e811021fc83a911fd"), kit.U32(3), []byte("b\x00g\x00r\x00"))
	p.Boxes = append(northUp.Boxes(), media.Box{Type: "uuid", Payload: ids})

	c := NewChain(p)
	require.NoError(t, c.Orient())
	assert.Empty(t, c.Warnings)
	// The top right corner of the five columns that count comes to the top left.
	want := &geo.Transform{X: geo.Axis{Row: -10, Origin: 150}, Y: geo.Axis{Column: -20, Origin: 200}}
	assert.Equal(t, want, geo.Read(c.Picture.Boxes).Transform)
	assert.Equal(t, `G "g", B "b", R "r"`, extension.IDsInWords(c.Picture))
	assert.Equal(t, northUp, geo.Read(p.Boxes), "the input stays as it is")
}
