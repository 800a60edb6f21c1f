package geo

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// fitPoints returns the points that tiep can hold for a picture of a size, and tells of any others.
// The transform, which may be nil, is that of the same picture.
func fitPoints(points []Point, transform *Transform, size image.Point) ([]Point, []media.Warning) {
	var kept, left []Point
	for _, p := range points {
		if p.fitsBox() && len(kept) < mostPoints {
			kept = append(kept, p)
		} else {
			left = append(left, p)
		}
	}
	if len(left) == 0 {
		return kept, nil
	}
	why := fmt.Sprintf("GeoHEIF takes up to %d tie points, at whole columns and rows from 0 up", mostPoints)
	corners := cornersOf(points, transform, size)
	if corners == nil || len(kept)+len(corners) > mostPoints {
		return kept, []media.Warning{lossOf(NamePoints, "%s, so %d of the %d are dropped: %s",
			why, len(left), len(points), pointsInWords(left))}
	}
	for _, corner := range corners {
		isThere := func(p Point) bool { return p.Column == corner.Column && p.Row == corner.Row }
		if !slices.ContainsFunc(kept, isThere) {
			kept = append(kept, corner)
		}
	}
	message := fmt.Sprintf("%s, so the picture's corners take the place of %s; they give the same positions",
		why, text.Count(len(left), "point"))
	return kept, []media.Warning{{Subject: NamePoints, Message: message}}
}

// cornersOf ties the corners of a picture as some points would. That is only exact if one linear
// transform leads to them all, so otherwise it returns nil.
func cornersOf(points []Point, stated *Transform, size image.Point) []Point {
	t := through(points)
	if stated != nil {
		t = new(*stated)
		if t.IsFlat() {
			t.Z = Axis{Origin: points[0].Z}
		}
	}
	if t == nil || slices.ContainsFunc(points, t.misses) {
		return nil
	}
	var corners []Point
	for _, row := range []float64{0, float64(size.Y)} {
		for _, column := range []float64{0, float64(size.X)} {
			corners = append(corners, t.point(column, row))
		}
	}
	return corners
}

func (t Transform) point(column, row float64) Point {
	return Point{Column: column, Row: row, X: t.X.At(column, row), Y: t.Y.At(column, row), Z: t.Z.At(column, row)}
}

// misses reports whether the transform puts a point elsewhere, by more than the rounding of doubles.
func (t Transform) misses(p Point) bool {
	isNear := func(a Axis, want float64) bool {
		const rounding = 1e-14
		magnitude := math.Abs(a.Origin) + math.Abs(a.Column*p.Column) + math.Abs(a.Row*p.Row)
		return IsFinite(magnitude) && math.Abs(a.At(p.Column, p.Row)-want) <= rounding*magnitude
	}
	return !isNear(t.X, p.X) || !isNear(t.Y, p.Y) || !isNear(t.Z, p.Z)
}

// through returns the transform through three of the points, far apart, or nil if they are all in a line.
func through(points []Point) *Transform {
	a := points[0]
	b := farthest(points, func(p Point) float64 { return math.Hypot(p.Column-a.Column, p.Row-a.Row) })
	// area is twice that of the triangle that a point makes with those two.
	area := func(p Point) float64 {
		return float64((b.Column-a.Column)*(p.Row-a.Row)) - float64((p.Column-a.Column)*(b.Row-a.Row))
	}
	c := farthest(points, func(p Point) float64 { return math.Abs(area(p)) })
	if math.Abs(area(c)) < 1 {
		return nil
	}
	solve := func(atA, atB, atC float64) Axis {
		toB := atB - atA
		toC := atC - atA
		axis := Axis{
			Column: (toB*(c.Row-a.Row) - toC*(b.Row-a.Row)) / area(c),
			Row:    (toC*(b.Column-a.Column) - toB*(c.Column-a.Column)) / area(c),
		}
		axis.Origin = atA - axis.At(a.Column, a.Row)
		return axis
	}
	return &Transform{X: solve(a.X, b.X, c.X), Y: solve(a.Y, b.Y, c.Y), Z: solve(a.Z, b.Z, c.Z)}
}

func farthest(points []Point, distance func(Point) float64) Point {
	return slices.MaxFunc(points, func(p, q Point) int { return cmp.Compare(distance(p), distance(q)) })
}
