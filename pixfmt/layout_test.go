package pixfmt_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestTypedLayoutsPrintInOneForm(t *testing.T) {
	for typed, printed := range map[string]string{
		"R12,G12,B12:interleave=pixel:row-align=64:tiles=4x2": "R12,G12,B12:interleave=pixel:row-align=64:tiles=4x2",
		" r12, g12 ,B12 : TILES=4×2:Row_Align=64\r\n":         "R12,G12,B12:interleave=pixel:row-align=64:tiles=4x2",
		"V210":                     "Cb10,Y10,Cr10,Y10:sampling=422:interleave=multi-y:block=4:block-le:block-reversed",
		"\ufeffrgb3:tiles=2x2":     "R8,G8,B8:interleave=pixel:tiles=2x2",
		"yuv422p10le":              "Y10@2,Cb10@2,Cr10@2:sampling=422:interleave=component:le",
		"u8,y8,v8,y8":              "Cb8,Y8,Cr8,Y8:sampling=422:interleave=multi-y",
		"Y8,U8,V8:sampling=4:2:0":  "Y8,Cb8,Cr8:sampling=420:interleave=component",
		"le:m32F@4":                "M32f@4:interleave=component:le",
		"M64c,Disp9s,[32768=a:b]7": "M64c,Disp9s,[32768=a:b]7:interleave=pixel",
	} {
		l, err := pixfmt.Parse(typed)
		require.NoError(t, err, typed)
		assert.Equal(t, printed, l.String())
	}
}

func TestABrokenRuleIsNamed(t *testing.T) {
	for text, reason := range map[string]string{
		"":                                       "empty",
		"Q8":                                     "the types are",
		"R8:colour=1":                            "unknown option",
		"M8:tiles=0x2":                           "columns and rows",
		"M8:block=1:block=2":                     "twice",
		"M257":                                   "1 to 256",
		"M24f":                                   "a float has",
		"M16c":                                   "a complex value has",
		"M12@1":                                  "too small",
		"M16:le":                                 "need an align size",
		"X8":                                     "other than padding",
		"P8s":                                    "unsigned",
		"FA8,FA8":                                "only one filter array",
		"R8,G8,B8:sampling=422":                  "needs Y, Cb and Cr",
		"Y8,Cb8,Cr8:sampling=420:interleave=row": "component or mixed",
		"Y8,Cb8,Cr8:sampling=422:row-align=3":    "multiple of 2",
		"Cb8,Y8,Cr8:sampling=420:interleave=mixed":   "next to each other",
		"Y8,Cb8,Cr8:sampling=422:interleave=multi-y": "2 Y components",
		"M8:interleave=tile-component":               "several tiles",
		"M8:tile-align=4":                            "several tiles",
		"M16@2:le:block=2:block-le":                  "exclude each other",
		"M12:block=1":                                "fit in one block",
		"M8:block=2:block-reversed":                  "needs block-le",
		"M8:block-le":                                "need a block size",
		"R8,G8,B8:pixel-size=2":                      "at least the 3 bytes",
		"R8,G8:interleave=row:pixel-size=4":          "pixel or multi-y",
	} {
		_, err := pixfmt.Parse(text)
		assert.ErrorContains(t, err, reason, text)
	}
}

