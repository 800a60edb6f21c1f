package extension_test

import (
	"image"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/internal/extension"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

type indices = []media.ComponentIndex

func picture(layout string, e media.Extensions) *media.Picture {
	p := media.NewPicture(pixfmt.MustParse(layout), 4, 4)
	p.Extensions = e
	return p
}

func pattern(width, height int, components ...media.ComponentIndex) *media.Pattern {
	p := &media.Pattern{Width: width, Height: height}
	for _, c := range components {
		p.Cells = append(p.Cells, media.PatternCell{Component: c})
	}
	return p
}

func TestNamesAreSorted(t *testing.T) {
	assert.Empty(t, extension.Names(&media.Extensions{Unstored: make([]media.ComponentKind, 1)}))
	all := media.Extensions{
		Palette:       &media.Palette{},
		Pattern:       &media.Pattern{},
		Levels:        []media.Level{{}},
		Polarizations: []media.Polarization{{}},
		Corrections:   []media.Correction{{}},
		BadPixels:     []media.BadPixels{{}},
		Disparity:     &media.Disparity{},
		Depth:         &media.Depth{},
	}
	want := []string{
		"bad pixel map", "depth information", "disparity information", "filter pattern",
		"non-uniformity correction", "palette", "polarization pattern", "reference levels",
	}
	assert.Equal(t, want, extension.Names(&all))
}

func TestPeriod(t *testing.T) {
	e := media.Extensions{}
	assert.Equal(t, image.Pt(1, 1), extension.Period(&e))
	e.Pattern = pattern(6, 2)
	assert.Equal(t, image.Pt(6, 2), extension.Period(&e))
	e.Polarizations = []media.Polarization{{Width: 4, Height: 1}, {Width: 1, Height: 5}}
	assert.Equal(t, image.Pt(12, 10), extension.Period(&e))
}

func TestLCM(t *testing.T) {
	for _, c := range []struct{ a, b, want int }{
		{1, 1, 1},
		{4, 6, 12},
		{8, 2, 8},
		{3, 7, 21},
		{65535, 65534, math.MaxInt32},
	} {
		assert.Equal(t, c.want, extension.LCM(c.a, c.b), "%d and %d", c.a, c.b)
	}
}

func TestAnEmptyListAppliesToAll(t *testing.T) {
	assert.True(t, extension.Applies(nil, 3))
	assert.True(t, extension.Applies(indices{1, 3}, 3))
	assert.False(t, extension.Applies(indices{1, 3}, 2))
}

func TestCheck(t *testing.T) {
	palette := func(columns ...media.PaletteColumn) media.Extensions {
		return media.Extensions{Palette: &media.Palette{Columns: columns}}
	}
	oneDeepEntry := media.PaletteColumn{Bits: 16, Values: []byte{1, 2}}
	narrowFloat := media.PaletteColumn{Bits: 8, Format: pixfmt.Float, Values: []byte{1}}
	twoEntries := media.PaletteColumn{Bits: 8, Values: []byte{1, 2}}
	assert.NoError(t, extension.Check(picture("P8", palette(twoEntries, twoEntries))))
	assert.NoError(t, extension.Check(picture("FA8", media.Extensions{Pattern: pattern(2, 1, 0, 0)})))

	for want, e := range map[string]media.Extensions{
		"component index 1 is out of range":    {Levels: []media.Level{{Component: 1}}},
		"component index -1 is out of range":   {Depth: &media.Depth{Components: indices{-1}}},
		"the filter pattern does not have 2x2": {Pattern: pattern(2, 2, 0, 0, 0)},
		"the filter pattern does not have 0x0": {Pattern: pattern(0, 0)},
		"the palette does not have 0x1":        palette(),
		"the palette column does not have 2x2": palette(twoEntries, oneDeepEntry),
		"a float has":                          palette(narrowFloat),
		"the polarization pattern does not have 65536x1": {
			Polarizations: []media.Polarization{{Width: 65536, Height: 1, Angles: make([]float32, 65536)}},
		},
		"the correction does not have 1x1": {
			Corrections: []media.Correction{{Width: 1, Height: 1, Gains: []float32{1}, Offsets: []float32{0, 0}}},
		},
	} {
		assert.ErrorContains(t, extension.Check(picture("M8", e)), want)
	}
}

func TestMove(t *testing.T) {
	red := []media.ComponentKind{{Type: pixfmt.Red}}
	for _, c := range []struct {
		name, from, to string
		planes         []int
		shared         bool
		// had is what the second picture has before.
		in, had, want media.Extensions
	}{
		{
			name: "indices follow their planes", from: "M8,M8,M8", to: "M8,M8", planes: []int{1, -1, 0},
			in: media.Extensions{
				Levels:    []media.Level{{Component: 0, White: 10}, {Component: 1, White: 11}},
				BadPixels: []media.BadPixels{{Components: indices{1, 2}}, {Components: indices{1}}},
				Disparity: &media.Disparity{Components: indices{0}},
				Depth:     &media.Depth{Components: indices{1}},
			},
			want: media.Extensions{
				Levels:    []media.Level{{Component: 1, White: 10}},
				BadPixels: []media.BadPixels{{Components: indices{0}}},
				Disparity: &media.Disparity{Components: indices{1}},
			},
		},
		{
			name: "an empty list stays empty", from: "M8,M8", to: "M8", planes: []int{-1, 0},
			in:   media.Extensions{Depth: &media.Depth{Far: 9}},
			want: media.Extensions{Depth: &media.Depth{Far: 9}},
		},
		{
			name: "among other planes it is spelled out", from: "M8", to: "M8,M8", planes: []int{1}, shared: true,
			in:  media.Extensions{BadPixels: []media.BadPixels{{}}, Depth: &media.Depth{Far: 2}},
			had: media.Extensions{BadPixels: []media.BadPixels{{Components: indices{0}}}, Depth: &media.Depth{Far: 1}},
			want: media.Extensions{
				BadPixels: []media.BadPixels{{Components: indices{0}}, {Components: indices{1}}},
				Depth:     &media.Depth{Far: 1},
			},
		},
		{
			name: "unstored components move up", from: "D8,FA8", to: "FA8", planes: []int{-1, 0},
			in:   media.Extensions{Unstored: red, Pattern: pattern(1, 1, 2)},
			want: media.Extensions{Unstored: red, Pattern: pattern(1, 1, 1)},
		},
		{
			name: "a pattern's colours go with its plane", from: "D8,FA8", to: "D8", planes: []int{0, -1},
			in: media.Extensions{Unstored: red, Pattern: pattern(1, 1, 2), Levels: []media.Level{{Component: 2}}},
		},
		{
			name: "indices shown as grey have no palette", from: "P8", to: "M8", planes: []int{0},
			in: media.Extensions{
				Unstored: red,
				Palette:  &media.Palette{Columns: []media.PaletteColumn{{Component: 1}}},
			},
		},
	} {
		to := picture(c.to, c.had)
		extension.Move(to, picture(c.from, c.in), c.planes, c.shared)
		assert.Equal(t, c.want, to.Extensions, c.name)
	}
}

// sensor returns the extensions of a picture of 3x2.
func sensor() media.Extensions {
	return media.Extensions{
		Pattern:       pattern(3, 2, 1, 2, 3, 4, 5, 6),
		Polarizations: []media.Polarization{{Width: 2, Height: 1, Angles: []float32{0, 90}}},
		Corrections: []media.Correction{
			{Width: 3, Height: 2, Gains: []float32{2, 3, 4, 5, 6, 7}, Offsets: []float32{20, 30, 40, 50, 60, 70}},
		},
		BadPixels: []media.BadPixels{
			{Rows: []int{0, 1}, Columns: []int{0, 2}, Pixels: []image.Point{{X: 2, Y: 0}, {X: 2, Y: 1}}},
		},
	}
}

func TestReframe(t *testing.T) {
	// The first row and column go, and a column is added at the right.
	want := media.Extensions{
		Pattern:       pattern(3, 2, 5, 6, 4, 2, 3, 1),
		Polarizations: []media.Polarization{{Width: 2, Height: 1, Angles: []float32{90, 0}}},
		Corrections: []media.Correction{
			{Width: 3, Height: 1, Gains: []float32{6, 7, 1}, Offsets: []float32{60, 70, 0}},
		},
		BadPixels: []media.BadPixels{{Rows: []int{0}, Columns: []int{1}, Pixels: []image.Point{{X: 1, Y: 0}}}},
	}
	assert.Equal(t, want, extension.Reframe(sensor(), image.Rect(1, 1, 4, 2)))
}

func TestTheOriginalIsLeftAlone(t *testing.T) {
	e := sensor()
	extension.Reframe(e, image.Rect(1, 1, 4, 2))
	extension.Remap(&e, indices{0}, func(c media.ComponentIndex) (media.ComponentIndex, bool) { return c + 1, true })
	assert.Equal(t, sensor(), e)
}
