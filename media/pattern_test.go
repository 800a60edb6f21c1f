package media_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func pictureIn(layout string) *media.Picture { return media.NewPicture(pixfmt.MustParse(layout), 8, 6) }

func TestPatternsAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]string{
		"RGGB":                                 "RG/GB",
		" rggb\r\n":                            "RG/GB",
		"\ufeffR G G B":                        "RG/GB",
		"rg,gb":                                "RG/GB",
		"R,G / G,B":                            "RG/GB",
		"RG\r\nGB\r\n":                         "RG/GB",
		"RGRGRGRG GBGBGBGB":                    "RGRGRGRG/GBGBGBGB",
		"RGBG/BGRG/":                           "RGBG/BGRG",
		"RGBW/":                                "RGBW",
		"R,G,B":                                "R/G/B",
		"w":                                    "W",
		"RRGGRRGGGGBBGGBB":                     "RRGG/RRGG/GGBB/GGBB",
		"GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG": "GGRGGB/GGBGGR/BRGRBG/GGBGGR/GGRGGB/RBGBRG",
	} {
		p := pictureIn("M12")
		require.NoError(t, p.SetPattern(text), text)
		assert.Equal(t, want, p.PatternText(), text)
	}
}

func TestEveryFilterIsAComponent(t *testing.T) {
	p := pictureIn("X4,Y12")
	require.NoError(t, p.SetPattern("IWYM/CBGR"))
	assert.True(t, p.Layout.Equal(pixfmt.MustParse("X4,FA12")), p.Layout)
	var types []pixfmt.ComponentType
	for _, cell := range p.Pattern.Cells {
		types = append(types, p.Components()[cell.Component].Type)
		assert.InDelta(t, 1, cell.Gain, 0)
	}
	assert.Equal(t, []pixfmt.ComponentType{0x8000, 0, 15, 14, 13, 6, 5, 4}, types)
	assert.NotEmpty(t, p.Components()[p.Pattern.Cells[0].Component].URI)
	assert.Equal(t, [2]int{4, 2}, [2]int{p.Pattern.Width, p.Pattern.Height})
}

func TestWrongPatterns(t *testing.T) {
	for _, c := range []struct{ layout, text, want string }{
		{"M8", " / ", "empty"},
		{"M8", "RGGX", `'X' is no filter`},
		{"M8", "RGGÉ", `'É' is no filter`},
		{"M8", "RGBGBGRG", "8 filters make no square"},
		{"M8", "BG/GIR", "row 2 has 3"},
		{"M8", "R,G,G,B", "write RGGB for a square, or R/G/G/B"},
		{"rgb24", "RGGB", "has 3"},
		{"bayer_bggr8", "RGGB", "the picture's pattern is BG/GR"},
	} {
		p := pictureIn(c.layout)
		require.ErrorContains(t, p.SetPattern(c.text), c.want)
		assert.Equal(t, pictureIn(c.layout), p, "a failure changes nothing")
	}
}

func TestBayerNamesBringTheirPattern(t *testing.T) {
	for name, want := range map[string]string{"bggr": "BG/GR", "rggb": "RG/GB", "gbrg": "GB/RG", "GRBG": "GR/BG"} {
		for _, depth := range []string{"8", "16", "16le", "16be", "16le:row-align=64"} {
			p := pictureIn("bayer_" + name + depth)
			assert.Equal(t, want, p.PatternText())
			assert.NoError(t, p.SetPattern(name), "saying it twice is no conflict")
		}
	}
}
