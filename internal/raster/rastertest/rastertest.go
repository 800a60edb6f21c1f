// Package rastertest is what the tests of the image formats share.
package rastertest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/frame"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// Open reads the headers of a file, which the format must recognise.
func Open(t *testing.T, format raster.Format, content []byte, options raster.Options) (*raster.File, error) {
	t.Helper()
	require.True(t, format.Recognises(content[:min(len(content), raster.HeadSize)]))
	return format.Read(media.DataOf(content), options)
}

// Bands returns a frame's picture and its values: the plane of each component, in stored order.
func Bands(file *raster.File, n int64) (*media.Picture, []byte, error) {
	f, err := file.Frame(n)
	if err != nil {
		return nil, nil, err
	}
	p := f.Picture
	values := frame.OfValues(p, f.Values)
	if f.Values == nil {
		if values, err = new(frame.Unpacker).Frame(p, f.Data); err != nil {
			return p, nil, err
		}
	}
	planes := new(native.Buffer).Planes(p.Layout.Planes(), p.Bounds())
	if err := values.ReadRegion(planes, p.Bounds()); err != nil {
		return p, nil, err
	}
	var bands []byte
	for _, plane := range p.Layout.PlaneIndices() {
		bands = append(bands, planes[plane].Data...)
	}
	return p, bands, nil
}

// AllBands returns the first picture, and the [Bands] of every frame one after the other.
func AllBands(t *testing.T, file *raster.File) (first *media.Picture, all []byte) {
	t.Helper()
	for n := range file.Frames {
		p, bands, err := Bands(file, n)
		require.NoError(t, err)
		all = append(all, bands...)
		if n == 0 {
			first = p
		}
	}
	return first, all
}

// ExtraNames lists what a file has no field for.
func ExtraNames(file *raster.File) (names []string) {
	for _, extra := range file.Extras {
		names = append(names, extra.Name)
	}
	return names
}

// Fuzz checks that a format survives any bytes, and that a file that opens has all the bytes of its frames.
func Fuzz(f *testing.F, format raster.Format, seeds ...[]byte) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed, uint8(0), false)
	}
	limits := media.Limits{media.LimitPixels: 1 << 14, media.LimitComponents: 16}
	f.Fuzz(func(t *testing.T, content []byte, item uint8, salvage bool) {
		if !format.Recognises(content[:min(len(content), raster.HeadSize)]) {
			return
		}
		options := raster.Options{Limits: limits, Item: media.ItemID(item), Salvage: salvage}
		file, err := format.Read(media.DataOf(content), options)
		if err != nil {
			return
		}
		require.Positive(t, file.Frames)
		for _, n := range []int64{0, file.Frames - 1} {
			p, _, err := Bands(file, n)
			require.NotErrorIs(t, err, media.ErrTruncated)
			require.NoError(t, p.Layout.Validate())
		}
	})
}
