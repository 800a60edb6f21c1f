package pixfmt

// ComponentType is what a component's values stand for.
type ComponentType uint16

// The component types, numbered as in cmpd.
const (
	Monochrome ComponentType = iota
	Luma
	Cb
	Cr
	Red
	Green
	Blue
	Alpha
	Depth
	Disparity
	Palette
	FilterArray
	Padding
	Cyan
	Magenta
	Yellow
	Key

	// UserDefined is the first of the types that a URI describes.
	UserDefined ComponentType = 0x8000
)

func (t ComponentType) isChroma() bool { return t == Cb || t == Cr }

// ComponentFormat is how a component's bits encode a number.
type ComponentFormat uint8

// The component formats, numbered as in uncC.
const (
	Unsigned ComponentFormat = iota
	Float
	// Complex is two floats of half the bits each, the real part first.
	Complex
	// Signed is two's complement.
	Signed
)

// Component is one stored value of each pixel.
type Component struct {
	Type ComponentType
	// URI describes a type from [UserDefined] up.
	URI string
	// Bits is 1 to 256.
	Bits   int
	Format ComponentFormat
	// AlignSize, unless zero, stores each value in the low bits of a word of
	// that many bytes, which starts on a byte boundary.
	AlignSize int
}

// ValueSize returns the bytes that one value takes in a plane: the smallest of
// 1, 2, 4, 8, 16 and 32 that holds it.
func (c Component) ValueSize() int {
	size := 1
	for size*8 < c.Bits {
		size *= 2
	}
	return size
}

// storedBits returns the bits that one value takes in a frame, alignment included.
func (c Component) storedBits() int {
	if c.AlignSize != 0 {
		return c.AlignSize * 8
	}
	return c.Bits
}
