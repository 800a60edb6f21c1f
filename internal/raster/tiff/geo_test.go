package tiff

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// geoPage returns a page once its georeferencing is read.
func geoPage(tags ...ifd.Field) *page {
	p := &page{picture: media.NewPicture(pixfmt.MustParse("gray"), 4, 4), tags: tags}
	p.tags = append(p.tags, ifd.Ints(tagPhotometric, ifd.Short, int64(blackIsZero)))
	p.readGeo()
	return p
}

// shortKeys takes each key and its value.
func shortKeys(pairs ...int64) ifd.Field {
	entries := []int64{1, 1, 0, int64(len(pairs) / 2)}
	for i := 0; i < len(pairs); i += 2 {
		entries = append(entries, pairs[i], 0, 1, pairs[i+1])
	}
	return ifd.Ints(34735, ifd.Short, entries...)
}

func TestKeysThatSayMoreThanACode(t *testing.T) {
	const own = "a user-defined coordinate system: "
	for _, c := range []struct {
		keys         ifd.Field
		system, more string
	}{
		{shortKeys(1024, 1, 2048, 4326, 2056, 7030, 3072, 32611, 3076, 9001), "EPSG:32611", ""},
		{shortKeys(3072, 32611), "EPSG:32611", ""},
		{shortKeys(1024, 32767, 1025, 1), "", ""},
		{shortKeys(1024, 1, 3072, 32611, 4096, 5030), "EPSG:32611", "VerticalCSType=5030"},
		{shortKeys(3072, 32611, 4096, 5703, 4099, 9002), "EPSG:32611", "VerticalCSType=5703, VerticalUnits=9002"},
		// With these the code alone would put the picture somewhere else.
		{shortKeys(3072, 32611, 3076, 9002), "", own + "ProjectedCSType=32611, ProjLinearUnits=9002"},
		{shortKeys(2048, 4267, 3072, 32611), "", own + "GeographicType=4267, ProjectedCSType=32611"},
		{shortKeys(2048, 4326, 2054, 9101), "", own + "GeographicType=4326, GeogAngularUnits=9101"},
		{shortKeys(1024, 1, 2048, 4326), "", own + "GTModelType=1, GeographicType=4326"},
	} {
		p := geoPage(c.keys)
		assert.Equal(t, c.system, geo.Words(p.picture.Boxes, geo.NameSystem))
		assert.Equal(t, c.more, geo.Words(p.picture.Boxes, geo.NameKeys))
		assert.Equal(t, p.picture.Boxes, geoPage(geoFields(p.picture)...).picture.Boxes)
	}
}

func TestPositionsThatGDALDoesNotWrite(t *testing.T) {
	scale := ifd.Doubles(33550, 2, 3, 0)
	tie := ifd.Doubles(33922, 10, 20, 0, 100, 200, 0)
	const scaled = "origin 80, 260; pixel size 2, -3"
	for _, c := range []struct {
		tags             ifd.Directory
		transform, extra string
	}{
		{ifd.Directory{scale, tie}, scaled, ""},
		{ifd.Directory{scale, tie, shortKeys(1025, 2)}, "origin 79, 261.5; pixel size 2, -3", ""},
		{ifd.Directory{ifd.Doubles(33550, 2, 3, 0.5), tie}, scaled, "heights (0.5, 0)"},
		{ifd.Directory{ifd.Doubles(33550, 2, 3), ifd.Doubles(33922, 0, 0, 0, 80, 260, 9)}, scaled, "heights (9)"},
		{ifd.Directory{scale}, "", "pixel scale that places nothing (2 3 0)"},
		{ifd.Directory{ifd.Doubles(33922, 1, 2, 3)}, "", "malformed list of tie points (1 2 3)"},
		{ifd.Directory{ifd.Doubles(34264, 1, 2)}, "", "malformed transformation matrix"},
		{ifd.Directory{scale, tie, ifd.Ints(34735, ifd.Short, 1, 1, 0, 9)}, scaled, "unreadable GeoTIFF key directory"},
		{
			ifd.Directory{ifd.Doubles(34264, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 0, 0, 0, 1)},
			"origin 4, 8, 12; a column adds 1, 5, 9; a row adds 2, 6, 10; a layer adds 3, 7, 11", "",
		},
	} {
		p := geoPage(c.tags...)
		assert.Equal(t, c.transform, geo.Words(p.picture.Boxes, geo.NameTransform))
		assert.Equal(t, p.picture.Boxes, geoPage(geoFields(p.picture)...).picture.Boxes)
		if c.extra == "" {
			assert.Empty(t, p.extras)
			continue
		}
		require.Len(t, p.extras, 1, c.extra)
		assert.Contains(t, p.extras[0].Name, c.extra)
	}
}

func TestOnlyTheContentOfGDALMetadataIsReported(t *testing.T) {
	p := &page{picture: media.NewPicture(pixfmt.MustParse("rgb24"), 4, 4)}
	p.tags = ifd.Directory{ifd.Text(42112, `<GDALMetadata>
		<Item name="INTERLEAVE" domain="IMAGE_STRUCTURE">BAND</Item>
		<Item name="COLORINTERP" sample="0" role="colorinterp">Red</Item>
		<Item name="COLORINTERP" sample="1" role="colorinterp">Blue</Item>
		<Item name="OFFSET" sample="1" role="offset">0</Item>
		<Item name="SENSOR">OLI</Item>
	</GDALMetadata>`)}
	p.readGeo()
	require.Len(t, p.extras, 1)
	assert.Equal(t, `COLORINTERP="Blue" of band 2, SENSOR="OLI"`, p.extras[0].Value)
}

func FuzzGeoTags(f *testing.F) {
	keys := ifd.Ints(34735, ifd.Short, 1, 1, 0, 3, 1026, 34737, 2, 0, 2048, 0, 1, 4326, 2057, 34736, 1, 0)
	metadata := `<GDALMetadata><Item name="SCALE" sample="0" role="scale">2</Item></GDALMetadata>`
	f.Add(keys.Value, ifd.Doubles(0, 6378137, 1, 0, 4, 5, 6).Value, "a|")
	f.Add(shortKeys(1025, 2, 3072, 32611).Value, ifd.Doubles(0, make([]float64, 16)...).Value, metadata)
	f.Fuzz(func(t *testing.T, shorts, numbers []byte, words string) {
		tags := ifd.Directory{{Tag: tagGeoKeys, Type: ifd.Short, Value: shorts[:len(shorts)&^1]}}
		for _, tag := range []ifd.Tag{tagGeoDoubles, tagPixelScale, tagTiePoints, tagTransformation, tagRPCs} {
			tags = append(tags, ifd.Field{Tag: tag, Type: ifd.Double, Value: numbers[:len(numbers)&^7]})
		}
		p := geoPage(append(tags, ifd.Text(tagGeoTexts, words), ifd.Text(tagGDALMetadata, words))...)
		again := geoPage(geoFields(p.picture)...)
		require.Equal(t, geo.Read(p.picture.Boxes).System, geo.Read(again.picture.Boxes).System)
	})
}
