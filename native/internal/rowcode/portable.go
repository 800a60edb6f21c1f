package rowcode

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// Portable moves rows with one tight loop per field.
type Portable struct {
	size  int
	loops []loop
}

// loop is a field, as part of the word at an offset of the row.
type loop struct {
	// The first value is size bytes at offset at of a plane; the next lies planeStep further.
	plane, at, size, planeStep int
	// The first of count words is at offset word of the row; the next lies rowStep further.
	word, rowStep, count int
	// The field is word>>shift & mask.
	shift uint
	mask  uint64
	// swap means that the word is big-endian.
	swap bool
}

// NewPortable prepares the loops of a row.
func NewPortable(r *Row) *Portable {
	p := &Portable{size: r.Size}
	for _, s := range r.Segments {
		for _, f := range s.Fields {
			l := loop{
				plane:     f.Plane,
				at:        f.At,
				size:      f.Size,
				planeStep: s.Passes * r.Planes[f.Plane].PassSize,
				// A field that does not repeat still needs a step, for its loop to end.
				rowStep: max(s.Bytes, 1),
				count:   s.Count,
				mask:    1<<f.Bits - 1,
			}
			high := r.Higher(f.Low, max(f.Shift+f.Bits-1, 0)/8)
			// The word starts at the field's first byte, or earlier so as to end within the row.
			l.word = min(f.Low, high, max(r.Size-wordSize, 0))
			// A field within one byte reads the same in either order.
			l.swap = !r.LittleEndian && high != f.Low
			l.shift = uint((f.Low-l.word)*8 + f.Shift)
			if l.swap {
				l.shift = uint((l.word+wordSize-1-f.Low)*8 + f.Shift)
			}
			p.loops = append(p.loops, l)
		}
	}
	return p
}

// Unpack fills one row of each plane.
func (p *Portable) Unpack(planes [][]byte, row []byte) {
	// A row shorter than a word is read from a padded copy.
	var short [wordSize]byte
	if p.size < wordSize {
		copy(short[:], row)
		row = short[:]
	}
	for i := range p.loops {
		l := &p.loops[i]
		value, word := l.first(planes, row)
		switch l.size {
		case 1:
			unpack[uint8](l, value, word)
		case 2:
			unpack[uint16](l, value, word)
		default:
			unpack[uint32](l, value, word)
		}
	}
}

// Pack fills a row from one row of each plane.
func (p *Portable) Pack(row []byte, planes [][]byte) {
	// A row shorter than a word is built in a padded copy.
	var short [wordSize]byte
	words := row
	if p.size < wordSize {
		words = short[:]
	}
	clear(words)
	for i := range p.loops {
		l := &p.loops[i]
		value, word := l.first(planes, words)
		switch l.size {
		case 1:
			pack[uint8](l, value, word)
		case 2:
			pack[uint16](l, value, word)
		default:
			pack[uint32](l, value, word)
		}
	}
	if p.size < wordSize {
		copy(row, words)
	}
}

// first checks the bounds of a whole loop, so that its steps need not, and
// returns its first value and word.
func (l *loop) first(planes [][]byte, row []byte) (value, word unsafe.Pointer) {
	_ = planes[l.plane][l.at+(l.count-1)*l.planeStep+l.size-1]
	_ = row[l.word+(l.count-1)*l.rowStep+wordSize-1]
	return unsafe.Pointer(&planes[l.plane][l.at]), unsafe.Pointer(&row[l.word])
}

type valueType interface{ uint8 | uint16 | uint32 }

// unpack moves one field of each word to its value.
func unpack[T valueType](l *loop, values, words unsafe.Pointer) {
	// Copies stay in registers. The &63 spares each shift a test for large counts.
	shift := l.shift & 63
	mask := l.mask
	planeStep := l.planeStep
	rowStep := l.rowStep
	end := l.count * rowStep
	value, word := 0, 0
	switch {
	case l.swap:
		for ; word < end; value, word = value+planeStep, word+rowStep {
			store[T](unsafe.Add(values, value), binary.BigEndian.Uint64(wordAt(words, word))>>shift&mask)
		}
	case shift == 0 && mask == 0xFF && unsafe.Sizeof(T(0)) == 1:
		// Whole bytes are copied four a turn, in pairs; the general loop takes the rest.
		for ; word+3*rowStep < end; value, word = value+4*planeStep, word+4*rowStep {
			to, from := unsafe.Add(values, value), unsafe.Add(words, word)
			*(*T)(to), *(*T)(unsafe.Add(to, planeStep)) = *(*T)(from), *(*T)(unsafe.Add(from, rowStep))
			to, from = unsafe.Add(to, 2*planeStep), unsafe.Add(from, 2*rowStep)
			*(*T)(to), *(*T)(unsafe.Add(to, planeStep)) = *(*T)(from), *(*T)(unsafe.Add(from, rowStep))
		}
		fallthrough
	default:
		for ; word < end; value, word = value+planeStep, word+rowStep {
			store[T](unsafe.Add(values, value), binary.LittleEndian.Uint64(wordAt(words, word))>>shift&mask)
		}
	}
}

// pack merges each value into its word, where the field's bits must be zero.
func pack[T valueType](l *loop, values, words unsafe.Pointer) {
	shift := l.shift & 63
	mask := l.mask
	planeStep := l.planeStep
	rowStep := l.rowStep
	swap := l.swap
	end := l.count * rowStep
	for value, word := 0, 0; word < end; value, word = value+planeStep, word+rowStep {
		field := load[T](unsafe.Add(values, value)) & mask << shift
		if swap {
			field = bits.ReverseBytes64(field)
		}
		to := wordAt(words, word)
		binary.LittleEndian.PutUint64(to, binary.LittleEndian.Uint64(to)|field)
	}
}

// wordAt returns a slice of constant length, so that loads and stores through it have no bounds check.
func wordAt(base unsafe.Pointer, offset int) []byte {
	return (*[wordSize]byte)(unsafe.Add(base, offset))[:]
}

// store writes a value of a plane, which is little-endian on every processor.
func store[T valueType](to unsafe.Pointer, v uint64) {
	switch unsafe.Sizeof(T(0)) {
	case 1:
		*(*byte)(to) = byte(v)
	case 2:
		binary.LittleEndian.PutUint16((*[2]byte)(to)[:], uint16(v))
	default:
		binary.LittleEndian.PutUint32((*[4]byte)(to)[:], uint32(v))
	}
}

// load reads a value of a plane.
func load[T valueType](from unsafe.Pointer) uint64 {
	switch unsafe.Sizeof(T(0)) {
	case 1:
		return uint64(*(*byte)(from))
	case 2:
		return uint64(binary.LittleEndian.Uint16((*[2]byte)(from)[:]))
	default:
		return uint64(binary.LittleEndian.Uint32((*[4]byte)(from)[:]))
	}
}
