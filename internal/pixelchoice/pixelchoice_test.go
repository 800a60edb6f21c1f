package pixelchoice_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/pixelchoice"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// formats looks up names that spaces part.
func formats(t *testing.T, names string) (all []pixfmt.PixelFormat) {
	t.Helper()
	for name := range strings.FieldsSeq(names) {
		f, ok := pixfmt.LookupPixelFormat(name)
		require.True(t, ok, name)
		all = append(all, f)
	}
	return all
}

func picture(layout string) *media.Picture { return media.NewPicture(pixfmt.MustParse(layout), 48, 2) }

func TestHoldsGoesByPlanesNotBytes(t *testing.T) {
	offered := formats(t, "yuv422p10le gbrp")
	for layout, want := range map[string]bool{"v210": true, "rgb3": true, "2vuy": false, "v410": false, "rgba": false} {
		assert.Equal(t, want, pixelchoice.Holds(offered, pixfmt.MustParse(layout)), layout)
	}
}

func TestNearest(t *testing.T) {
	for _, c := range []struct{ why, layouts, offered, want string }{
		{"the same bytes", "2vuy", "yuv422p yuyv422 uyvy422", "uyvy422"},
		{"the same planes", "v210", "yuv444p10le yuv422p12le yuv422p10le", "yuv422p10le"},
		{"the least spare bits", "M9", "gray gray16le gray10le", "gray10le"},
		{"the deepest plane counts", "R5,G6,B5", "rgb555le rgb24", "rgb24"},
		{"waste before loss", "2vuy", "yuv420p yuva444p16le", "yuva444p16le"},
		{"colour before alpha", "rgba", "ya8 rgb24", "rgb24"},
		{"alpha before depth", "rgba64be", "rgb48be rgba", "rgba"},
		{"depth before the colour model", "R12,G12,B12", "rgb24 yuv444p12le", "yuv444p12le"},
		{"floats stay floats", "M32f", "gray32le grayf32le", "grayf32le"},
		{"no range that is not stated", "i420", "yuvj420p yuv444p", "yuv444p"},
		{"no XYZ that is not stated", "R12,G12,B12", "xyz12le gray", "gray"},
		{"one for several pictures", "i420 v210", "yuv420p yuv422p yuv422p10le", "yuv422p10le"},
		{"never a palette or a mosaic", "M8", "pal8 bayer_rggb8", ""},
		{"nothing offered", "M8", "", ""},
	} {
		var pictures []*media.Picture
		for layout := range strings.FieldsSeq(c.layouts) {
			pictures = append(pictures, picture(layout))
		}
		got, found := pixelchoice.Nearest(formats(t, c.offered), pictures...)
		assert.Equal(t, c.want, got.Name, c.why)
		assert.Equal(t, c.want != "", found, c.why)
	}
}

// The indices of the unstored components of a picture with one plane.
const (
	red media.ComponentIndex = iota + 1
	green
	blue
	cyan
)

func palette(component media.ComponentIndex, bits, bytes int) media.Extensions {
	column := media.PaletteColumn{Component: component, Bits: bits, Values: make([]byte, bytes)}
	return media.Extensions{Palette: &media.Palette{Columns: []media.PaletteColumn{column}}}
}

func pattern(width int, gain float32, colours ...media.ComponentIndex) media.Extensions {
	p := &media.Pattern{Width: width, Height: len(colours) / width}
	for _, c := range colours {
		p.Cells = append(p.Cells, media.PatternCell{Component: c, Gain: gain})
	}
	return media.Extensions{Pattern: p}
}

func TestSpecial(t *testing.T) {
	offered := formats(t, "gray pal8 bayer_rggb8 bayer_gbrg8 bayer_gbrg16le")
	unstored := []media.ComponentKind{
		{Type: pixfmt.Red},
		{Type: pixfmt.Green},
		{Type: pixfmt.Blue},
		{Type: pixfmt.Cyan},
	}
	withLevels := palette(red, 8, 2)
	withLevels.Levels = []media.Level{{}}
	for _, c := range []struct {
		name, layout string
		extensions   media.Extensions
		want         string
	}{
		{"a full palette", "P8", palette(red, 8, 256), "pal8"},
		{"too many entries", "P8", palette(red, 8, 257), ""},
		{"deep entries", "P8", palette(red, 16, 4), ""},
		{"an ink", "P8", palette(cyan, 8, 2), ""},
		{"narrow indices", "P4", palette(red, 8, 2), ""},
		{"a second extension", "P8", withLevels, ""},
		{"no extension", "P8", media.Extensions{}, ""},
		{"RGGB", "FA8", pattern(2, 1, red, green, green, blue), "bayer_rggb8"},
		{"deep GBRG", "FA16", pattern(2, 1, green, blue, red, green), "bayer_gbrg16le"},
		{"an order not offered", "FA8", pattern(2, 1, blue, green, green, red), ""},
		{"gains", "FA8", pattern(2, 2, red, green, green, blue), ""},
		{"four in a row", "FA8", pattern(4, 1, red, green, green, blue), ""},
	} {
		p := picture(c.layout)
		p.Extensions = c.extensions
		p.Unstored = slices.Clone(unstored)
		got, found := pixelchoice.Special(offered, p)
		assert.Equal(t, c.want, got.Name, c.name)
		assert.Equal(t, c.want != "", found, c.name)
	}
}
