package convert_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// The results are those of the equations of ISO/IEC 23091-2, evaluated apart from
// this code, for full-range R'G'B' of 800, 400 and 100 at ten bits.
func TestEveryMatrixFollowsItsFormulas(t *testing.T) {
	for _, c := range []struct {
		matrix    media.Matrix
		primaries media.Primaries
		transfer  media.Transfer
		want      values
	}{
		{0, 1, 1, values{407, 150, 749}},
		{1, 1, 1, values{461, 340, 699}},
		{4, 1, 1, values{481, 322, 708}},
		{5, 1, 1, values{480, 322, 709}},
		{6, 1, 1, values{480, 322, 709}},
		{7, 1, 1, values{457, 340, 702}},
		{8, 1, 1, values{428, 491, 812}},
		{9, 9, 14, values{481, 332, 698}},
		{10, 9, 14, values{515, 319, 752}},
		{11, 10, 16, values{407, 380, 689}},
		{12, 12, 1, values{465, 337, 701}},
		{13, 12, 1, values{499, 326, 752}},
		{14, 9, 16, values{628, 346, 888}},
		{14, 9, 18, values{571, 351, 792}},
	} {
		p, source := picture("R10,G10,B10", 1, 1, values{400}, values{100}, values{800})
		p.Colour = &media.Colour{Primaries: c.primaries, Transfer: c.transfer, FullRange: true}
		chain := convert.NewChain(p)
		require.NoError(t, chain.ToLayout(convert.Target{Layout: pixfmt.MustParse("v410"), Matrix: &c.matrix}))
		assert.Equal(t, c.want, slices.Concat(result(t, chain, source)...), c.matrix)

		p, source = picture("v410", 1, 1, c.want[:1], c.want[1:2], c.want[2:])
		p.Colour = &media.Colour{Primaries: c.primaries, Transfer: c.transfer, Matrix: c.matrix}
		chain = convert.NewChain(p)
		require.NoError(t, chain.ToLayout(convert.Target{Layout: pixfmt.MustParse("gbrp10")}))
		got := slices.Concat(result(t, chain, source)...)
		// PQ spreads the rounding of a bright colour's code values over its darkest part.
		assert.InDeltaSlice(t, values{400, 800}, values{got[0], got[2]}, 5, c.matrix)
		tolerance := 3.0
		if c.matrix == media.MatrixICtCp && c.transfer == media.TransferPQ {
			tolerance = 100
		}
		assert.InDelta(t, 100, got[1], tolerance, c.matrix)
	}
}

func TestReversibleMatricesGiveTheValuesBack(t *testing.T) {
	// For R, G, B of 200, 101, 25: Co = 175, t = 112, Cg = -11 and Y = 106.
	for matrix, c := range map[media.Matrix]struct {
		layout string
		want   values
	}{
		media.MatrixYCgCoRe: {"Y10,Cb10,Cr10", values{106, 501, 687}},
		media.MatrixYCgCoRo: {"Y9,Cb9,Cr9", values{106, 245, 431}},
	} {
		p, source := picture("rgb3", 1, 1, values{101}, values{25}, values{200})
		chain := convert.NewChain(p)
		require.NoError(t, chain.ToLayout(convert.Target{Layout: pixfmt.MustParse(c.layout), Matrix: &matrix}))
		assert.Equal(t, c.want, slices.Concat(result(t, chain, source)...))
		require.NoError(t, chain.ToLayout(convert.Target{Layout: pixfmt.MustParse("rgb3")}))
		assert.Equal(t, values{101, 25, 200}, slices.Concat(result(t, chain, source)...))
		assert.False(t, loses(chain))
	}
}

func TestAMatrixWithoutFormulasIsRefused(t *testing.T) {
	p, _ := picture("v308", 1, 1, nil, nil, nil)
	p.Colour = &media.Colour{Matrix: media.MatrixIPTC2}
	err := convert.NewChain(p).ToLayout(convert.Target{Layout: pixfmt.MustParse("rgb3")})
	require.ErrorIs(t, err, media.ErrUnsupported)
}

func TestDepthChanges(t *testing.T) {
	for _, c := range []struct {
		from, to string
		in, want values
		loss     bool
	}{
		{"M8", "M16", values{0, 1, 255}, values{0, 257, 65535}, false},
		{"Y8", "Y10", values{16, 235, 255}, values{64, 940, 1020}, false},
		{"M16", "M8", values{0, 385, 65535}, values{0, 1, 255}, true},
		{"D12", "D16", values{0, 7, 4095}, values{0, 7, 4095}, false},
		{"M32f", "M8", values{-1, 0.5, 2}, values{0, 128, 255}, true},
	} {
		p, source := picture(c.from, 3, 1, c.in)
		chain := convert.NewChain(p)
		require.NoError(t, chain.ToLayout(convert.Target{Layout: pixfmt.MustParse(c.to)}))
		assert.Equal(t, c.want, result(t, chain, source)[0], "%s to %s", c.from, c.to)
		assert.Equal(t, c.loss, loses(chain), "%s to %s", c.from, c.to)
	}
}
