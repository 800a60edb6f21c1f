package geo

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Point ties a position in the picture to its coordinates. X is the easting or the longitude in any
// system, which is how GDAL reads tiep.
type Point struct {
	Column, Row float64
	X, Y, Z     float64
}

// mostPoints is what the count of tiep can say.
const mostPoints = math.MaxUint16

// fitsBox reports whether tiep can say the point's position.
func (p Point) fitsBox() bool {
	isUint32 := func(v float64) bool { return v >= 0 && v <= math.MaxUint32 && v == math.Trunc(v) }
	return isUint32(p.Column) && isUint32(p.Row)
}

func (p Point) moved(m Move) Point {
	x := p.Column - float64(m.origin.X)
	y := p.Row - float64(m.origin.Y)
	p.Column = x*float64(m.right.X) + y*float64(m.right.Y)
	p.Row = x*float64(m.down.X) + y*float64(m.down.Y)
	return p
}

func readPoints(b media.Box) ([]Point, error) {
	if b.Type == typeExactPoints {
		return readExactPoints(b), nil
	}
	r := box.Parse(b).ReadFull(0)
	const leastSize = 4 + 4 + 8 + 8
	points := make([]Point, r.Count(2, leastSize))
	for i := range points {
		p := &points[i]
		p.Column = float64(r.U32())
		p.Row = float64(r.U32())
		p.X = readFinite(r)
		p.Y = readFinite(r)
		if r.Flags&flatFlag == 0 {
			p.Z = readFinite(r)
		}
	}
	return points, finish(r)
}

// pointsBox takes points that fit the box.
func pointsBox(points []Point) media.Box {
	isFlat := !slices.ContainsFunc(points, func(p Point) bool { return p.Z != 0 })
	return box.Build(typePoints, func(w *box.Writer) {
		w.U32(box.Flag[uint32](isFlat, flatFlag))
		w.U16(uint16(len(points)))
		for _, p := range points {
			w.U32(uint32(p.Column), uint32(p.Row))
			writeDoubles(w, p.X, p.Y)
			if !isFlat {
				writeDoubles(w, p.Z)
			}
		}
	})
}
