package convert_test

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestEachRenderingStep(t *testing.T) {
	bayer := &media.Pattern{Width: 2, Height: 2, Cells: []media.PatternCell{
		{Component: 1, Gain: 2}, {Component: 2, Gain: 1},
		{Component: 2, Gain: 1}, {Component: 3, Gain: 1},
	}}
	palette := &media.Palette{Columns: []media.PaletteColumn{
		{Component: 1, Bits: 8, Values: []byte{1, 2}},
		{Component: 2, Bits: 8, Values: []byte{3, 4}},
		{Component: 3, Bits: 8, Values: []byte{5, 6}},
	}}
	// Results are in the order of planes: green, blue, red.
	for name, c := range map[string]struct {
		layout     string
		width      int
		in, want   []values
		extensions media.Extensions
	}{
		"palette": {
			"P2", 2, []values{{1, 0}}, []values{{4, 3}, {6, 5}, {2, 1}},
			media.Extensions{Unstored: rgbKinds(), Palette: palette},
		},
		"filter array with gains": {
			"FA8", 2, []values{{10, 40, 60, 90}}, []values{{50, 40, 60, 50}, {90, 90, 90, 90}, {20, 20, 20, 20}},
			media.Extensions{Unstored: rgbKinds(), Pattern: bayer},
		},
		"levels that clip": {
			"M8", 3, []values{{0, 100, 255}}, []values{{16, 100, 235}},
			media.Extensions{Levels: []media.Level{{Clip: true, Black: 16, White: 235}}},
		},
		"levels from zero that clip": {
			"M8", 3, []values{{0, 20, 101}}, []values{{0, 51, 255}},
			media.Extensions{Levels: []media.Level{{Clip: true, White: 100}}},
		},
		"levels of a filter array": {
			"FA8", 2, []values{{20, 30, 30, 200}},
			[]values{{102, 102, 102, 102}, {255, 255, 255, 255}, {102, 102, 102, 102}},
			media.Extensions{
				Unstored: rgbKinds(), Pattern: bayer, Levels: []media.Level{{Clip: true, Black: 10, White: 60}},
			},
		},
		"levels that scale": {
			"M8", 3, []values{{0, 51, 255}}, []values{{10, 30, 110}},
			media.Extensions{Levels: []media.Level{{Black: 10, White: 110}}},
		},
		"pending correction": {
			"M8", 2, []values{{10, 200}}, []values{{25, 255}},
			media.Extensions{Corrections: []media.Correction{
				{Width: 2, Height: 1, Gains: []float32{2, 2}, Offsets: []float32{5, 0}},
			}},
		},
		"applied correction": {
			"M8", 1, []values{{10}}, []values{{10}},
			media.Extensions{Corrections: []media.Correction{
				{Applied: true, Width: 1, Height: 1, Gains: []float32{2}, Offsets: []float32{5}},
			}},
		},
		"bad pixel": {
			"M8", 3, []values{{10, 255, 30}}, []values{{10, 20, 30}},
			media.Extensions{BadPixels: []media.BadPixels{{Pixels: []image.Point{{X: 1}}}}},
		},
		"bad row": {
			"M8", 1, []values{{10, 0, 50}}, []values{{10, 30, 50}},
			media.Extensions{BadPixels: []media.BadPixels{{Rows: []int{1}}}},
		},
		"repaired pixel": {
			"M8", 3, []values{{10, 99, 30}}, []values{{10, 99, 30}},
			media.Extensions{BadPixels: []media.BadPixels{{Repaired: true, Columns: []int{1}}}},
		},
		"inks": {
			layout: "C8,Mg8,Ye8,K8", width: 1,
			in:   []values{{255}, {0}, {51}, {51}},
			want: []values{{204}, {163}, {0}},
		},
		"other floats": {
			layout: "M32f", width: 4,
			in:   []values{{-10, 0, 30, math.NaN()}},
			want: []values{{0, 16384, 65535, 0}},
		},
		"complex": {
			layout: "M64c", width: 3,
			in:   []values{{0, 0, 3, 4, -16, 12}},
			want: []values{{0, 16384, 65535}},
		},
		"unit floats": {layout: "M32f", width: 2, in: []values{{0.25, 1}}, want: []values{{16384, 65535}}},
		"signed":      {layout: "M8s", width: 3, in: []values{{-50, 1, 120}}, want: []values{{0, 77, 255}}},
		"depth":       {layout: "D8", width: 3, in: []values{{100, 101, 105}}, want: []values{{0, 51, 255}}},
		"disparity":   {layout: "Disp8", width: 2, in: []values{{7, 9}}, want: []values{{0, 255}}},
	} {
		p, source := picture(c.layout, c.width, len(c.want[0])/c.width, c.in...)
		p.Extensions = c.extensions
		chain := convert.NewChain(p)
		require.NoError(t, chain.Render(), name)
		assert.Equal(t, c.want, result(t, chain, source), name)
	}
}

