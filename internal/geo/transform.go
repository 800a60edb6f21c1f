package geo

import (
	"image"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Transform leads from pixels to coordinates. Z is zero in one of two dimensions.
type Transform struct{ X, Y, Z Axis }

// Axis gives one coordinate: each factor times its part of a pixel's position, plus the origin.
type Axis struct {
	// Layer is for a third pixel coordinate, which is zero all over a picture.
	Column, Row, Layer float64
	Origin             float64
}

// At returns the coordinate of a position in the picture.
func (a Axis) At(column, row float64) float64 {
	// The conversions forbid a fused multiplication, so that every processor rounds alike.
	return a.Origin + (float64(a.Column*column) + float64(a.Row*row))
}

// IsFlat reports whether the third dimension says nothing.
func (t Transform) IsFlat() bool {
	passesThrough := t.Z == Axis{} || t.Z == Axis{Layer: 1}
	return passesThrough && t.X.Layer == 0 && t.Y.Layer == 0
}

// swapped exchanges the first two coordinates. mtxf has them in the order of its system's axes.
func (t Transform) swapped() Transform { return Transform{X: t.Y, Y: t.X, Z: t.Z} }

func (t Transform) moved(m Move) Transform {
	return Transform{X: t.X.moved(m), Y: t.Y.moved(m), Z: t.Z.moved(m)}
}

func (a Axis) moved(m Move) Axis {
	along := func(step image.Point) float64 { return a.Column*float64(step.X) + a.Row*float64(step.Y) }
	return Axis{
		Column: along(m.right),
		Row:    along(m.down),
		Layer:  a.Layer,
		Origin: a.At(float64(m.origin.X), float64(m.origin.Y)),
	}
}

func readTransform(b media.Box) (*Transform, error) {
	r := box.Parse(b).ReadFull(0)
	isFlat := r.Flags&flatFlag != 0
	readAxis := func() Axis {
		var a Axis
		a.Column = readFinite(r)
		a.Row = readFinite(r)
		if !isFlat {
			a.Layer = readFinite(r)
		}
		a.Origin = readFinite(r)
		return a
	}
	var t Transform
	t.X = readAxis()
	t.Y = readAxis()
	if !isFlat {
		t.Z = readAxis()
	}
	return &t, finish(r)
}

// box has two dimensions wherever they are enough, because GDAL reads no other.
func (t Transform) box() media.Box {
	return box.Build(typeTransform, func(w *box.Writer) {
		w.U32(box.Flag[uint32](t.IsFlat(), flatFlag))
		if t.IsFlat() {
			writeDoubles(w, t.X.Column, t.X.Row, t.X.Origin, t.Y.Column, t.Y.Row, t.Y.Origin)
			return
		}
		for _, a := range []Axis{t.X, t.Y, t.Z} {
			writeDoubles(w, a.Column, a.Row, a.Layer, a.Origin)
		}
	})
}
