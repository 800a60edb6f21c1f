package tiff

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/internal/geo/epsg"
	"github.com/uncv-go/uncv/internal/raster/ifd"
)

// The keys of GeoTIFF that reading an EPSG system needs.
const (
	keyModelType          ifd.Tag = 1024
	keyRasterType         ifd.Tag = 1025
	keyCitation           ifd.Tag = 1026
	keyGeographic         ifd.Tag = 2048
	keyGeographicCitation ifd.Tag = 2049
	keyEllipsoidUnit      ifd.Tag = 2052
	keyAngularUnit        ifd.Tag = 2054
	keyEllipsoid          ifd.Tag = 2056
	keySemiMajor          ifd.Tag = 2057
	keySemiMinor          ifd.Tag = 2058
	keyInverseFlattening  ifd.Tag = 2059
	keyProjected          ifd.Tag = 3072
	keyProjectedCitation  ifd.Tag = 3073
	keyLinearUnit         ifd.Tag = 3076
	keyVertical           ifd.Tag = 4096
	keyVerticalCitation   ifd.Tag = 4097
	keyVerticalUnit       ifd.Tag = 4099
)

// The values of some keys.
const (
	projectedModel  epsg.Code = 1
	geographicModel epsg.Code = 2
	pixelIsArea     epsg.Code = 1
	pixelIsPoint    epsg.Code = 2
	metre           epsg.Code = 9001
	degree          epsg.Code = 9102
	// anyDegree is EPSG's degree for a system that leaves open how it is written.
	anyDegree epsg.Code = 9122
)

// keyNames are those of the standard, less their ending.
var keyNames = map[ifd.Tag]string{
	1024: "GTModelType", 1026: "GTCitation",
	2048: "GeographicType", 2049: "GeogCitation", 2050: "GeogGeodeticDatum", 2051: "GeogPrimeMeridian",
	2052: "GeogLinearUnits", 2053: "GeogLinearUnitSize", 2054: "GeogAngularUnits", 2055: "GeogAngularUnitSize",
	2056: "GeogEllipsoid", 2057: "GeogSemiMajorAxis", 2058: "GeogSemiMinorAxis", 2059: "GeogInvFlattening",
	2060: "GeogAzimuthUnits", 2061: "GeogPrimeMeridianLong", 2062: "GeogTOWGS84",
	3072: "ProjectedCSType", 3073: "PCSCitation", 3074: "Projection", 3075: "ProjCoordTrans",
	3076: "ProjLinearUnits", 3077: "ProjLinearUnitSize", 3078: "ProjStdParallel1", 3079: "ProjStdParallel2",
	3080: "ProjNatOriginLong", 3081: "ProjNatOriginLat", 3082: "ProjFalseEasting", 3083: "ProjFalseNorthing",
	3084: "ProjFalseOriginLong", 3085: "ProjFalseOriginLat", 3086: "ProjFalseOriginEasting",
	3087: "ProjFalseOriginNorthing", 3088: "ProjCenterLong", 3089: "ProjCenterLat", 3090: "ProjCenterEasting",
	3091: "ProjCenterNorthing", 3092: "ProjScaleAtNatOrigin", 3093: "ProjScaleAtCenter", 3094: "ProjAzimuthAngle",
	3095: "ProjStraightVertPoleLong", 3096: "ProjRectifiedGridAngle",
	4096: "VerticalCSType", 4097: "VerticalCitation", 4098: "VerticalDatum", 4099: "VerticalUnits",
	5120: "CoordinateEpoch",
}

// geoKeys is a key directory. Each key is a field of shorts, of doubles or of text.
type geoKeys struct {
	// revision is 0 for GeoTIFF 1.0, and 1 for 1.1.
	revision int64
	keys     ifd.Directory
}

// keyEntrySize is the shorts of the directory's header, and of each entry.
const keyEntrySize = 4

// textEnd ends each text among the others.
const textEnd = "|"

