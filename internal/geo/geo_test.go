package geo

import (
	"encoding/binary"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

func doubles(values ...float64) []byte {
	b, _ := binary.Append(nil, binary.BigEndian, values)
	return b
}

func mcrs(text string) media.Box {
	return media.Box{Type: "mcrs", Payload: append(kit.U32(0), text+"\x00"...)}
}

func mtxf(flags int, values ...float64) media.Box {
	return media.Box{Type: "mtxf", Payload: append(kit.U32(flags), doubles(values...)...)}
}

func forFile(r Reference) ([]media.Box, []media.Warning) {
	return ForFile(&media.Picture{Width: 8, Height: 6, Boxes: r.Boxes()})
}

var examples = []struct {
	boxes []media.Box
	want  Reference
}{
	{
		[]media.Box{mcrs("curi[EPSG:32611]"), mtxf(1, 1, 2, 3, 4, 5, 6)},
		Reference{
			System:    System{Horizontal: 32611},
			Transform: &Transform{X: Axis{Column: 1, Row: 2, Origin: 3}, Y: Axis{Column: 4, Row: 5, Origin: 6}},
		},
	},
	{
		// The transform has latitude first, and the tie point does not.
		[]media.Box{
			mcrs("curi[EPSG:4326]"),
			mtxf(1, 0, -0.5, 50, 0.25, 0, 10),
			{Type: "tiep", Payload: slices.Concat(kit.U32(1), kit.U16(1), kit.U32(4, 2), doubles(11, 49))},
		},
		Reference{
			System:    System{Horizontal: 4326, NorthFirst: true},
			Transform: &Transform{X: Axis{Column: 0.25, Origin: 10}, Y: Axis{Row: -0.5, Origin: 50}},
			Points:    []Point{{Column: 4, Row: 2, X: 11, Y: 49}},
		},
	},
	{
		[]media.Box{
			mcrs("curi[EPSG:7415]"),
			mtxf(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12),
			{Type: "tiep", Payload: slices.Concat(kit.Hex("00000000 0001 ffffffff 00000002"), doubles(3, 4, 5))},
		},
		Reference{
			System:    System{Horizontal: 28992, Vertical: 5709},
			Transform: &Transform{X: Axis{1, 2, 3, 4}, Y: Axis{5, 6, 7, 8}, Z: Axis{9, 10, 11, 12}},
			Points:    []Point{{Column: math.MaxUint32, Row: 2, X: 3, Y: 4, Z: 5}},
		},
	},
	{
		[]media.Box{mcrs("crsuhttp://www.opengis.net/def/crs-compound?" +
			"1=http://www.opengis.net/def/crs/EPSG/0/32611&2=http://www.opengis.net/def/crs/EPSG/0/5703")},
		Reference{System: System{Horizontal: 32611, Vertical: 5703}},
	},
}

func TestBoxesBothWays(t *testing.T) {
	for _, c := range examples {
		assert.Equal(t, c.want, Read(c.boxes))
		boxes, warnings := forFile(c.want)
		assert.Equal(t, c.boxes, boxes)
		assert.Empty(t, warnings)
	}
}

const (
	latitudeFirst  = `AXIS["latitude",north],AXIS["longitude",east]`
	longitudeFirst = `AXIS["longitude",east],AXIS["latitude",north]`
)

var spelledSystems = []struct {
	text, words string
	northFirst  bool
}{
	{"curi[epsg:4326]", "EPSG:4326", true},
	{"curi[OGC:CRS84]", "EPSG:4326", false},
	{"curi[IAU_2015:49900]", "IAU_2015:49900", false},
	{"crsuhttps://www.opengis.net/def/crs/EPSG/9.9.1/3035", "EPSG:3035", true},
	{"crsuurn:ogc:def:crs:EPSG::3857", "EPSG:3857", false},
	{"wkt2GEOGCRS[\"a ]\"\",b\",\n  " + latitudeFirst + `, ID["EPSG", 4326]]`, "EPSG:4326", true},
	{`wkt2PROJCS["old",AUTHORITY["EPSG","32611"]]`, "EPSG:32611", false},
	{`wkt2COMPOUNDCRS["c",GEOGCRS["g",` + latitudeFirst + `,ID["EPSG",4326]],VERTCRS["v",ID["EPSG",3855]]]`,
		"EPSG:4326+3855", true},
	// Only the outermost ID is the system's, and only if the text agrees with it.
	{`wkt2PROJCRS["own",BASEGEOGCRS["g",ID["EPSG",4326]]]`, `"own"`, false},
	{`wkt2GEOGCRS["turned",` + longitudeFirst + `,ID["EPSG",4326]]`, `"turned"`, false},
	{`wkt2BOUNDCRS[SOURCECRS[GEOGCRS["g",` + latitudeFirst + `]]]`, `"SOURCECRS"`, true},
}

func TestSpellingsOfSystems(t *testing.T) {
	for _, c := range spelledSystems {
		boxes := []media.Box{mcrs(c.text)}
		words, _, _ := strings.Cut(Words(boxes, NameSystem), " (well-known text")
		assert.Equal(t, c.words, words, c.text)
		assert.Equal(t, c.northFirst, Read(boxes).System.NorthFirst, c.text)
	}
}

// Each pixel's centre must have the coordinates that it had before it moved.
func TestEveryTurnKeepsThePixelsInPlace(t *testing.T) {
	size := image.Pt(5, 3)
	transform := Transform{X: Axis{Column: 2, Row: 0.5, Origin: 100}, Y: Axis{Column: 0.25, Row: -4, Origin: 200}}
	// The pixel in column 1 of the top row, and its top left corner.
	want := transform.point(1.5, 0.5)
	boxes, _ := forFile(Reference{Transform: &transform, Points: []Point{{Column: 1, X: 7}}})
	for o, moved := range map[media.Orientation][2]image.Point{
		{Mirror: true}:           {{3, 0}, {4, 0}},
		{Turns: 1}:               {{0, 3}, {0, 4}},
		{Turns: 1, Mirror: true}: {{2, 3}, {3, 4}},
		{Turns: 2}:               {{3, 2}, {4, 3}},
		{Turns: 2, Mirror: true}: {{1, 2}, {1, 3}},
		{Turns: 3}:               {{2, 1}, {3, 1}},
		{Turns: 3, Mirror: true}: {{0, 1}, {0, 1}},
	} {
		pixel, corner := moved[0], moved[1]
		turned, warnings := Follow(boxes, Turn(o, size))
		require.Empty(t, warnings)
		r := Read(turned)
		got := r.Transform.point(float64(pixel.X)+0.5, float64(pixel.Y)+0.5)
		assert.Equal(t, [2]float64{want.X, want.Y}, [2]float64{got.X, got.Y}, o)
		assert.Equal(t, []Point{{Column: float64(corner.X), Row: float64(corner.Y), X: 7}}, r.Points, o)
	}
}

func TestPointsOutsideARegion(t *testing.T) {
	linear := Transform{X: Axis{Column: 0.1, Origin: 10}, Y: Axis{Row: -0.3, Origin: 50}}
	exact := []Point{linear.point(0, 0), linear.point(30, 0), linear.point(0, 20), linear.point(30, 20)}
	bent := slices.Clone(exact)
	bent[1].X += 1e-9
	cut := func(r Reference) ([]Point, media.Warning) {
		boxes, _ := forFile(r)
		boxes, warnings := Follow(boxes, Cut(image.Rect(10, 5, 14, 7)))
		require.Len(t, warnings, 1)
		return Read(boxes).Points, warnings[0]
	}
	for _, r := range []Reference{{Points: exact}, {Points: exact[:1], Transform: &linear}} {
		points, warning := cut(r)
		assert.False(t, warning.Loss)
		assert.GreaterOrEqual(t, len(points), 4)
		for _, p := range points {
			assert.InDelta(t, 11+0.1*p.Column, p.X, 1e-13)
			assert.InDelta(t, 48.5-0.3*p.Row, p.Y, 1e-13)
		}
	}
	points, warning := cut(Reference{Points: bent})
	assert.True(t, warning.Loss)
	assert.Equal(t, []Point{{Column: 20, Row: 15, X: 13, Y: 44}}, points)

	points, warning = cut(Reference{Points: exact[:2]})
	assert.True(t, warning.Loss, "two points give no plane")
	assert.Empty(t, points)
}

func TestWhatOnlyGeoTIFFHoldsNeverReachesAFile(t *testing.T) {
	r := Reference{
		Points: []Point{{Column: 0.5, Row: 1, X: 2, Y: 3}},
		Keys:   &Keys{Words: "a datum", Data: []byte{0, 1}},
		NoData: "-9999",
	}
	assert.Equal(t, r, Read(r.Boxes()))
	boxes, warnings := forFile(r)
	assert.Empty(t, boxes)
	require.Len(t, warnings, 3)
	for i, value := range []string{"pixel 0.5, 1 at 2, 3", "a datum", "-9999"} {
		assert.True(t, warnings[i].Loss)
		assert.Contains(t, warnings[i].Message, value)
	}
}

func TestMalformedBoxesDoNotFollow(t *testing.T) {
	for _, b := range []media.Box{
		mtxf(1, 1, 2, 3, 4, 5),
		mtxf(1, 1, 2, 3, 4, 5, 6, 7),
		mtxf(1, 1, 2, 3, 4, 5, math.NaN()),
		mtxf(1<<24|1, 1, 2, 3, 4, 5, 6),
		{Type: "tiep", Payload: slices.Concat(kit.U32(1), kit.U16(2), kit.U32(4, 2), doubles(11, 49))},
	} {
		boxes, warnings := Follow([]media.Box{b, {Type: "xxxx"}}, Cut(image.Rect(1, 1, 2, 2)))
		assert.Equal(t, []media.Box{{Type: "xxxx"}}, boxes)
		require.Len(t, warnings, 1)
		assert.True(t, warnings[0].Loss)
		assert.Contains(t, Words([]media.Box{b}, names[b.Type]), "unreadable")
	}
}

func FuzzGeoBoxes(f *testing.F) {
	f.Add(examples[1].boxes[0].Payload, examples[1].boxes[1].Payload, examples[1].boxes[2].Payload)
	for _, c := range spelledSystems {
		f.Add(mcrs(c.text).Payload, examples[2].boxes[1].Payload, examples[2].boxes[2].Payload)
	}
	f.Fuzz(func(t *testing.T, system, transform, points []byte) {
		boxes := []media.Box{
			{Type: "mcrs", Payload: system}, {Type: "mtxf", Payload: transform}, {Type: "tiep", Payload: points},
		}
		require.NotEmpty(t, Words(boxes, NameSystem))
		require.NotEmpty(t, Words(boxes, NameTransform))
		boxes, _ = Follow(boxes, Cut(image.Rect(3, 3, 9, 9)))
		boxes, _ = Follow(boxes, Turn(media.Orientation{Turns: 1}, image.Pt(6, 6)))
		require.False(t, slices.ContainsFunc(boxes, IsCarried))
	})
}
