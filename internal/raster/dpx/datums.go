package dpx

import "encoding/binary"

// This file moves the values of a row between an element's bytes and numbers.

// firstShift returns how far above bit 0 a filled word's lowest value is.
func (e element) firstShift() int {
	switch {
	case e.packing != filledA:
		return 0
	case e.bits == 10:
		return 2
	default:
		return 4
	}
}

// shiftsOfThree returns where the three values of a word are, in their order.
func (e element) shiftsOfThree() [3]int {
	low := e.firstShift()
	if e.lowFirst {
		return [3]int{low, low + 10, low + 20}
	}
	return [3]int{low + 20, low + 10, low}
}

// unpack fills values from the start of row.
func (e element) unpack(values []uint64, row []byte) {
	mask := ^uint64(0) >> (64 - e.bits)
	switch {
	case e.unitSize() > 0:
		size, shift := e.unitSize(), e.firstShift()
		for i := range values {
			values[i] = loadUnit(row[i*size:][:size], e.littleEndian) >> shift & mask
		}
	case e.isInThrees():
		shifts := e.shiftsOfThree()
		for i := 0; i < len(values); i += 3 {
			word := loadWord(row[i/3*wordSize:], e.littleEndian)
			for n := range min(3, len(values)-i) {
				values[i+n] = word >> shifts[n] & mask
			}
		}
	default:
		var pending uint64
		var pendingBits uint8
		bits := uint8(e.bits) % 64 // the compiler then knows that the shifts are in range
		for i := range values {
			if pendingBits < bits {
				pending |= loadWord(row, e.littleEndian) << (pendingBits % 64)
				pendingBits += 32
				row = row[wordSize:]
			}
			values[i] = pending & mask
			pending >>= bits
			pendingBits -= bits
		}
	}
}

// pack is the reverse of [element.unpack]. Bits above a value's depth are ignored.
func (e element) pack(row []byte, values []uint64) {
	order := byteOrder(e.littleEndian)
	mask := ^uint64(0) >> (64 - e.bits)
	switch {
	case e.unitSize() > 0:
		size, shift := e.unitSize(), e.firstShift()
		for i, value := range values {
			storeUnit(row[i*size:][:size], value&mask<<shift, e.littleEndian)
		}
	case e.isInThrees():
		shifts := e.shiftsOfThree()
		for i := 0; i < len(values); i += 3 {
			var word uint64
			for n := range min(3, len(values)-i) {
				word |= values[i+n] & mask << shifts[n]
			}
			order.PutUint32(row[i/3*wordSize:], uint32(word))
		}
	default:
		var pending uint64
		pendingBits := 0
		for _, value := range values {
			pending |= value & mask << pendingBits
			pendingBits += e.bits
			if pendingBits >= 32 {
				order.PutUint32(row, uint32(pending))
				pending >>= 32
				pendingBits -= 32
				row = row[wordSize:]
			}
		}
		if pendingBits > 0 {
			order.PutUint32(row, uint32(pending))
		}
	}
}

func loadWord(from []byte, littleEndian bool) uint64 {
	if littleEndian {
		return uint64(binary.LittleEndian.Uint32(from))
	}
	return uint64(binary.BigEndian.Uint32(from))
}

// loadUnit reads a number of any length.
func loadUnit(unit []byte, littleEndian bool) (value uint64) {
	for i, b := range unit {
		if littleEndian {
			value |= uint64(b) << (8 * i)
		} else {
			value = value<<8 | uint64(b)
		}
	}
	return value
}

func storeUnit(unit []byte, value uint64, littleEndian bool) {
	for i := range unit {
		if littleEndian {
			unit[i] = byte(value)
		} else {
			unit[len(unit)-1-i] = byte(value)
		}
		value >>= 8
	}
}
