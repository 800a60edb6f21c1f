package media

import (
	"fmt"
	"image"
	"math"
)

// Aperture is a clean aperture: a size, and the offset of its centre from the
// picture's centre.
type Aperture struct {
	Width, Height    Rational
	OffsetX, OffsetY Rational
}

// NewAperture returns the aperture that shows r of a picture of the given size.
func NewAperture(r image.Rectangle, size image.Point) Aperture {
	zero := Rational{0, 1}
	return Aperture{
		Width:   Rational{int64(r.Dx()), 1},
		Height:  Rational{int64(r.Dy()), 1},
		OffsetX: zero.plusHalves(r.Min.X + r.Max.X - size.X),
		OffsetY: zero.plusHalves(r.Min.Y + r.Max.Y - size.Y),
	}
}

// Rectangle returns the pixels nearest to the aperture, in a picture of the
// given size and no more than it has.
func (a Aperture) Rectangle(size image.Point) image.Rectangle {
	span := func(length, offset Rational, whole int) (int, int) {
		n := min(max(math.Round(length.Float()), 1), float64(whole))
		start := min(max(math.Floor(offset.Float()+(float64(whole)-n)/2), 0), float64(whole)-n)
		return int(start), int(start + n)
	}
	x0, x1 := span(a.Width, a.OffsetX, size.X)
	y0, y1 := span(a.Height, a.OffsetY, size.Y)
	return image.Rect(x0, y0, x1, y1)
}

// Reframed returns the same area once the picture, of the given size, has been
// cropped or extended to the rectangle r.
func (a Aperture) Reframed(size image.Point, r image.Rectangle) Aperture {
	a.OffsetX = a.OffsetX.plusHalves(size.X - r.Min.X - r.Max.X)
	a.OffsetY = a.OffsetY.plusHalves(size.Y - r.Min.Y - r.Max.Y)
	return a
}

// Equal reports whether both apertures are the same area.
func (a Aperture) Equal(b Aperture) bool {
	sameSize := a.Width.Equal(b.Width) && a.Height.Equal(b.Height)
	return sameSize && a.OffsetX.Equal(b.OffsetX) && a.OffsetY.Equal(b.OffsetY)
}

func (a Aperture) String() string {
	text := fmt.Sprintf("%v by %v", a.Width, a.Height)
	if a.OffsetX.Num != 0 || a.OffsetY.Num != 0 {
		text += fmt.Sprintf(", centre offset %v, %v", a.OffsetX, a.OffsetY)
	}
	return text
}
