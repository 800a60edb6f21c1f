package convert_test

import (
	"fmt"
	"image"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

const (
	yuv420 = "Y8,Cb8,Cr8:sampling=420"
	yuv422 = "Y8,Cb8,Cr8:sampling=422"
	yuv444 = "Y8,Cb8,Cr8"
	// cb is its place among the planes.
	cb = 1
)

// stripes returns a chain for an interlaced picture two pixels wide, with a value of Cb for each row of chroma.
func stripes(layout string, height int, rows ...float64) (*convert.Chain, native.Raster) {
	var chroma values
	for _, value := range rows {
		chroma = append(chroma, value)
		if layout == yuv444 {
			chroma = append(chroma, value)
		}
	}
	grey := func(count int) values { return slices.Repeat(values{128}, count) }
	p, frame := picture(layout, 2, height, grey(2*height), chroma, grey(len(chroma)))
	p.Fields.Scan = media.Interlaced
	p.Colour = &media.Colour{Matrix: media.MatrixBT709, FullRange: true}
	return convert.NewChain(p), frame
}

// firstColumn returns the first Cb of each row of the result.
func firstColumn(t *testing.T, c *convert.Chain, frame native.Raster) (column values) {
	t.Helper()
	width := c.Picture.Layout.Planes()[cb].Bounds(c.Picture.Bounds()).Dx()
	for row := range slices.Chunk(result(t, c, frame)[cb], width) {
		column = append(column, row[0])
	}
	return column
}

func toLayout(t *testing.T, c *convert.Chain, layout string) {
	t.Helper()
	require.NoError(t, c.ToLayout(convert.Target{Layout: pixfmt.MustParse(layout), KeepNumbers: true}))
}

func TestChromaIsResampledWithinEachField(t *testing.T) {
	const deep422 = "Y16,Cb16,Cr16:sampling=422"
	for name, c := range map[string]struct {
		from, to   string
		height     int
		rows, want values
	}{
		"up":               {yuv420, yuv422, 8, values{10, 200, 30, 220}, values{10, 200, 10, 200, 30, 220, 30, 220}},
		"up and deeper":    {yuv420, deep422, 8, values{10, 200, 30, 220}, values{10, 200, 10, 200, 30, 220, 30, 220}},
		"up, six rows":     {yuv420, yuv444, 6, values{10, 200, 30}, values{10, 200, 10, 200, 30, 200}},
		"deeper, six rows": {yuv420, deep422, 6, values{10, 200, 30}, values{10, 200, 10, 200, 30, 200}},
		"up, two rows":     {yuv420, yuv422, 2, values{10}, values{10, 10}},
		// The top field's chroma is a quarter of the way down from its first row, the bottom field's three quarters.
		"down":             {yuv422, yuv420, 4, values{0, 100, 40, 200}, values{10, 175}},
		"down from 4:4:4":  {yuv444, yuv420, 4, values{0, 100, 40, 200}, values{10, 175}},
		"down, six rows":   {yuv422, yuv420, 6, values{8, 200, 8, 200, 30, 220}, values{8, 200, 30}},
		"down, seven rows": {yuv422, yuv420, 7, values{8, 200, 8, 200, 30, 220, 30}, values{8, 200, 30, 220}},
		"down, one row":    {yuv422, yuv420, 1, values{8}, values{8}},
		"padded for tiles": {yuv420, yuv420 + ":tiles=1x2", 6, values{10, 200, 30}, values{10, 200, 30, 200}},
	} {
		chain, frame := stripes(c.from, c.height, c.rows...)
		toLayout(t, chain, c.to)
		assert.Equal(t, c.want, firstColumn(t, chain, frame), name)
	}
}

func TestOnlyInterlacedPicturesHaveFields(t *testing.T) {
	for _, scan := range []media.Scan{media.ScanUnstated, media.Progressive, media.Segmented, media.SingleField} {
		chain, frame := stripes(yuv420, 4, 50, 200)
		chain.Picture.Fields.Scan = scan
		toLayout(t, chain, yuv422)
		assert.Equal(t, values{50, 50, 200, 200}, firstColumn(t, chain, frame), scan)
	}
}

func TestRGBHasTheChromaOfItsOwnFieldAtItsTruePlace(t *testing.T) {
	// In the top field chroma lies at rows 0.25 and 2.25 of four, and in the bottom field at 0.75 and 2.75.
	chain, frame := stripes(yuv420, 8, 96, 160, 112, 144)
	toLayout(t, chain, "rgb24")
	interpolated, exact := stripes(yuv444, 8, 96, 160, 102, 158, 110, 150, 112, 144)
	toLayout(t, interpolated, "rgb24")
	assert.Equal(t, result(t, interpolated, exact), result(t, chain, frame))

	// A triangle that is four rows of a field wide has the weights 3, 7, 5, 1 around 0.25, and 1, 5, 7, 3 around 0.75.
	chain, frame = stripes(yuv444, 8, 96, 160, 96, 160, 128, 128, 128, 128)
	toLayout(t, chain, "R32f,G32f,B32f")
	chain.Picture.Colour.Matrix = media.MatrixIdentity
	target := convert.Target{Layout: pixfmt.MustParse(yuv420), Matrix: new(media.MatrixBT709), Range: convert.RangeFull}
	require.NoError(t, chain.ToLayout(target))
	assert.Equal(t, values{98, 154, 122, 130}, firstColumn(t, chain, frame))
}

func TestCropsKeepEachRowsChroma(t *testing.T) {
	whole := values{10, 200, 10, 200, 30, 220, 30, 220, 50, 240, 50, 240}
	for top := range whole {
		for bottom := top + 1; bottom <= len(whole); bottom++ {
			chain, frame := stripes(yuv420, len(whole), 10, 200, 30, 220, 50, 240)
			require.NoError(t, chain.Crop(image.Rect(0, top, 2, bottom)))
			if top%4 == 0 && bottom%4 == 0 {
				assert.Equal(t, pixfmt.Sampling420, chain.Picture.Layout.Sampling)
			}
			assert.Equal(t, top%2 == 1, chain.Picture.Fields.BottomFirst)
			toLayout(t, chain, yuv444)
			assert.Equal(t, whole[top:bottom], firstColumn(t, chain, frame)[:bottom-top], "%d to %d", top, bottom)
		}
	}
}

func TestTurningKeepsEachRowsChroma(t *testing.T) {
	for _, c := range []struct {
		turn       media.Orientation
		rows, want values
	}{
		{media.Orientation{Turns: 2}, values{10, 200}, values{200, 10, 200, 10}},
		{media.Orientation{Turns: 2}, values{10, 200, 30}, values{200, 30, 200, 10, 200, 10}},
	} {
		chain, frame := stripes(yuv420, len(c.want), c.rows...)
		chain.Picture.Orientation = c.turn
		require.NoError(t, chain.Orient())
		toLayout(t, chain, yuv444)
		assert.Equal(t, c.want, firstColumn(t, chain, frame))
	}
	chain, frame := stripes(yuv420, 4, 10, 200)
	chain.Picture.Orientation = media.Orientation{Turns: 1}
	require.NoError(t, chain.Orient())
	row := result(t, chain, frame)[cb][:4]
	assert.Contains(t, []values{{10, 200, 10, 200}, {200, 10, 200, 10}}, row)
}

func TestABandOfFieldsMayStartAtAnyRow(t *testing.T) {
	const width = 2
	for _, layouts := range [][2]string{
		{yuv420, yuv422}, {yuv420, "rgb24"}, {yuv422, yuv420}, {"rgb24", yuv420}, {yuv420, yuv420 + ":tiles=1x16"},
	} {
		for _, height := range []int{30, 32} {
			var noise [3]values
			for i := range noise {
				for _, b := range kit.Noise(uint64(i), width*height) {
					noise[i] = append(noise[i], float64(b))
				}
				kind := pixfmt.MustParse(layouts[0]).Planes()[i]
				noise[i] = noise[i][:width*height/kind.StepX/kind.StepY]
			}
			p, frame := picture(layouts[0], width, height, noise[:]...)
			p.Fields.Scan = media.Interlaced
			chain := convert.NewChain(p)
			toLayout(t, chain, layouts[1])
			assertBandsAgree(t, chain, frame, fmt.Sprint(layouts, height))
		}
	}
}

// assertBandsAgree checks that every single row, read alone, is as in the whole picture.
func assertBandsAgree(t *testing.T, c *convert.Chain, frame native.Raster, name string) {
	t.Helper()
	kinds := c.Picture.Layout.Planes()
	whole := new(native.Buffer).Planes(kinds, c.Picture.Bounds())
	require.NoError(t, c.Bind(frame).ReadRegion(whole, c.Picture.Bounds()))
	for y := range c.Picture.Height {
		band := image.Rect(0, y, c.Picture.Width, y+1)
		planes := new(native.Buffer).Planes(kinds, band)
		require.NoError(t, c.Bind(frame).ReadRegion(planes, band))
		for i, kind := range kinds {
			size := kind.Bounds(band).Dx()
			assert.Equal(t, whole[i].Row(y/kind.StepY, size), planes[i].Row(0, size), "%s, row %d", name, y)
		}
	}
}
