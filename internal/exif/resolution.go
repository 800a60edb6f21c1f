package exif

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// Unit is what a resolution counts the pixels of.
type Unit int64

// The units, numbered as in TIFF.
const (
	Inch       Unit = 2
	Centimetre Unit = 3
)

// The resolutions, in pixels to an inch, that programs write when they know none.
const (
	exifsDefault    = 72
	windowssDefault = 96
)

const centimetresPerInch = 2.54

// Resolution returns the fields that state one. There are none if it is only a program's default.
func Resolution(x, y media.Rational, unit Unit) ifd.Directory {
	fields := ifd.Directory{
		ifd.Ints(tagXResolution, ifd.Rational, x.Num, x.Den),
		ifd.Ints(tagYResolution, ifd.Rational, y.Num, y.Den),
		ifd.Ints(tagResolutionUnit, ifd.Short, int64(unit)),
	}
	if x.Num <= 0 || y.Num <= 0 || hasDefaultResolution(fields) {
		return nil
	}
	return fields
}

// ResolutionPerMetre is [Resolution] for the unit of PNG and BMP, in which they have to round a whole number of dpi.
func ResolutionPerMetre(x, y int64) ifd.Directory {
	const metresPerInch = 0.0254
	dpi := func(perMetre int64) (rounded media.Rational, isWhole bool) {
		exact := float64(perMetre) * metresPerInch
		return media.Rational{Num: int64(math.Round(exact)), Den: 1}, math.Abs(exact-math.Round(exact)) < metresPerInch
	}
	across, isWholeAcross := dpi(x)
	down, isWholeDown := dpi(y)
	if isWholeAcross && isWholeDown {
		return Resolution(across, down, Inch)
	}
	return Resolution(media.Rational{Num: x, Den: 100}, media.Rational{Num: y, Den: 100}, Centimetre)
}

func unitOf(d ifd.Directory) Unit { return Unit(d.Get(tagResolutionUnit).IntOr(int64(Inch))) }

// hasUnit reports whether a directory's resolution tells a size.
func hasUnit(d ifd.Directory) bool {
	const none = 1
	return unitOf(d) > none && (d.Has(tagXResolution) || d.Has(tagYResolution))
}

func hasDefaultResolution(d ifd.Directory) bool {
	// JFIF has only whole numbers, so it rounds those two to a centimetre.
	roundings := []float64{28 * centimetresPerInch, 37 * centimetresPerInch, 38 * centimetresPerInch}
	return slices.ContainsFunc(append(roundings, exifsDefault, windowssDefault), func(dpi float64) bool {
		return hasResolution(d, dpi)
	})
}

// SameResolution reports whether two directories state about the same one.
func SameResolution(a, b ifd.Directory) bool { return areClose(dpiOf(a), dpiOf(b)) }

// hasResolution reports whether there are about so many pixels to an inch, both ways.
func hasResolution(d ifd.Directory, dpi float64) bool {
	return areClose(dpiOf(d), [2]float64{dpi, dpi})
}

func areClose(a, b [2]float64) bool {
	const closeEnough = 0.05
	return math.Abs(a[0]-b[0]) < closeEnough && math.Abs(a[1]-b[1]) < closeEnough
}

// dpiOf returns the pixels to an inch across and down. One that is not stated is zero.
func dpiOf(d ifd.Directory) (dpi [2]float64) {
	for i, tag := range []ifd.Tag{tagXResolution, tagYResolution} {
		if f := d.Get(tag); f.Count() == 1 {
			dpi[i] = f.Float(0)
		}
		if unitOf(d) == Centimetre {
			dpi[i] *= centimetresPerInch
		}
	}
	return dpi
}
