package rowcode

import "encoding/binary"

// ExtendSign copies the sign of each value into the bits above it, which must be zero.
func ExtendSign(values []byte, size, bits int) {
	if size <= wordSize {
		signs := SignBits(size, bits)
		// A sign bit times this fills its value's upper bits, and no others.
		spread := uint64(1)<<(size*8-bits+1) - 1
		for ; len(values) >= wordSize; values = values[wordSize:] {
			word := binary.LittleEndian.Uint64(values)
			binary.LittleEndian.PutUint64(values, word|word&signs*spread)
		}
	}
	// What is left goes a value at a time. top is the byte with the sign.
	top := (bits - 1) / 8
	sign := byte(1) << ((bits - 1) % 8)
	for ; len(values) > 0; values = values[size:] {
		if values[top]&sign != 0 {
			// Negating a single bit sets it and all above it.
			values[top] |= -sign
			for i := top + 1; i < size; i++ {
				values[i] = 0xFF
			}
		}
	}
}

// SignBits returns the sign bits of all the values in a 64-bit word.
func SignBits(size, bits int) uint64 {
	var signs uint64
	for at := 0; at < wordSize; at += size {
		signs |= 1 << (at*8 + bits - 1)
	}
	return signs
}
