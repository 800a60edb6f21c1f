package transcode

import (
	"encoding/json"
	"image"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

// makeGeoTIFFs has GDAL write pictures of 32x32 into a folder, and cut a region out of each.
const makeGeoTIFFs = `
from osgeo import gdal, osr
gdal.UseExceptions()
north_up = [440720, 60, 0, 3751320, 0, -60]
degrees = [10.5, 0.125, 0, 50.25, 0, -0.0625]

def make(name, system='EPSG:32611', transform=north_up, points=(), metadata={}, no_data=None, band=None, options=[]):
    d = gdal.GetDriverByName('GTiff').Create(f'{sys.argv[1]}/{name}.tif', 32, 32, 1, options=options)
    d.WriteRaster(0, 0, 32, 32, bytes(range(256)) * 4)
    d.SetMetadata(metadata)
    s = osr.SpatialReference()
    s.SetFromUserInput(system)
    s.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    if points:
        d.SetGCPs([gdal.GCP(x, y, z, column, row) for column, row, x, y, z in points], s)
    else:
        d.SetSpatialRef(s)
        d.SetGeoTransform(transform)
    if no_data is not None:
        d.GetRasterBand(1).SetNoDataValue(no_data)
    if band:
        band(d)
    gdal.Translate(f'{sys.argv[1]}/{name}-region.tif', d, srcWin=[4, 8, 16, 12])

def describe(d):
    d.GetRasterBand(1).SetDescription('infrared')
    d.GetRasterBand(1).SetScale(0.25)

def model_camera(d):
    rpcs = {f'{a}_{b}': '7' for a in ['LINE', 'SAMP', 'LAT', 'LONG', 'HEIGHT'] for b in ['OFF', 'SCALE']}
    rpcs.update({f'{a}_{b}_COEFF': '1 ' * 20 for a in ['LINE', 'SAMP'] for b in ['NUM', 'DEN']})
    d.SetMetadata(rpcs, 'RPC')

make('utm')
make('geographic', 'EPSG:4326', degrees)
make('grads', 'EPSG:4807', degrees)
make('feet', 'EPSG:2263')
make('northing-first', 'EPSG:3035')
make('heights', 'EPSG:32611+5703')
make('compound', 'EPSG:7415')
make('ellipsoidal', 'EPSG:4979', degrees)
make('rotated', transform=[100, 3, 4, 200, 4, -3])
make('south-up', transform=[100, 2, 0, 200, 0, 2])
make('centres', metadata={'AREA_OR_POINT': 'Point'})
make('statistics', band=lambda d: d.GetRasterBand(1).ComputeStatistics(False))
make('points', 'EPSG:4326',
     points=[(4, 8, 10, 50, 0), (30, 9, 11, 50.5, 3), (5, 31, 10.25, 49, 0), (32, 32, 12, 48, 0)])
make('fractions', points=[(0.5, 0, 10, 50, 0), (30, 9, 11, 50.5, 0), (5, 31, 10.25, 49, 0), (32, 32, 12, 48, 0)])
make('no-data', no_data=17)
make('white-is-zero', no_data=17, options=['PHOTOMETRIC=MINISWHITE'])
make('user-defined', '+proj=laea +lat_0=50 +lon_0=12.5 +ellps=GRS80')
make('described', band=describe)
make('camera', band=model_camera)
`

// askGDAL prints what gdalinfo -json says of the position of each file.
const askGDAL = `
from osgeo import gdal
gdal.UseExceptions()
found = {}
for path in sys.argv[1:]:
    info = gdal.Info(path, format='json')
    points = info.get('gcps', {})
    found[path] = {
        'System': (points or info).get('coordinateSystem', {}).get('wkt'),
        'Transform': info.get('geoTransform'),
        'Points': [[p[key] for key in ['pixel', 'line', 'x', 'y', 'z']] for p in points.get('gcpList', [])],
        'NoData': info['bands'][0].get('noDataValue', 0),
    }
print(json.dumps(found))
`

type position struct {
	System    string
	Transform []float64
	Points    [][5]float64
	NoData    float64
}

// sameForGDAL takes outputs, and the files that they must agree with.
func sameForGDAL(t *testing.T, pairs map[string]string) {
	t.Helper()
	var paths []string
	for output, model := range pairs {
		paths = append(paths, output, model)
	}
	var found map[string]position
	require.NoError(t, json.Unmarshal([]byte(kit.Python(t, []string{"osgeo", "json"}, askGDAL, paths...)), &found))
	for output, model := range pairs {
		want, got := found[model], found[output]
		require.NotEmpty(t, want.System, model)
		// The name of a compound system is only a citation.
		_, want.System, _ = strings.Cut(want.System, ",")
		_, got.System, _ = strings.Cut(got.System, ",")
		assert.Equal(t, want, got, filepath.Base(model))
	}
}

func TestGeoTIFF(t *testing.T) {
	folder := t.TempDir()
	kit.Python(t, []string{"osgeo"}, makeGeoTIFFs, folder)
	made := func(name string) string { return filepath.Join(folder, name+".tif") }
	region := Options{Region: image.Rect(4, 8, 20, 20)}

	t.Run("crosses to HEIF and back", func(t *testing.T) {
		pairs := map[string]string{}
		for _, name := range []string{
			"utm", "geographic", "grads", "feet", "northing-first", "heights", "compound", "ellipsoidal",
			"rotated", "south-up", "centres", "statistics", "points",
		} {
			heif := exactly(t, made(name), "out.heif", Options{})
			pairs[exactly(t, heif, "out.tif", Options{})] = made(name)
			pairs[exactly(t, heif, "out.tif", region)] = made(name + "-region")
		}
		// These only go from TIFF to TIFF.
		for _, name := range []string{"fractions", "no-data", "user-defined"} {
			pairs[exactly(t, made(name), "out.tif", region)] = made(name + "-region")
		}
		sameForGDAL(t, pairs)
	})

	t.Run("becomes the boxes that GDAL reads", func(t *testing.T) {
		for name, boxes := range map[string][][]byte{
			"utm":            {utm11, utmPixels},
			"centres":        {utm11, utmPixels},
			"geographic":     {mcrs("curi[EPSG:4326]"), mtxf(0, -0.0625, 50.25, 0.125, 0, 10.5)},
			"northing-first": {mcrs("curi[EPSG:3035]"), mtxf(0, -60, 3751320, 60, 0, 440720)},
			"rotated":        {mtxf(3, 4, 100, 4, -3, 200)},
		} {
			requireHolds(t, exactly(t, made(name), "out.heif", Options{}), boxes...)
		}
	})

	t.Run("reports what cannot cross", func(t *testing.T) {
		for name, want := range map[string]string{
			"fractions":     "1 of the 4 are dropped: pixel 0.5, 0 at 10, 50",
			"no-data":       "no-data value (17)",
			"white-is-zero": "no-data value (238)",
			"user-defined":  "ProjCenterLong=12.5",
			"described":     `DESCRIPTION="infrared" of band 1`,
			"camera":        "RPC camera model (",
		} {
			output, losses := convertTo(t, made(name), "out.heif", Options{Verify: true})
			require.Len(t, losses, 1, name)
			assert.Contains(t, losses[0], want)
			_, err := Verify(t.Context(), made(name), output, Input{})
			assert.Error(t, err, name)
		}
		_, losses := convertTo(t, made("no-data"), "out.tif", Options{Layout: layout("M16"), Verify: true})
		assert.Equal(t, []string{"the values change, so the no-data value (17) is dropped"}, losses)
	})
}

func TestASystemWithoutACodeIsReportedOnTheWayToTIFF(t *testing.T) {
	own := mcrs(`wkt2GEOGCRS["Mars",AXIS["latitude",north],AXIS["longitude",east]]`)
	output, losses := convertTo(t, greyWith(t, own, mtxf(0, -1, 50, 2, 0, 10)), "out.tif", Options{Verify: true})
	require.Len(t, losses, 1)
	assert.Contains(t, losses[0], `coordinate system ("Mars"`)
	requireHolds(t, exactly(t, output, "out.heif", Options{}), mtxf(2, 0, 10, 0, -1, 50))
}
