package still

import (
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/media"
)

// ChromaticitiesName is that of the extra for primaries that no label stands for.
const ChromaticitiesName = "the set of chromaticities"

// chromaticities are x and y of red, green, blue and white.
type chromaticities [8]float64

// namedPrimaries are from ISO/IEC 23091-2.
var namedPrimaries = map[media.Primaries]chromaticities{
	media.PrimariesBT709:     {0.640, 0.330, 0.300, 0.600, 0.150, 0.060, 0.3127, 0.3290},
	media.PrimariesBT470M:    {0.670, 0.330, 0.210, 0.710, 0.140, 0.080, 0.310, 0.316},
	media.PrimariesBT470BG:   {0.640, 0.330, 0.290, 0.600, 0.150, 0.060, 0.3127, 0.3290},
	media.PrimariesSMPTE170M: {0.630, 0.340, 0.310, 0.595, 0.155, 0.070, 0.3127, 0.3290},
	media.PrimariesBT2020:    {0.708, 0.292, 0.170, 0.797, 0.131, 0.046, 0.3127, 0.3290},
	media.PrimariesDCIP3:     {0.680, 0.320, 0.265, 0.690, 0.150, 0.060, 0.314, 0.351},
	media.PrimariesDisplayP3: {0.680, 0.320, 0.265, 0.690, 0.150, 0.060, 0.3127, 0.3290},
}

// takeChromaticities makes them a label, if there is one for them.
func (r *reading) takeChromaticities(c chromaticities) {
	isClose := func(a, b float64) bool { return math.Abs(a-b) < 0.0005 }
	for code, named := range namedPrimaries {
		if !slices.EqualFunc(c[:], named[:], isClose) {
			continue
		}
		// Those of BT.709 are what an image without a label is taken to have.
		if code != media.PrimariesBT709 {
			r.Colour.Primaries = code
		}
		return
	}
	const syntax = "%.4f,%.4f %.4f,%.4f %.4f,%.4f %.4f,%.4f"
	r.drops(ChromaticitiesName, fmt.Sprintf(syntax, c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]))
}
