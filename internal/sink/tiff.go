package sink

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/npy"
	"github.com/uncv-go/uncv/internal/raster/tiff"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

var tiffOutput = rasterOutput{
	names:           []string{"tif", "tiff", "btf"},
	title:           "a TIFF file",
	scattersHeaders: true,
	holdsFrames:     true,
	mayKeep:         []account.Kind{account.Label, account.Item, account.Box, account.Property},
	compressions:    tiff.Compressions,
	codecsWriteIt:   true,
	target:          plan.Target{ToBeSeen: true, ManyBands: true},
	fit:             fitTIFF,
	newWriter: func(file rasterFile) (raster.Writer, error) {
		return tiff.NewWriter(file.to, file.header, tiff.WriteOptions{
			Compression: file.options.Compression,
			BigEndian:   asksForBigEndian(file.options.Picture.Layout),
			Limits:      file.options.Limits,
		}), nil
	},
}

func asksForBigEndian(asked *pixfmt.Layout) bool {
	if asked == nil || asked.LittleEndian || asked.BlockLittleEndian {
		return false
	}
	return anyComponent(*asked, func(c pixfmt.Component) bool { return c.Bits > 8 })
}

// fitTIFF keeps the values as they are, but for the few kinds that no reader of TIFF would show.
func fitTIFF(_ *source.Stream, d *plan.Draft) error {
	tile := tileSizeForTIFF(d)
	// Cropping and padding forget the order of the bands.
	if d.Request.Components == nil && slices.Equal(d.Input.Layout.Planes(), d.Picture.Layout.Planes()) {
		d.Picture.Layout = d.Input.Layout.Untiled()
	}
	if err := chooseTIFFValues(d); err != nil {
		return err
	}
	if err := makeTIFFSamples(d); err != nil {
		return err
	}
	samples := coloursFirst(d.Picture.Layout)
	asked := d.AskedLayout()
	arrangement := tiff.Arrangement{BigEndian: asksForBigEndian(asked)}
	if asked != nil {
		arrangement.Planar = asked.Interleave == pixfmt.InterleaveComponent ||
			asked.Interleave == pixfmt.InterleaveTileComponent
	}
	var err error
	if arrangement.Tiles, err = padToTiles(d, tile); err != nil {
		return err
	}
	if d.Picture.Layout.Sampling != pixfmt.Sampling444 {
		d.Picture.Layout = tiff.BlockLayout(d.Picture)
		return nil
	}
	d.Picture.Layout = arrangement.Layout(samples)
	return retype(d, tiff.KindsOnReading(d.Picture))
}

// chooseTIFFValues converts the values that are not to be kept.
func chooseTIFFValues(d *plan.Draft) error {
	p := d.Picture
	switch asked := d.AskedLayout(); {
	case asked != nil:
		return d.Convert(convert.Target{Layout: asked.Untiled(), KeepNumbers: d.Request.Stored})
	case d.Request.Stored:
		return nil
	case p.Pattern != nil, p.Palette != nil && !tiff.HoldsPalette(p):
		return d.Render()
	case isUnusualYCbCr(d):
		return d.Convert(convert.Target{Layout: rgbLike(p.Layout)})
	default:
		return nil
	}
}

// isUnusualYCbCr reports whether a picture is video of a kind that TIFF allows and its readers do not know.
func isUnusualYCbCr(d *plan.Draft) bool {
	p := d.Picture
	isVideo := d.Plain() && p.Layout.Has(pixfmt.Cb) && !anyComponent(p.Layout, func(c pixfmt.Component) bool {
		return c.Format != pixfmt.Unsigned || c.Bits > 16
	})
	return isVideo && (!tiff.IsPlainYCbCr(p.Layout) || !tiff.HoldsMatrix(labels.Colour(p).Matrix))
}

// rgbLike returns RGB of 8 or 16 bits that is at least as deep as a layout, and has alpha if that has.
func rgbLike(l pixfmt.Layout) pixfmt.Layout {
	isDeep := anyComponent(l, func(c pixfmt.Component) bool { return c.Bits > 8 })
	switch hasAlpha := l.Has(pixfmt.Alpha); {
	case isDeep && hasAlpha:
		return pixfmt.MustParse("rgba64le")
	case isDeep:
		return pixfmt.MustParse("rgb48le")
	case hasAlpha:
		return pixfmt.MustParse("rgba")
	default:
		return pixfmt.MustParse("rgb24")
	}
}

// makeTIFFSamples gives all bands one type and a value for each pixel, as libtiff needs. It loses nothing.
func makeTIFFSamples(d *plan.Draft) error {
	l := d.Picture.Layout
	bands := storedBands(l)
	to := convert.Target{Layout: pixfmt.Layout{Components: bands}, KeepNumbers: true}
	isMixed := !tiff.IsUniform(bands)
	if isMixed {
		// NumPy's types are also those that readers of TIFF know.
		var err error
		if to.Layout, err = npy.Layout(bands); err != nil {
			return err
		}
		// In a picture to look at, white has to stay white.
		to.KeepNumbers = d.Request.Stored || !d.Plain()
	}
	if isMixed || l.Sampling != pixfmt.Sampling444 && !tiff.IsPlainYCbCr(l) {
		return d.ToLayout(to)
	}
	return nil
}

// tileSizeForTIFF returns that of the layout that is asked for, rounded up as TIFF
// needs, or else the input's if TIFF allows it. Zero means strips.
func tileSizeForTIFF(d *plan.Draft) image.Point {
	layout, size := d.Input.Layout, d.Input.Bounds().Size()
	asked := d.AskedLayout()
	if asked != nil {
		layout, size = *asked, d.Picture.Unpadded().Size()
	}
	across, down := layout.Tiles()
	exact := image.Pt((size.X+across-1)/across, (size.Y+down-1)/down)
	allowed := roundUp(exact, image.Pt(tiff.TileUnit, tiff.TileUnit))
	if across == 1 && down == 1 || asked == nil && allowed != exact {
		return image.Point{}
	}
	return allowed
}

func roundUp(size, unit image.Point) image.Point {
	return image.Pt((size.X+unit.X-1)/unit.X*unit.X, (size.Y+unit.Y-1)/unit.Y*unit.Y)
}

// padToTiles leaves the picture with only the padding that tiles of a size need, and returns how many those are.
func padToTiles(d *plan.Draft, tile image.Point) (image.Point, error) {
	size := d.Picture.Unpadded().Size()
	hasSeveral := size.X > tile.X || size.Y > tile.Y
	if tile == (image.Point{}) || !hasSeveral || d.Picture.Layout.Sampling != pixfmt.Sampling444 {
		return image.Point{}, d.Unpad()
	}
	padded := roundUp(size, tile)
	// A picture that has just that padding can be copied as it is.
	if padded != d.Picture.Bounds().Size() {
		if err := d.Unpad(); err != nil {
			return image.Point{}, err
		}
		d.Pad(tile)
	}
	return image.Pt(padded.X/tile.X, padded.Y/tile.Y), nil
}
