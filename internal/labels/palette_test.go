package labels

import (
	"testing"

	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

type paletteColumn struct {
	kind   pixfmt.ComponentType
	bits   int
	values string
}

func withPalette(columns ...paletteColumn) *media.Picture {
	p := media.NewPicture(pixfmt.MustParse("P8"), 1, 1)
	p.Palette = &media.Palette{}
	for i, c := range columns {
		p.Unstored = append(p.Unstored, media.ComponentKind{Type: c.kind})
		column := media.PaletteColumn{Component: media.ComponentIndex(i + 1), Bits: c.bits, Values: kit.Hex(c.values)}
		p.Palette.Columns = append(p.Palette.Columns, column)
	}
	return p
}

func TestPalettesAreComparedByTheirColours(t *testing.T) {
	red := paletteColumn{pixfmt.Red, 8, "01 02"}
	green := paletteColumn{pixfmt.Green, 8, "03 04"}
	plain := withPalette(red, green)
	for name, same := range map[string]*media.Picture{
		"another order":     withPalette(green, red),
		"opaque alpha":      withPalette(red, green, paletteColumn{pixfmt.Alpha, 8, "ff ff"}),
		"widened":           withPalette(paletteColumn{pixfmt.Red, 16, "0101 0202"}, green),
		"the last repeated": withPalette(paletteColumn{pixfmt.Red, 8, "01 02 02"}, green),
	} {
		require.Empty(t, Compare(plain, same), name)
	}
	for name, other := range map[string]*media.Picture{
		"alpha":         withPalette(red, green, paletteColumn{pixfmt.Alpha, 8, "ff fe"}),
		"a finer value": withPalette(paletteColumn{pixfmt.Red, 16, "0101 0302"}, green),
		"one more":      withPalette(paletteColumn{pixfmt.Red, 8, "01 02 00"}, green),
		"another type":  withPalette(paletteColumn{pixfmt.Blue, 8, "01 02"}, green),
	} {
		require.Len(t, Compare(plain, other), 1, name)
	}
}
