package tiff

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/geo"
	"github.com/uncv-go/uncv/internal/raster/ifd"
)

// The numbers in a tie point, which are a column, a row, a layer and their coordinates, and in a matrix of 4 by 4.
const (
	tiePointSize = 6
	matrixSize   = 16
)

// readPosition reads where the pixels lie. Where the tags could mean several things, it takes them as GDAL does.
func (p *page) readPosition() (*geo.Transform, []geo.Point) {
	points := p.readTiePoints()
	matrix := p.readMatrix()
	scale := p.tags.Get(tagPixelScale).Floats()
	isScale := len(scale) >= 2 && scale[0] != 0 && scale[1] != 0 && geo.IsFinite(scale...)
	if !isScale || len(points) == 0 {
		// Some writers put zeros where they have no scale.
		if slices.ContainsFunc(scale, func(v float64) bool { return v != 0 }) && matrix == nil {
			p.report("the pixel scale that places nothing", inWords(p.tags.Get(tagPixelScale)))
		}
		return matrix, points
	}
	scaled := p.scaledFrom(points[0], scale)
	if matrix != nil && matrix.String() != scaled.String() {
		p.report("the matrix that disagrees with the pixel scale", matrix.String())
	}
	if len(points) == 1 {
		return scaled, nil
	}
	return scaled, points
}

// scaledFrom returns the transform of a pixel scale and its tie point.
func (p *page) scaledFrom(tie geo.Point, scale []float64) *geo.Transform {
	if scale[1] < 0 {
		p.note("the pixel scale is negative from top to bottom; as in GDAL, north is still taken to be up")
	}
	t := &geo.Transform{X: geo.Axis{Column: scale[0]}, Y: geo.Axis{Row: -math.Abs(scale[1])}}
	t.X.Origin = tie.X - t.X.At(tie.Column, tie.Row)
	t.Y.Origin = tie.Y - t.Y.At(tie.Column, tie.Row)
	// The third scale turns values into heights. Three dimensions would hide the whole transform from GDAL.
	scalesHeights := len(scale) > 2 && scale[2] != 0 && scale[2] != 1
	if scalesHeights || tie.Z != 0 {
		p.report("the scale and offset of heights", geo.Numbers(append(slices.Clone(scale[2:]), tie.Z)...))
	}
	return t
}

func (p *page) readTiePoints() []geo.Point {
	field := p.tags.Get(tagTiePoints)
	values := field.Floats()
	if len(values)%tiePointSize != 0 || !geo.IsFinite(values...) {
		p.report("the malformed list of tie points", inWords(field))
		return nil
	}
	var points []geo.Point
	var layers []float64
	for v := range slices.Chunk(values, tiePointSize) {
		points = append(points, geo.Point{Column: v[0], Row: v[1], X: v[3], Y: v[4], Z: v[5]})
		layers = append(layers, v[2])
	}
	if slices.ContainsFunc(layers, func(layer float64) bool { return layer != 0 }) {
		p.report("the third pixel coordinate of the tie points", inWords(ifd.Doubles(tagTiePoints, layers...)))
	}
	return points
}

func (p *page) readMatrix() *geo.Transform {
	field := p.tags.Get(tagTransformation)
	m := field.Floats()
	if len(m) == 0 {
		return nil
	}
	// The last row only completes the matrix. With anything else in it, the transform is a perspective.
	if len(m) != matrixSize || !geo.IsFinite(m...) || !slices.Equal(m[12:15], []float64{0, 0, 0}) {
		p.report("the malformed transformation matrix", inWords(field))
		return nil
	}
	axis := func(row []float64) geo.Axis {
		return geo.Axis{Column: row[0], Row: row[1], Layer: row[2], Origin: row[3]}
	}
	return &geo.Transform{X: axis(m[0:]), Y: axis(m[4:]), Z: axis(m[8:])}
}

// moveToCorners makes positions that count from the centre of the first pixel count from its corner.
func moveToCorners(r *geo.Reference) {
	const half = 0.5
	if t := r.Transform; t != nil {
		for _, a := range []*geo.Axis{&t.X, &t.Y, &t.Z} {
			a.Origin = a.At(-half, -half)
		}
	}
	for i := range r.Points {
		r.Points[i].Column += half
		r.Points[i].Row += half
	}
}

// positionFields use a pixel scale where that is enough, because more programs read it than read a matrix.
func positionFields(t *geo.Transform, points []geo.Point) ifd.Directory {
	var tags ifd.Directory
	switch {
	case t == nil:
	case isNorthUp(t) && len(points) == 0:
		tags = append(tags, ifd.Doubles(tagPixelScale, t.X.Column, -t.Y.Row, 0))
		points = []geo.Point{{X: t.X.Origin, Y: t.Y.Origin}}
	default:
		var m []float64
		for _, a := range []geo.Axis{t.X, t.Y, t.Z, {Origin: 1}} {
			m = append(m, a.Column, a.Row, a.Layer, a.Origin)
		}
		tags = append(tags, ifd.Doubles(tagTransformation, m...))
	}
	if len(points) == 0 {
		return tags
	}
	var values []float64
	for _, p := range points {
		values = append(values, p.Column, p.Row, 0, p.X, p.Y, p.Z)
	}
	return append(tags, ifd.Doubles(tagTiePoints, values...))
}

func isNorthUp(t *geo.Transform) bool {
	return t.IsFlat() && t.X.Row == 0 && t.Y.Column == 0 && t.X.Column > 0 && t.Y.Row < 0
}
