// Package number turns rows of plane values into floats and back.
package number

import (
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"github.com/uncv-go/uncv/pixfmt"
)

// Load reads a row of values. A complex value gives its magnitude.
func Load(to []float64, row []byte, c pixfmt.Component) {
	size := c.ValueSize()
	switch {
	case c.Format == pixfmt.Unsigned && size == 1:
		for i, v := range row[:len(to)] {
			to[i] = float64(v)
		}
	case c.Format == pixfmt.Unsigned && size == 2:
		for i := range to {
			to[i] = float64(binary.LittleEndian.Uint16(row[2*i:]))
		}
	default:
		for i := range to {
			to[i] = load(row[i*size:][:size], c.Format)
		}
	}
}

// load reads one little-endian value of any size.
func load(value []byte, format pixfmt.ComponentFormat) float64 {
	switch format {
	case pixfmt.Complex:
		return math.Hypot(loadFloat(value[:len(value)/2]), loadFloat(value[len(value)/2:]))
	case pixfmt.Float:
		return loadFloat(value)
	default:
		// The last byte is the highest, and carries the sign.
		v := float64(value[len(value)-1])
		if format == pixfmt.Signed {
			v = float64(int8(value[len(value)-1]))
		}
		for _, b := range slices.Backward(value[:len(value)-1]) {
			v = v*256 + float64(b)
		}
		return v
	}
}

// exponentBits gives the IEEE 754 exponent width of a float of 2, 16 or 32 bytes.
func exponentBits(size int) int {
	switch size {
	case 2:
		return 5
	case 16:
		return 15
	default:
		return 19
	}
}

// loadFloat reads a little-endian IEEE 754 float of any width.
func loadFloat(value []byte) float64 {
	switch len(value) {
	case 4:
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(value)))
	case 8:
		return math.Float64frombits(binary.LittleEndian.Uint64(value))
	}
	// The top 64 bits hold as much as a picture can show.
	var padded [8]byte
	copy(padded[max(8-len(value), 0):], value[max(len(value)-8, 0):])
	top := binary.LittleEndian.Uint64(padded[:])
	bits := exponentBits(len(value))
	exponent := int(top << 1 >> (64 - bits))
	fraction := math.Ldexp(float64(top<<(1+bits)), -64)
	bias := 1<<(bits-1) - 1
	var v float64
	switch {
	case exponent == 2*bias+1 && fraction != 0:
		v = nanWith(top << (1 + bits))
	case exponent == 2*bias+1:
		v = math.Inf(1)
	case exponent == 0:
		v = math.Ldexp(fraction, 1-bias)
	default:
		v = math.Ldexp(1+fraction, exponent-bias)
	}
	// The second argument is negative if the sign bit is set.
	return math.Copysign(v, 0.5-float64(top>>63))
}

// Range returns the least and the greatest value of an integer component.
func Range(c pixfmt.Component) (low, high float64) {
	if c.Format == pixfmt.Signed {
		return -math.Ldexp(1, c.Bits-1), math.Ldexp(1, c.Bits-1) - 1
	}
	return 0, math.Ldexp(1, c.Bits) - 1
}

// Store writes offset + span*value for each value, rounded and clipped for integers.
func Store(row []byte, values []float64, offset, span float64, c pixfmt.Component) {
	size := c.ValueSize()
	low, high := Range(c)
	switch {
	case c.Format == pixfmt.Unsigned && size == 1:
		for i, v := range values {
			row[i] = byte(clip(offset+span*v, 0, high) + 0.5)
		}
	case c.Format == pixfmt.Unsigned && size == 2:
		for i, v := range values {
			binary.LittleEndian.PutUint16(row[2*i:], uint16(clip(offset+span*v, 0, high)+0.5))
		}
	case c.Format == pixfmt.Float || c.Format == pixfmt.Complex:
		clear(row)
		part := size
		if c.Format == pixfmt.Complex {
			// A complex value gets a real part only.
			part = size / 2
		}
		for i, v := range values {
			// Arithmetic would take the sign from a zero, and change a NaN.
			if offset != 0 || span != 1 {
				v = offset + span*v
			}
			storeFloat(row[i*size:][:part], v)
		}
	default:
		// Beyond 53 bits the greatest value has been rounded up to one that does not fit.
		if high+1 == high {
			high = math.Nextafter(high, 0)
		}
		for i, v := range values {
			storeInteger(row[i*size:][:size], math.Round(clip(offset+span*v, low, high)))
		}
	}
}

