package tiff

import (
	"cmp"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/geo/epsg"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// system returns the EPSG system that the keys name. If they say more than its code, it returns them too.
func (k geoKeys) system() (geo.System, *geo.Keys) {
	s := k.namedSystem()
	more := k.keys.Without(keyRasterType)
	if s.Horizontal != 0 {
		more = slices.DeleteFunc(more, func(key ifd.Field) bool { return k.isImplied(key, s) })
	}
	// A model or a unit alone is what writers put for no system at all.
	saysAnything := func(key ifd.Field) bool { return !slices.Contains(keysOfNoSystem, key.Tag) }
	if len(more) == 0 || s.Horizontal == 0 && !slices.ContainsFunc(more, saysAnything) {
		return s, nil
	}
	slices.SortStableFunc(more, byTag)
	words := keysInWords(more)
	if s.Horizontal == 0 {
		words = "a user-defined coordinate system: " + words
	}
	// The positions have been moved to the corners.
	k.set(keyRasterType, pixelIsArea)
	return s, &geo.Keys{Words: words, Data: ifd.Form{}.File(k.fields())}
}

var keysOfNoSystem = []ifd.Tag{keyModelType, keyAngularUnit}

// namedSystem returns the system of the keys' codes, without any part that other keys show to be wrong.
func (k geoKeys) namedSystem() geo.System {
	code := k.horizontalCode()
	if code == 0 || k.overrides(code) {
		return geo.System{}
	}
	vertical := k.code(keyVertical)
	heights := epsg.Lookup(vertical)
	switch {
	case heights.Kind == epsg.Geographic3D && heights.Base == code:
		// This is how GeoTIFF 1.1 states heights above the ellipsoid.
		return geo.NewSystem(vertical, 0)
	case heights.Kind == epsg.Vertical && cmp.Or(k.code(keyVerticalUnit), heights.Unit) == heights.Unit:
		return geo.NewSystem(code, vertical)
	default:
		return geo.NewSystem(code, 0)
	}
}

// horizontalCode is zero for a code that is not in the table, as the order of its axes is then unknown.
func (k geoKeys) horizontalCode() epsg.Code {
	model := k.code(keyModelType)
	projected := k.code(keyProjected)
	geographic := k.code(keyGeographic)
	kind := epsg.Lookup(geographic).Kind
	// Without a model, the keys that are there tell it.
	isProjected := model == projectedModel || model == 0 && projected != 0
	isGeographic := model == geographicModel || model == 0 && projected == 0
	switch {
	case isProjected && epsg.Lookup(projected).Kind == epsg.Projected:
		return projected
	case isGeographic && (kind == epsg.Geographic || kind == epsg.Geographic3D):
		return geographic
	default:
		return 0
	}
}

// overrides reports whether some key gives a system another unit or another earth than its code has.
func (k geoKeys) overrides(code epsg.Code) bool {
	defining := []ifd.Tag{keyAngularUnit, keyEllipsoid, keySemiMajor, keySemiMinor, keyInverseFlattening}
	if epsg.Lookup(code).Kind == epsg.Projected {
		// The unit of angles is then only that of the projection's parameters.
		defining = append(defining[1:], keyGeographic, keyLinearUnit)
	}
	return slices.ContainsFunc(k.keys, func(key ifd.Field) bool {
		return slices.Contains(defining, key.Tag) && !k.isImplied(key, geo.System{Horizontal: code})
	})
}

// isImplied reports whether a key says nothing that a system's codes do not.
func (k geoKeys) isImplied(key ifd.Field, s geo.System) bool {
	own := epsg.Lookup(s.Horizontal)
	geographic := cmp.Or(own.Base, s.Horizontal)
	earth := epsg.Lookup(geographic)
	// A code of zero is "undefined".
	isCode := func(codes ...epsg.Code) bool {
		return key.Type == ifd.Short && (k.code(key.Tag) == 0 || slices.Contains(codes, k.code(key.Tag)))
	}
	switch key.Tag {
	case keyModelType, keyCitation, keyGeographicCitation, keyProjectedCitation:
		// The citations are the system's names.
		return true
	case keyProjected:
		return isCode(s.Horizontal)
	case keyGeographic:
		return isCode(geographic, s.Horizontal)
	case keyLinearUnit:
		return own.Kind != epsg.Projected || isCode(own.Unit)
	case keyAngularUnit:
		return own.Kind == epsg.Projected || isCode(earth.Unit) || earth.Unit == anyDegree && isCode(degree)
	case keyEllipsoid:
		return isCode(earth.Ellipsoid)
	case keyEllipsoidUnit:
		return isCode(metre)
	case keySemiMajor, keySemiMinor, keyInverseFlattening:
		return key.Count() == 1 && isSizeOf(earth, key)
	case keyVertical:
		return isCode(s.Vertical, s.Horizontal)
	case keyVerticalCitation:
		return s.Vertical != 0 || own.Kind == epsg.Geographic3D
	case keyVerticalUnit:
		return isCode(cmp.Or(epsg.Lookup(s.Vertical).Unit, metre))
	default:
		return false
	}
}

// isSizeOf reports whether a key gives the ellipsoid of a geographic system, to a millimetre.
func isSizeOf(earth epsg.Facts, key ifd.Field) bool {
	const millimetre = 0.001
	stated := key.Float(0)
	want := earth.SemiMinor
	switch {
	case key.Tag == keySemiMajor:
		want = earth.SemiMajor
	case key.Tag == keyInverseFlattening && stated == 0:
		// That stands for a sphere.
		stated = earth.SemiMajor
	case key.Tag == keyInverseFlattening:
		stated = earth.SemiMajor * (1 - 1/stated)
	}
	return math.Abs(stated-want) < millimetre
}

// keysOf returns the keys that a picture came with, or else those that name its system.
func keysOf(r *geo.Reference) geoKeys {
	if r.Keys != nil {
		return carriedKeys(r.Keys.Data)
	}
	var k geoKeys
	code := r.System.Horizontal
	vertical := r.System.Vertical
	switch facts := epsg.Lookup(code); facts.Kind {
	case epsg.Projected:
		k.set(keyModelType, projectedModel)
		k.set(keyProjected, code)
	case epsg.Geographic:
		k.set(keyModelType, geographicModel)
		k.set(keyGeographic, code)
	case epsg.Geographic3D:
		k.set(keyModelType, geographicModel)
		k.set(keyGeographic, facts.Base)
		vertical = code
	default:
		return k
	}
	k.set(keyRasterType, pixelIsArea)
	if epsg.Lookup(vertical).Kind != epsg.Unknown {
		// GDAL passes over the heights of an earlier revision.
		k.revision = 1
		k.set(keyVertical, vertical)
	}
	return k
}

// carriedKeys reads back what [geoKeys.system] has stored. Should that fail, the output is found to lack them.
func carriedKeys(data []byte) geoKeys {
	reader, err := ifd.NewReader(media.DataOf(data), nil)
	if err != nil {
		return geoKeys{}
	}
	tags, _, _ := reader.Directory(reader.First)
	k, _ := readKeys(tags)
	return k
}