func TestFrameSizes(t *testing.T) {
	for _, c := range []struct {
		layout        string
		width, height int
		size          int64
	}{
		{"v210", 1920, 1080, 5120 * 1080},
		{"v210", 1280, 2, 3456 * 2},
		{"i420", 6, 4, 24 + 6 + 6},
		{"R5,G6,B4", 3, 2, 6 * 2},
		{"M10:block=4", 4, 1, 8},
		{"Y8,Cb8,Cr8:sampling=420:row-align=8", 6, 4, 8*4 + 4*2 + 4*2},
		{"nv12:row-align=8", 6, 4, 8*4 + 8*2},
		{"R8,G8:tiles=2x1:tile-align=16", 6, 1, 32},
		{"R8,G8:interleave=tile-component:tiles=2x1:tile-align=16", 6, 1, 64},
		{"2vuy:pixel-size=6", 4, 1, 12},
	} {
		g, err := pixfmt.MustParse(c.layout).ForWidth(c.width).Geometry(c.width, c.height)
		require.NoError(t, err, c.layout)
		assert.Equal(t, c.size, g.Size, c.layout)
	}
	_, err := pixfmt.MustParse("M256,M256,M256").Geometry(math.MaxInt32, math.MaxInt32)
	require.ErrorIs(t, err, pixfmt.ErrTooLarge)
	_, err = pixfmt.MustParse("M8:tiles=3x1").Geometry(10, 1)
	var broken *pixfmt.RuleError
	require.ErrorAs(t, err, &broken)
}

func TestProfilesAreRecognisedByTheirFields(t *testing.T) {
	require.Len(t, pixfmt.Profiles(), 19)
	for _, profile := range pixfmt.Profiles() {
		l, _ := profile.Layout()
		assert.Equal(t, profile, pixfmt.MustParse(l.String()).Profile(96))
	}
	assert.Empty(t, pixfmt.MustParse("v210").Profile(100))
	assert.Equal(t, "uncv.rgb3", pixfmt.MustParse("R8,G8,B8").TrackCodecs(4))
	assert.Equal(t, "unci.gene.0.1.0.10T2.4LC.5LC.6LC", pixfmt.MustParse("R12,G12,B12:tiles=16x2").ItemCodecs(16))
}

func TestPlanesGoByTypeWithGreenFirst(t *testing.T) {
	var order []string
	for _, p := range pixfmt.MustParse("A8,R8,X8,B8,M3,G8,M9").Planes() {
		order = append(order, p.String())
	}
	assert.Equal(t, []string{"M3", "M9", "G8", "B8", "R8", "A8"}, order)
}

func TestPixelFormatsMapBothWays(t *testing.T) {
	for _, f := range pixfmt.PixelFormats() {
		require.NoError(t, f.Layout.Validate(), f.Name)
		if back, ok := f.Layout.PixelFormat(); ok {
			assert.True(t, back.Layout.SameBytes(f.Layout), f.Name)
		}
	}
	for layout, name := range map[string]string{
		"2vuy":                 "uyvy422",
		"R16,G16,B16":          "rgb48be",
		"y210":                 "y210le",
		"M10:block=2:block-le": "gray10le",
		"v210":                 "",
	} {
		f, _ := pixfmt.MustParse(layout).PixelFormat()
		assert.Equal(t, name, f.Name, layout)
	}
}

func FuzzParse(f *testing.F) {
	for seed := range uint64(40) {
		f.Add(testkit.Layout(testkit.Seeded(seed), 256).String())
	}
	f.Add("v210:tiles=2x2")
	f.Add("[40000=urn:x%5D]12,FA8")
	f.Fuzz(func(t *testing.T, text string) {
		l, err := pixfmt.Parse(text)
		if err != nil {
			return
		}
		again, err := pixfmt.Parse(l.String())
		require.NoError(t, err)
		require.True(t, again.Equal(l), "%v became %v", l, again)
		if g, err := l.Geometry(l.PaddedSize(48, 2)); err == nil {
			require.Positive(t, g.Size)
		}
	})
}

func TestAPlaneIsFoundByItsType(t *testing.T) {
	rgb := pixfmt.MustParse("X8,R8,G8,B8")
	for want, kind := range []pixfmt.ComponentType{pixfmt.Green, pixfmt.Blue, pixfmt.Red} {
		assert.Equal(t, want, rgb.PlaneOf(kind))
	}
	assert.Equal(t, -1, rgb.PlaneOf(pixfmt.Alpha))
	assert.Equal(t, -1, rgb.PlaneOf(pixfmt.Padding))
	assert.Equal(t, 2, pixfmt.MustParse("v210").PlaneOf(pixfmt.Cr))
}