// readKeys returns no keys if any is malformed, since the rest could mislead.
func readKeys(tags ifd.Directory) (geoKeys, error) {
	directory := tags.Get(tagGeoKeys)
	if directory.Count() == 0 {
		return geoKeys{}, nil
	}
	shorts := directory.Ints()
	if directory.Type != ifd.Short || len(shorts) < keyEntrySize || len(shorts)/keyEntrySize <= int(shorts[3]) {
		return geoKeys{}, fmt.Errorf("it is cut short, or not of shorts: %s", inWords(directory))
	}
	k := geoKeys{revision: shorts[2]}
	// Keys may share their values. This keeps them from making much out of little, and fits the offsets of 16 bits.
	room := math.MaxUint16
	for entry := range slices.Chunk(shorts[keyEntrySize:][:shorts[3]*keyEntrySize], keyEntrySize) {
		key, isWhole := readKey(tags, entry)
		room -= key.Count() + keyEntrySize
		if !isWhole || room < keyEntrySize {
			return geoKeys{}, fmt.Errorf("the values of key %d are missing or too many", key.Tag)
		}
		// Some writers fill the directory up with empty entries.
		if key.Tag != 0 && key.Count() > 0 {
			k.keys = append(k.keys, key)
		}
	}
	return k, nil
}

// readKey reads an entry: the key, the tag that has its values, their count, and where they start.
func readKey(tags ifd.Directory, entry []int64) (key ifd.Field, isWhole bool) {
	key.Tag = ifd.Tag(entry[0])
	place := ifd.Tag(entry[1])
	if place == 0 {
		return ifd.Ints(key.Tag, ifd.Short, entry[3]), true
	}
	values := tags.Get(place)
	key.Type = map[ifd.Tag]ifd.Type{tagGeoKeys: ifd.Short, tagGeoDoubles: ifd.Double, tagGeoTexts: ifd.ASCII}[place]
	start := int(entry[3])
	end := start + int(entry[2])
	if key.Type == ifd.ASCII {
		// Writers are careless with the length of the last text.
		end = min(end, values.Count())
	}
	if key.Type == 0 || values.Type != key.Type || start > end || end > values.Count() {
		return key, false
	}
	key.Value = values.Value[start*key.Type.Size() : end*key.Type.Size()]
	if key.Type == ifd.ASCII {
		return ifd.Text(key.Tag, strings.TrimSuffix(key.Text(), textEnd)), true
	}
	return key, true
}

// fields returns the tags that hold the keys.
func (k geoKeys) fields() ifd.Directory {
	if len(k.keys) == 0 {
		return nil
	}
	keys := slices.Clone(k.keys)
	slices.SortStableFunc(keys, byTag)
	entries := []int64{1, 1, k.revision, int64(len(keys))}
	var shorts []int64
	var doubles []float64
	var texts string
	for _, key := range keys {
		enter := func(place ifd.Tag, count, value int) {
			entries = append(entries, int64(key.Tag), int64(place), int64(count), int64(value))
		}
		switch {
		case key.Type == ifd.ASCII:
			enter(tagGeoTexts, len(key.Text()+textEnd), len(texts))
			texts += key.Text() + textEnd
		case key.Type == ifd.Double:
			enter(tagGeoDoubles, key.Count(), len(doubles))
			doubles = append(doubles, key.Floats()...)
		case key.Count() == 1:
			enter(0, 1, int(key.Int(0)))
		default:
			enter(tagGeoKeys, key.Count(), (1+len(keys))*keyEntrySize+len(shorts))
			shorts = append(shorts, key.Ints()...)
		}
	}
	tags := ifd.Directory{ifd.Ints(tagGeoKeys, ifd.Short, append(entries, shorts...)...)}
	if len(doubles) > 0 {
		tags = append(tags, ifd.Doubles(tagGeoDoubles, doubles...))
	}
	if texts != "" {
		tags = append(tags, ifd.Text(tagGeoTexts, texts))
	}
	return tags
}

func byTag(a, b ifd.Field) int { return cmp.Compare(a.Tag, b.Tag) }

// code returns a key's value, or zero if it has none or that is no code.
func (k geoKeys) code(key ifd.Tag) epsg.Code {
	if field := k.keys.Get(key); field.Type == ifd.Short {
		return epsg.Code(field.IntOr(0))
	}
	return 0
}

func (k *geoKeys) set(key ifd.Tag, code epsg.Code) {
	k.keys = append(k.keys.Without(key), ifd.Ints(key, ifd.Short, int64(code)))
}

// keysInWords names some keys, with their values.
func keysInWords(keys ifd.Directory) string {
	var list []string
	for _, key := range keys {
		name := cmp.Or(keyNames[key.Tag], fmt.Sprintf("key %d", key.Tag))
		list = append(list, name+"="+inWords(key))
	}
	return strings.Join(list, ", ")
}
