package epsg

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestWellKnownCodes(t *testing.T) {
	wgs84 := Facts{
		Kind: Geographic, NorthFirst: true, Unit: 9122, Ellipsoid: 7030, SemiMajor: 6378137, SemiMinor: 6356752.31425,
	}
	for code, want := range map[Code]Facts{
		4326:  wgs84,
		4979:  {Kind: Geographic3D, NorthFirst: true, Base: 4326},
		32660: {Kind: Projected, Unit: 9001, Base: 4326},
		2263:  {Kind: Projected, Unit: 9003, Base: 4269},
		3035:  {Kind: Projected, NorthFirst: true, Unit: 9001, Base: 4258},
		5703:  {Kind: Vertical, Unit: 9001},
		7415:  {Kind: Compound, Base: 28992, Heights: 5709},
		32767: {},
	} {
		assert.Equal(t, want, Lookup(code), code)
	}
	assert.Equal(t, Code(7415), CompoundOf(28992, 5709))
	assert.Zero(t, CompoundOf(32611, 5709))
}

func TestTheTableIsWhole(t *testing.T) {
	for code, f := range table() {
		require.NotZero(t, code)
		switch f.Kind {
		case Geographic:
			require.Greater(t, f.SemiMinor, 6e6, code)
		case Projected, Geographic3D:
			require.NotZero(t, f.Base, code)
		case Compound:
			require.Equal(t, Vertical, Lookup(f.Heights).Kind, code)
		default:
			require.Equal(t, Vertical, f.Kind, code)
		}
	}
}

// The installed dataset may be older than the table, so this looks at a sample of the codes that both have.
func TestKindsAndAxesAgreeWithGDAL(t *testing.T) {
	const script = `
from osgeo import gdal, osr
gdal.SetConfigOption('OSR_USE_NON_DEPRECATED', 'NO')
osr.UseExceptions()
for code in sys.argv[1:]:
    s = osr.SpatialReference()
    try:
        s.ImportFromEPSG(int(code))
    except RuntimeError:
        continue
    s.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    print(code, 'projected' if s.IsProjected() else 'geographic', s.GetDataAxisToSRSAxisMapping()[0] == 2)
`
	var sample []string
	for code, f := range table() {
		if code%41 == 0 && (f.Kind == Geographic || f.Kind == Projected) {
			sample = append(sample, fmt.Sprint(code))
		}
	}
	answer := kit.Python(t, []string{"osgeo"}, script, sample...)
	require.Greater(t, strings.Count(answer, "\n"), 100)
	for line := range strings.Lines(answer) {
		var code Code
		var want Facts
		_, err := fmt.Sscan(line, &code, &want.Kind, &want.NorthFirst)
		require.NoError(t, err)
		assert.Equal(t, want, Facts{Kind: Lookup(code).Kind, NorthFirst: Lookup(code).NorthFirst}, code)
	}
}
