// Package ifd reads and writes the image file directories of TIFF and BigTIFF,
// which are also the syntax of Exif. It knows nothing of what a tag means.
package ifd

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// Tag says what a field means.
type Tag uint16

// Type says how a field's values are stored.
type Type uint16

// The types, numbered as in TIFF 6.0, BigTIFF and Exif 3.0.
const (
	Byte           Type = 1
	ASCII          Type = 2
	Short          Type = 3
	Long           Type = 4
	Rational       Type = 5
	SignedByte     Type = 6
	Undefined      Type = 7
	SignedShort    Type = 8
	SignedLong     Type = 9
	SignedRational Type = 10
	Float          Type = 11
	Double         Type = 12
	Pointer        Type = 13
	Long8          Type = 16
	SignedLong8    Type = 17
	Pointer8       Type = 18
	UTF8           Type = 129
)

// Size returns the bytes of one value, or zero if the type is unknown.
func (t Type) Size() int {
	switch t {
	case Byte, ASCII, SignedByte, Undefined, UTF8:
		return 1
	case Short, SignedShort:
		return 2
	case Long, SignedLong, Float, Pointer:
		return 4
	case Rational, SignedRational, Double, Long8, SignedLong8, Pointer8:
		return 8
	default:
		return 0
	}
}

// wordSize returns the bytes that the byte order applies to. A fraction is two such words.
func (t Type) wordSize() int {
	if t == Rational || t == SignedRational {
		return 4
	}
	return t.Size()
}

// Field is one entry of a directory. The zero value is a field that is not there, and has no values.
type Field struct {
	Tag  Tag
	Type Type
	// Value is little-endian whatever the file's order, so that a field can move
	// between files. Fields may share it, so it must not be changed.
	Value []byte
	// Err, in a field that was read, is why it has no Value.
	Err error
	// Child, in a field to be written, is a directory that it points at. Type and Value are then not used.
	Child Directory
	// At, in a field to be written, gives its bytes for the offset that they get. It is for a
	// Value that has offsets in it, and must keep its length.
	At func(offset int64) []byte
}

// Count returns the number of values.
func (f Field) Count() int {
	if len(f.Value) == 0 || f.Type.Size() == 0 {
		return 0
	}
	return len(f.Value) / f.Type.Size()
}

// IsInteger reports whether the values are whole numbers.
func (f Field) IsInteger() bool {
	return !slices.Contains([]Type{ASCII, UTF8, Rational, SignedRational, Float, Double}, f.Type)
}

// Int returns value i, without any fraction. An unsigned value of 2^63 or more comes out negative.
func (f Field) Int(i int) int64 {
	value := f.Value[i*f.Type.Size():]
	switch f.Type {
	case Short:
		return int64(binary.LittleEndian.Uint16(value))
	case Long, Pointer:
		return int64(binary.LittleEndian.Uint32(value))
	case Long8, SignedLong8, Pointer8:
		return int64(binary.LittleEndian.Uint64(value))
	case SignedByte:
		return int64(int8(value[0]))
	case SignedShort:
		return int64(int16(binary.LittleEndian.Uint16(value)))
	case SignedLong:
		return int64(int32(binary.LittleEndian.Uint32(value)))
	case Rational, SignedRational, Float, Double:
		return int64(f.Float(i))
	default:
		return int64(value[0])
	}
}

// Float returns value i. A fraction over zero is infinite, or not a number.
func (f Field) Float(i int) float64 {
	value := f.Value[i*f.Type.Size():]
	switch f.Type {
	case Rational:
		parts := Field{Type: Long, Value: value}
		return float64(parts.Int(0)) / float64(parts.Int(1))
	case SignedRational:
		parts := Field{Type: SignedLong, Value: value}
		return float64(parts.Int(0)) / float64(parts.Int(1))
	case Float:
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(value)))
	case Double:
		return math.Float64frombits(binary.LittleEndian.Uint64(value))
	default:
		return float64(f.Int(i))
	}
}

// IntOr returns the first value, or a default if there is none.
func (f Field) IntOr(byDefault int64) int64 {
	if f.Count() == 0 {
		return byDefault
	}
	return f.Int(0)
}

// Ints returns all the values, as [Field.Int] does.
func (f Field) Ints() []int64 {
	values := make([]int64, f.Count())
	for i := range values {
		values[i] = f.Int(i)
	}
	return values
}

// Floats returns all the values, as [Field.Float] does.
func (f Field) Floats() []float64 {
	values := make([]float64, f.Count())
	for i := range values {
		values[i] = f.Float(i)
	}
	return values
}

// Text returns the bytes without the zeros that end them.
func (f Field) Text() string { return strings.TrimRight(string(f.Value), "\x00") }

// Ints returns a field of whole numbers. For a fraction, give its two parts.
func Ints(tag Tag, t Type, values ...int64) Field {
	f := Field{Tag: tag, Type: t}
	var word [8]byte
	for _, v := range values {
		binary.LittleEndian.PutUint64(word[:], uint64(v))
		f.Value = append(f.Value, word[:t.wordSize()]...)
	}
	return f
}

// Doubles returns a field of floats.
func Doubles(tag Tag, values ...float64) Field {
	f := Field{Tag: tag, Type: Double}
	for _, v := range values {
		f.Value = binary.LittleEndian.AppendUint64(f.Value, math.Float64bits(v))
	}
	return f
}

// Text returns a field with one text.
func Text(tag Tag, text string) Field {
	return Field{Tag: tag, Type: ASCII, Value: append([]byte(text), 0)}
}
