package convert_test

import (
	"image"
	"image/color"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

var jpegColour = media.Colour{Matrix: media.MatrixBT470BG, FullRange: true}

// noisy returns a picture of random values.
func noisy(t *testing.T, layout string, width, height int) (*media.Picture, *native.Image) {
	t.Helper()
	p := media.NewPicture(pixfmt.MustParse(layout), width, height)
	m := &native.Image{Kinds: p.Layout.Planes(), Bounds: p.Bounds()}
	m.Planes = new(native.Buffer).Planes(m.Kinds, m.Bounds)
	plan, err := native.NewPlan(p.Layout, p.Width, p.Height)
	require.NoError(t, err)
	require.NoError(t, plan.Unpack(m.Planes, testkit.Noise(1, int(plan.Size()))))
	return p, m
}

func imageWith(t *testing.T, p *media.Picture, m native.Raster, options convert.ImageOptions) image.Image {
	t.Helper()
	img, err := convert.ToImageWith(p, m, nil, options)
	require.NoError(t, err)
	return img
}

func pixels(img image.Image, r image.Rectangle) (all []color.Color) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			all = append(all, img.At(x, y))
		}
	}
	return all
}

func TestARegionIsThatPartOfTheWholeImage(t *testing.T) {
	choose := testkit.Seeded(1)
	for _, layout := range []string{"M8", "rgba64be", "v210", "yuv420p", "yuva420p", "yuv411p", "gbrpf32le", "FA8"} {
		for variant := range 16 {
			p, m := noisy(t, layout, 101+choose(2), 87+choose(4))
			if layout == "FA8" {
				require.NoError(t, p.SetPattern("RGGB"))
			}
			p.Orientation = media.Orientation{Turns: variant % 4}
			if variant&4 != 0 {
				p.Colour = &jpegColour
			}
			if variant&8 != 0 {
				p.Aperture = new(media.NewAperture(image.Rect(choose(5), choose(5), 97, 80), p.Unpadded().Size()))
				p.Fields.Scan = media.Interlaced
			}
			whole := imageWith(t, p, m, convert.ImageOptions{})
			config, err := convert.ImageConfig(p)
			require.NoError(t, err)
			assert.Equal(t, whole.Bounds(), image.Rect(0, 0, config.Width, config.Height))
			assert.Same(t, whole.ColorModel(), config.ColorModel)

			var part image.Image
			for range 3 {
				r := image.Rect(0, 0, 7, 9).Add(image.Pt(choose(config.Width-6), choose(config.Height-8)))
				part = imageWith(t, p, m, convert.ImageOptions{Region: r, Reuse: part})
				require.Equal(t, r, part.Bounds())
				require.Equal(t, pixels(whole, r), pixels(part, r), "%s, variant %d, %v", layout, variant, r)
			}
		}
	}
}

func TestARegionMustBeInTheImage(t *testing.T) {
	p, m := noisy(t, "M8", 4, 2)
	p.Orientation.Turns = 1
	for _, r := range []image.Rectangle{image.Rect(0, 0, 4, 2), image.Rect(1, 1, 1, 1), image.Rect(-1, 0, 1, 1)} {
		_, err := convert.ToImageWith(p, m, nil, convert.ImageOptions{Region: r})
		require.ErrorContains(t, err, "not within the image's (0,0)-(2,4)")
	}
}

func TestYCbCrStaysSoOnlyWhereGoMeansTheSame(t *testing.T) {
	limited := jpegColour
	limited.FullRange = false
	tests := []struct {
		layout     string
		colour     *media.Colour
		scan       media.Scan
		want, any8 image.Image
	}{
		{"yuv420p", &jpegColour, media.Progressive, &image.YCbCr{}, &image.YCbCr{}},
		{"2vuy", &jpegColour, media.Interlaced, &image.YCbCr{}, &image.YCbCr{}},
		{"yuva444p", &jpegColour, media.Progressive, &image.NYCbCrA{}, &image.NYCbCrA{}},
		{"yuv420p", &jpegColour, media.Interlaced, &image.NRGBA{}, &image.YCbCr{}},
		{"yuv420p", &limited, media.Progressive, &image.NRGBA{}, &image.YCbCr{}},
		{"yuv420p", &media.Colour{Matrix: media.MatrixBT709, FullRange: true}, 0, &image.NRGBA{}, &image.YCbCr{}},
		{"yuv420p", nil, media.Progressive, &image.NRGBA{}, &image.YCbCr{}},
		{"v210", &jpegColour, media.Progressive, &image.NRGBA64{}, &image.NRGBA64{}},
	}
	for _, test := range tests {
		p, m := noisy(t, test.layout, 6, 4)
		p.Colour = test.colour
		p.Fields.Scan = test.scan
		assert.IsType(t, test.want, imageWith(t, p, m, convert.ImageOptions{}), "%+v", test)
		assert.IsType(t, test.any8, imageWith(t, p, m, convert.ImageOptions{AnyYCbCr: true}), "%+v", test)
	}
}

func TestGoShowsItsYCbCrAsOurOwnRenderingDoes(t *testing.T) {
	p, m := noisy(t, "yuv444p", 16, 16)
	p.Colour = &jpegColour
	ours, err := convert.ToImage(p, m, nil)
	require.NoError(t, err)
	require.IsType(t, &image.NRGBA{}, ours, "as released")
	theirs, ok := imageWith(t, p, m, convert.ImageOptions{}).(*image.YCbCr)
	require.True(t, ok)
	assert.Equal(t, m.Planes[2].Data, theirs.Cr)
	for i, want := range pixels(ours, p.Bounds()) {
		r, g, b, _ := want.RGBA()
		c := theirs.YCbCrAt(i%16, i/16)
		red, green, blue := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
		assert.InDeltaSlice(t, []uint32{r >> 8, g >> 8, b >> 8}, []uint8{red, green, blue}, 1)
	}
}

func TestReuseWritesOnlyThePixelsOfTheImage(t *testing.T) {
	p, m := picture("M8", 2, 2, values{1, 2, 3, 4})
	canvas := image.NewGray(image.Rect(0, 0, 4, 3))
	imageWith(t, p, m, convert.ImageOptions{Reuse: canvas.SubImage(image.Rect(1, 1, 3, 3))})
	assert.Equal(t, []byte{0, 0, 0, 0, 0, 1, 2, 0, 0, 3, 4, 0}, canvas.Pix)

	for _, unfit := range []image.Image{canvas, image.NewNRGBA(p.Bounds()), (*image.Gray)(nil), image.Black} {
		got := imageWith(t, p, m, convert.ImageOptions{Reuse: unfit})
		assert.Equal(t, &image.Gray{Pix: []byte{1, 2, 3, 4}, Stride: 2, Rect: p.Bounds()}, got)
	}
}

func TestAReusedImageCostsNextToNoMemory(t *testing.T) {
	if testkit.Race {
		t.Skip("the race detector empties pools")
	}
	for _, layout := range []string{"v210", "yuv420p", "rgb3"} {
		p, m := noisy(t, layout, 1920, 1080)
		img := imageWith(t, p, m, convert.ImageOptions{})
		// Pools take a few frames to fill, and a collection may empty them.
		least := uint64(1 << 62)
		for range 3 {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			assert.Same(t, img, imageWith(t, p, m, convert.ImageOptions{Reuse: img}))
			runtime.ReadMemStats(&after)
			least = min(least, after.TotalAlloc-before.TotalAlloc)
		}
		t.Logf("%s: %d bytes", layout, least)
		assert.Less(t, least, uint64(128<<10), layout)
	}
}
