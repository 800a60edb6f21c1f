package media

import (
	"fmt"
	"image"
)

// Orientation turns a stored picture upright: first the turns, then the mirror.
type Orientation struct {
	// Turns counts quarter turns anticlockwise, 0 to 3.
	Turns int
	// Mirror exchanges left and right.
	Mirror bool
}

// Then returns the effect of o followed by next.
func (o Orientation) Then(next Orientation) Orientation {
	if o.Mirror {
		// Seen in a mirror, a turn goes the other way.
		next.Turns = -next.Turns
	}
	return Orientation{Turns: (o.Turns + next.Turns) & 3, Mirror: o.Mirror != next.Mirror}
}

// Inverse returns the orientation that undoes o.
func (o Orientation) Inverse() Orientation {
	// Any orientation with a mirror undoes itself.
	if !o.Mirror {
		o.Turns = -o.Turns & 3
	}
	return o
}

// Transposes reports whether width and height change places.
func (o Orientation) Transposes() bool { return o.Turns&1 == 1 }

// Apply returns where a direction in the stored picture points afterwards.
func (o Orientation) Apply(v image.Point) image.Point {
	for range o.Turns & 3 {
		v = image.Pt(v.Y, -v.X)
	}
	if o.Mirror {
		v.X = -v.X
	}
	return v
}

// Turned returns the aperture's place in the picture after o.
func (a Aperture) Turned(o Orientation) Aperture {
	for range o.Turns & 3 {
		a = Aperture{
			Width:   a.Height,
			Height:  a.Width,
			OffsetX: a.OffsetY,
			OffsetY: Rational{-a.OffsetX.Num, a.OffsetX.Den},
		}
	}
	if o.Mirror {
		a.OffsetX.Num = -a.OffsetX.Num
	}
	return a
}

func (o Orientation) String() string {
	turned := fmt.Sprintf("turned %d° anticlockwise", o.Turns*90)
	switch {
	case o == Orientation{}:
		return "upright"
	case !o.Mirror:
		return turned
	case o.Turns == 0:
		return "mirrored left to right"
	default:
		return turned + ", then mirrored left to right"
	}
}

// Transform is the matrix of a movie or track header: a, b, u, c, d, v, x, y, w.
// u, v and w are 2.30 fixed-point numbers, the others 16.16. Zero means none.
type Transform [9]int32

// Transform returns the matrix that has the effect of o on a picture of the
// given size and keeps its corner at the origin.
func (o Orientation) Transform(size image.Point) Transform {
	right, down := o.Apply(image.Pt(1, 0)), o.Apply(image.Pt(0, 1))
	corner := o.Apply(size)
	fixed := func(n int) int32 { return int32(n) << 16 }
	return Transform{
		fixed(right.X), fixed(right.Y), 0,
		fixed(down.X), fixed(down.Y), 0,
		fixed(max(-corner.X, 0)), fixed(max(-corner.Y, 0)), 1 << 30,
	}
}

// Orientation returns the turns and mirror in t. exact is false if t also
// scales, shears or turns by another angle; a shift is ignored.
func (t Transform) Orientation() (o Orientation, exact bool) {
	for i := range 8 {
		o = Orientation{Turns: i & 3, Mirror: i >= 4}
		m := o.Transform(image.Point{})
		// The last three numbers are the shift and w.
		if [6]int32(m[:6]) == [6]int32(t[:6]) {
			return o, true
		}
	}
	return Orientation{}, t == Transform{}
}

// Shift returns the matrix's translation in whole pixels.
func (t Transform) Shift() image.Point { return image.Pt(int(t[6]>>16), int(t[7]>>16)) }