// clip also takes NaN to the low end.
func clip(v, low, high float64) float64 {
	if v > high {
		return high
	}
	if v >= low {
		return v
	}
	return low
}

// storeInteger writes a whole number of any size. Rounding down gives a negative one its two's complement.
func storeInteger(value []byte, v float64) {
	for i := range value {
		above := math.Floor(v / 256)
		value[i] = byte(v - above*256)
		v = above
	}
}

// storeFloat writes a little-endian IEEE 754 float of any width.
func storeFloat(value []byte, v float64) {
	switch len(value) {
	case 2:
		binary.LittleEndian.PutUint16(value, half(v))
	case 4:
		binary.LittleEndian.PutUint32(value, single(v))
	case 8:
		binary.LittleEndian.PutUint64(value, math.Float64bits(v))
	default:
		storeWideFloat(value, v)
	}
}

// nanWith returns the NaN whose fraction starts with the highest of some bits.
func nanWith(fraction uint64) float64 {
	const signAndExponentBits = 12
	return math.Float64frombits(math.Float64bits(math.Inf(1)) | max(fraction>>signAndExponentBits, 1))
}

// single returns the bits of the nearest 32-bit float. A NaN keeps as many of its own as fit.
func single(v float64) uint32 {
	const (
		signBit, infinity = 0x80000000, 0x7F800000
		fractionMask      = 1<<23 - 1
		droppedBits       = 52 - 23
	)
	bits := math.Float64bits(v)
	fraction := uint32(bits>>droppedBits) & fractionMask
	if math.IsNaN(v) && fraction != 0 {
		return uint32(bits>>32)&signBit | infinity | fraction
	}
	return math.Float32bits(float32(v))
}

// half returns the bits of the nearest 16-bit float.
func half(v float64) uint16 {
	const (
		infinity   = 0x7C00
		notANumber = 0x7E00
		// overflow is halfway from the greatest value to the next power of two.
		overflow = 65520
	)
	sign := uint16(math.Float64bits(v)>>48) & 0x8000
	v = math.Abs(v)
	switch {
	case math.IsNaN(v):
		return sign | notANumber
	case v >= overflow:
		return sign | infinity
	}
	// Counting in units of the last place lets rounding carry into the exponent.
	_, exponent := math.Frexp(max(v, 0x1p-14))
	return sign | (uint16(exponent+13)<<10 + uint16(math.RoundToEven(math.Ldexp(v, 11-exponent))))
}

// storeWideFloat writes a float of 128 or 256 bits, which holds any float64 as a normal number.
func storeWideFloat(value []byte, v float64) {
	const float64FractionBits = 52
	bits := exponentBits(len(value))
	fractionBits := len(value)*8 - 1 - bits
	bias := int64(1)<<(bits-1) - 1
	var exponent int64
	var fraction uint64
	switch {
	case math.IsNaN(v):
		exponent = 2*bias + 1
		fraction = 1 << (float64FractionBits - 1)
	case math.IsInf(v, 0):
		exponent = 2*bias + 1
	case v != 0:
		// Frexp's mantissa starts at a half, and IEEE 754's at one.
		mantissa, power := math.Frexp(math.Abs(v))
		exponent = int64(power) - 1 + bias
		fraction = math.Float64bits(mantissa) & (1<<float64FractionBits - 1)
	}
	sign := int64(math.Float64bits(v) >> 63)
	n := big.NewInt(sign<<bits | exponent)
	n.Lsh(n, float64FractionBits)
	n.Or(n, new(big.Int).SetUint64(fraction))
	n.Lsh(n, uint(fractionBits-float64FractionBits))
	slices.Reverse(n.FillBytes(value))
}
