package tiff_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

func TestOverviewsAndMasksCoverTheGroundOfTheirPage(t *testing.T) {
	const pixelScale, tiePoints, geoKeys, noData ifd.Tag = 33550, 33922, 34735, 42113
	file := build(littleEndian, make([]byte, 12),
		grey(4, 3, ifd.Doubles(pixelScale, 10, 10, 0), ifd.Doubles(tiePoints, 0, 0, 0, 1000, 2000, 0),
			shorts(geoKeys, 1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32611), ifd.Text(noData, "7")),
		grey(2, 1, longs(subfileType, 1)),
		grey(2, 1, longs(subfileType, 5), shorts(photometric, 4)),
		grey(1, 1))
	placeOf := func(item media.ItemID) geo.Reference {
		f, err := open(file, raster.Options{Item: item})
		require.NoError(t, err)
		frame, err := f.Frame(0)
		require.NoError(t, err)
		return geo.Read(frame.Picture.Boxes)
	}
	want := &geo.Transform{X: geo.Axis{Column: 20, Origin: 1000}, Y: geo.Axis{Row: -30, Origin: 2000}}
	overview, mask := placeOf(2), placeOf(3)
	require.Equal(t, want, overview.Transform)
	require.EqualValues(t, 32611, overview.System.Horizontal)
	require.Equal(t, "7", overview.NoData)
	require.Equal(t, want, mask.Transform)
	require.Empty(t, mask.NoData)
	require.Zero(t, placeOf(4), "another page is another picture")
}