func TestChosenBandsBecomeRedGreenAndBlue(t *testing.T) {
	p, source := picture("M8,M8,M8,M8", 1, 1, values{1}, values{2}, values{3}, values{4})
	chain := convert.NewChain(p)
	require.NoError(t, chain.Show([]int{3, 0, 2}))
	assert.Equal(t, []values{{1}, {3}, {4}}, result(t, chain, source))
	require.Error(t, convert.NewChain(p).Show([]int{0, 1}))
	require.Error(t, convert.NewChain(p).Select([]int{4}))
}

func TestExtensionsFollowARegionAndASelection(t *testing.T) {
	p, _ := picture("FA8,D8", 4, 2, nil, nil)
	p.Extensions = media.Extensions{
		Unstored: rgbKinds(),
		Pattern: &media.Pattern{
			Width:  2,
			Height: 1,
			Cells:  []media.PatternCell{{Component: 2, Gain: 1}, {Component: 4, Gain: 1}},
		},
		BadPixels: []media.BadPixels{{Components: []media.ComponentIndex{1}, Columns: []int{0, 2}}},
		Depth:     &media.Depth{Components: []media.ComponentIndex{0}},
	}
	chain := convert.NewChain(p)
	require.NoError(t, chain.Select([]int{0}))
	require.NoError(t, chain.Crop(image.Rect(1, 0, 3, 2)))
	got := chain.Picture
	assert.Equal(t, pixfmt.Blue, got.Components()[got.Pattern.Cells[0].Component].Type)
	assert.Equal(t, []media.BadPixels{{Components: []media.ComponentIndex{0}, Columns: []int{1}}}, got.BadPixels)
	assert.Nil(t, got.Depth)
}

func TestOrientationAndPadding(t *testing.T) {
	p, source := picture("M8", 3, 2, values{1, 2, 3, 4, 5, 6})
	for o, want := range map[media.Orientation]values{
		{Turns: 1}:               {3, 6, 2, 5, 1, 4},
		{Turns: 2}:               {6, 5, 4, 3, 2, 1},
		{Mirror: true}:           {3, 2, 1, 6, 5, 4},
		{Turns: 3, Mirror: true}: {1, 4, 2, 5, 3, 6},
	} {
		chain := convert.NewChain(p)
		chain.Picture.Orientation = o
		require.NoError(t, chain.Orient())
		assert.Equal(t, want, result(t, chain, source)[0], o)
	}
	chain := convert.NewChain(p)
	require.NoError(t, chain.ToLayout(convert.Target{Layout: pixfmt.MustParse("M8:tiles=2x1")}))
	assert.Equal(t, values{1, 2, 3, 3, 4, 5, 6, 6}, result(t, chain, source)[0])
	assert.Equal(t, image.Pt(1, 0), chain.Picture.Padding)
	assert.False(t, loses(chain))
}

func TestImagesKeepTheirColours(t *testing.T) {
	area := image.Rect(1, 1, 4, 3)
	for _, img := range []draw.Image{
		image.NewGray(area),
		image.NewGray16(area),
		image.NewNRGBA(area),
		image.NewNRGBA64(area),
		image.NewRGBA(area),
		image.NewRGBA64(area),
	} {
		img.Set(2, 2, color.NRGBA{R: 200, G: 100, B: 50, A: 255})
		p, frame := convert.FromImage(img)
		plan, err := native.NewPlan(p.Layout, p.Width, p.Height)
		require.NoError(t, err)
		m := &native.Image{
			Kinds:  p.Layout.Planes(),
			Bounds: p.Bounds(),
			Planes: new(native.Buffer).Planes(p.Layout.Planes(), p.Bounds()),
		}
		require.NoError(t, plan.Unpack(m.Planes, frame))
		back, err := convert.ToImage(p, m, nil)
		require.NoError(t, err)
		want := color.RGBA64Model.Convert(img.At(2, 2))
		assert.Equal(t, want, color.RGBA64Model.Convert(back.At(1, 1)), "%T", img)
	}
}
