package native

import (
	"encoding/binary"
	"fmt"
	"image"
	"math"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Number is a type for the values of a plane.
type Number interface {
	uint8 | uint16 | uint32 | uint64 | int8 | int16 | int32 | int64 | float32 | float64
}

// AppendValues appends the values of a plane that holds region r, row by row. T may be any type
// that holds every value of the kind exactly, such as uint16 or float32 for 10 bits, and float32 for
// half floats. A complex value gives two numbers: the real part, then the imaginary one.
func AppendValues[T Number](to []T, plane Plane, kind pixfmt.Plane, r image.Rectangle) ([]T, error) {
	part := partOf(kind.Component)
	if !holds[T](part) {
		return to, fmt.Errorf("%w: %T does not hold every value of %v", media.ErrUnsupported, T(0), kind.Component)
	}
	if err := CheckRegion([]Plane{plane}, []pixfmt.Plane{kind}, r, r); err != nil {
		return to, err
	}
	size := kind.Bounds(r).Size()
	rowSize := size.X * kind.ValueSize()
	count := rowSize / part.ValueSize()
	to = slices.Grow(to, count*size.Y)
	for y := range size.Y {
		to = to[:len(to)+count]
		decode(to[len(to)-count:], plane.Row(y, rowSize), part)
	}
	return to, nil
}

// SetValues fills a plane that holds region r with values, row by row, for writing. T must have the
// size and the format of the kind, as uint16 has for 10 bits, and each value must fit the kind's bits.
// A complex value takes two numbers. After an error the plane is unchanged.
func SetValues[T Number](plane Plane, kind pixfmt.Plane, r image.Rectangle, values []T) error {
	part := partOf(kind.Component)
	if formatOf[T]() != part.Format || binary.Size(T(0)) != part.ValueSize() {
		return fmt.Errorf("%w: %T is not the type of %v", media.ErrUnsupported, T(0), kind.Component)
	}
	if err := CheckRegion([]Plane{plane}, []pixfmt.Plane{kind}, r, r); err != nil {
		return err
	}
	size := kind.Bounds(r).Size()
	rowSize := size.X * kind.ValueSize()
	count := rowSize / part.ValueSize()
	if len(values) != count*size.Y {
		return fmt.Errorf("region %v takes %d numbers, not %d", r, count*size.Y, len(values))
	}
	if i := firstMisfit(values, part); i >= 0 {
		return fmt.Errorf("value %d is %v, which does not fit %v", i, values[i], kind.Component)
	}
	for y := range size.Y {
		if _, err := binary.Encode(plane.Row(y, rowSize), binary.LittleEndian, values[y*count:][:count]); err != nil {
			return err
		}
	}
	return nil
}

func formatOf[T Number]() pixfmt.ComponentFormat {
	switch any(T(0)).(type) {
	case float32, float64:
		return pixfmt.Float
	case int8, int16, int32, int64:
		return pixfmt.Signed
	default:
		return pixfmt.Unsigned
	}
}

// firstMisfit returns the index of the first value that has more bits than a component, or -1.
func firstMisfit[T Number](values []T, c pixfmt.Component) int {
	switch {
	case c.Bits == 8*c.ValueSize():
		return -1
	case c.Format == pixfmt.Signed:
		above := 64 - c.Bits
		return slices.IndexFunc(values, func(v T) bool { return int64(v)<<above>>above != int64(v) })
	default:
		return slices.IndexFunc(values, func(v T) bool { return uint64(v)>>c.Bits != 0 })
	}
}

// partOf returns a component, or either half of it if it is complex.
func partOf(c pixfmt.Component) pixfmt.Component {
	if c.Format == pixfmt.Complex {
		c.Format = pixfmt.Float
		c.Bits /= 2
	}
	return c
}

// holds reports whether a type has every value of a component that is not complex.
func holds[T Number](c pixfmt.Component) bool {
	t := reflect.TypeFor[T]()
	isSigned := formatOf[T]() != pixfmt.Unsigned
	isFloat := formatOf[T]() == pixfmt.Float
	// digits is the bits of the type's largest run of whole numbers, without its sign.
	digits := t.Bits()
	switch {
	case t.Kind() == reflect.Float32:
		digits = 24
	case t.Kind() == reflect.Float64:
		digits = 53
	case isSigned:
		digits--
	}
	switch c.Format {
	case pixfmt.Unsigned:
		return c.Bits <= digits
	case pixfmt.Signed:
		return isSigned && c.Bits-1 <= digits
	default:
		return isFloat && c.Bits <= t.Bits()
	}
}

// decode fills numbers from the bytes of as many values.
func decode[T Number](to []T, row []byte, c pixfmt.Component) {
	order := binary.LittleEndian
	size := c.ValueSize()
	switch {
	case c.Format == pixfmt.Float && size == 2:
		each(to, func(i int) T { return T(halfFloat(order.Uint16(row[2*i:]))) })
	case c.Format == pixfmt.Float && size == 4:
		each(to, func(i int) T { return T(math.Float32frombits(order.Uint32(row[4*i:]))) })
	case c.Format == pixfmt.Float:
		each(to, func(i int) T { return T(math.Float64frombits(order.Uint64(row[8*i:]))) })
	case c.Format == pixfmt.Signed:
		above := 64 - 8*size
		each(to, func(i int) T { return T(int64(unsignedAt(row, i, size)) << above >> above) })
	default:
		each(to, func(i int) T { return T(unsignedAt(row, i, size)) })
	}
}

func each[T Number](to []T, value func(i int) T) {
	for i := range to {
		to[i] = value(i)
	}
}

// unsignedAt returns value i of a row whose values have 1, 2, 4 or 8 bytes.
func unsignedAt(row []byte, i, size int) uint64 {
	switch size {
	case 1:
		return uint64(row[i])
	case 2:
		return uint64(binary.LittleEndian.Uint16(row[2*i:]))
	case 4:
		return uint64(binary.LittleEndian.Uint32(row[4*i:]))
	default:
		return binary.LittleEndian.Uint64(row[8*i:])
	}
}

// halfFloat returns the value of a 16-bit float.
func halfFloat(bits uint16) float32 {
	const (
		exponentMask = 0x7C00
		// biasChange is two to the difference between the formats' exponent biases, 127 and 15.
		biasChange = 0x1p112
	)
	wide := uint32(bits&0x8000)<<16 | uint32(bits&0x7FFF)<<13
	if bits&exponentMask == exponentMask {
		// An infinity or a NaN has the highest exponent in either format.
		return math.Float32frombits(wide | 0x7F800000)
	}
	return math.Float32frombits(wide) * biasChange
}
